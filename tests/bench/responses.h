// The filters that ffconv is timed on.
#pragma once

#include <filesystem>
#include <vector>

#include "target/families.h"

namespace ff::bench {

// Where Debian's recordings are.
struct Recordings {
  std::filesystem::path guitarix;  // the folder `sounds` of guitarix-common
  std::filesystem::path kemar;     // the SOFA file of libmysofa1
  std::filesystem::path speech, photo;

  // The first channel of each file in `amps`.
  std::vector<Grid> cabinets() const;
  // One of them, of middling length.
  Grid cabinet() const;
  // Left and right.
  std::vector<Grid> hall() const;
  // Both ears of each direction in turn.
  std::vector<Grid> kemar_ears() const;
  Grid spoken_words() const;
  // From 0 to 255.
  Grid green_of_photo() const;
};

Grid family_filter(const FamilyArguments& arguments);
// Passes `low` to `high` cycles a sample: an ideal filter under a Kaiser window.
Grid kaiser_band(int width, double low, double high);
// White noise that falls by so many decibels over its length.
Grid noise_filter(int width, double decay_db = 0);

}  // namespace ff::bench
