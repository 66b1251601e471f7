// Limits on the worst error over frequency, for a 1D target. Its own response gives the bands.
#pragma once

#include <optional>
#include <vector>

#include "design/interpreter.h"
#include "target/target.h"

namespace ff {

struct Mask {
  std::optional<double> ripple_db = {};    // the most by which the passband may leave the target's
  std::optional<double> stopband_db = {};  // how far the stopband must stay below the peak gain

  bool any() const { return ripple_db || stopband_db; }
};

// The record's `mask`, which is empty if it has none. A section has none.
Mask read_mask(const Record& record);
// An Error if the target cannot have that mask.
void set_mask(Record& record, const Mask& mask);

// The passband is where the target is within 3 dB of its peak. The stopband is where it is at least
// `stopband_db` below, but a slope joins it only 6 dB further down, or a design would have no room.
enum class MaskBand { pass, transition, stop };

// For each of the size / 2 + 1 bins of a transform, with the target's magnitude there.
struct MaskBins {
  std::vector<MaskBand> bands;
  std::vector<double> magnitudes;
};
MaskBins mask_bins(const Target& target, const Mask& mask, int size);

// For each bin, the least and the largest amplitude that a unit tone has at any phase of the
// output, and so with all its aliases. `responses` are those to an impulse at each phase.
struct Envelope {
  std::vector<double> least, most;
};
Envelope tone_envelope(const std::vector<Patch>& responses, int size);

// The tightest mask that a design keeps, on the bands of `mask`. It always has a ripple.
Mask kept_mask(const std::vector<Patch>& responses, const Target& target, const Mask& mask);

}  // namespace ff
