// What a design has to reach, and what a fitted record says that it reaches.
#pragma once

#include <optional>

#include "target/mask.h"

namespace ff::search {

struct Floors {
  std::optional<double> snr_db = {};
  std::optional<double> psnr_db = {};
  Mask mask = {};

  bool any() const { return snr_db || psnr_db || mask.any(); }
};

// The record's own `floors`, such as a section has, or else `otherwise`.
Floors floors_of(const Record& record, const Floors& otherwise);

// The SNR at which a design is likely to meet the floors.
double aim_db(const Floors& floors, const Target& target);

struct Figures {
  double snr_db = 0;  // if the fit had weights: the weighted one, less what compiling lost
  double psnr_db = 0;
  double flat_error = 0;
  Mask mask = {};  // the tightest that the fit keeps, as far as it was rated
};

// From `measured` where it is there, else from `quality`. An Error if the record has neither.
Figures figures_of(const Record& record);

// Decibels above the floor that is nearest to being missed; negative if one is missed. In 2D any
// floor also demands that a flat picture keeps its brightness. A design that was not rated against
// a mask misses it.
double margin_db(const Figures& figures, const Floors& floors, int dims);

// The record's `method`; "search" if it has none.
std::string method_of(const Record& record);
bool is_exact_method(const std::string& method);

// Millions of samples a second. An Error unless the design is timed.
double speed_of(const Record& record);

}  // namespace ff::search
