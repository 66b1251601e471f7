// What a fitted tree does, worked out from its parameters. All of it is far cheaper than the
// interpreter. Taps that a tree takes from the target have to be set (bind_target_taps).
#pragma once

#include <optional>
#include <vector>

#include "base/json.h"
#include "design/interpreter.h"
#include "dsp/figures.h"
#include "target/mask.h"

namespace ff {

// In Hz if the target has a sample rate, else in cycles a sample.
struct OctaveBand {
  double low = 0, high = 0;
  double level_db = 0;  // the band's share of the target's energy
  double snr_db = 0;
};

struct Quality {
  double psnr_db = 0;
  double snr_db = 0;
  double flat_error = 0;  // the largest error on a constant input of 1, over the peak gain
  std::optional<double> weighted_snr_db = {};
  std::vector<OctaveBand> bands = {};
  Mask mask = {};  // the tightest that it keeps, if the record has one
};

// The first three fields.
Quality design_quality(const Node& tree, const Target& target);
// For a 1D target, lowest first. The error counts where it comes out, aliases included.
std::vector<OctaveBand> octave_bands(const Node& tree, const Target& target);
Json quality_json(const Quality& quality);

// The same as impulse_response(tree, x, y).
Patch phase_response(const Node& tree, int x, int y = 0);
// For a 1D tree, that of each phase in turn.
std::vector<Patch> phase_responses(const Node& tree);
// The mean over all phases: the time-invariant part of the design.
Patch mean_response(const Node& tree);

}  // namespace ff
