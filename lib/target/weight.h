// How much the error counts at each frequency: the `weight` field of a target.
#pragma once

#include <optional>
#include <vector>

#include "design/record.h"
#include "target/target.h"

namespace ff {

// The spectrum of the noise on which the error is measured. Levels are joined by straight lines
// over the logarithm of the frequency, and stay level beyond the ends.
struct Weight {
  std::vector<double> frequencies;  // ascending; in Hz if the target has a sample rate, else in
                                    // cycles a sample
  std::vector<double> levels_db;

  double level_db(double frequency) const;
};

// Throws an Error unless the curve makes sense.
void validate(const Weight& weight);

std::optional<Weight> read_weight(const Record& record);
Json weight_json(const Weight& weight);

// The weight's gain at `length` / 2 + 1 frequencies, from 0 to half the target's rate. The highest
// is 1.
std::vector<double> weight_gains(const Weight& weight, const Target& target, int length);

}  // namespace ff
