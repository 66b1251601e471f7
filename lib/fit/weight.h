// How much the error counts at each frequency: the `weight` field of a target.
#pragma once

#include <optional>
#include <vector>

#include "design/record.h"
#include "fit/signal.h"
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

// A zero-phase filter that gives white noise that spectrum, with a peak gain of about 1.
Signal weighting_filter(const Weight& weight, const Target& target);

}  // namespace ff
