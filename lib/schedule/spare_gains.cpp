#include "schedule/spare_gains.h"

#include <algorithm>
#include <cmath>

namespace ff::lowering {
namespace {

// Returns the gain that the stage has lost.
template <class Resampler>
double make_peak_one(Stage& stage) {
  auto* op = stage.as<Resampler>();
  if (op == nullptr || op->factor > kernels::kMostPhases) return 1;
  const double peak = std::ranges::max(op->taps, {}, [](double tap) { return std::abs(tap); });
  if (peak == 0) return 1;
  for (double& tap : op->taps) tap /= peak;
  return peak;
}

// The stages whose results add up to the signal, or none if they cannot be scaled for one reader.
std::vector<Stage*> terms_of(Schedule& schedule, int signal) {
  std::vector<Stage*> terms;
  for (; signal != kNoSignal; signal = terms.back()->addend) {
    if (signal == 0 || schedule.uses(signal) > 1) return {};
    terms.push_back(&schedule.stages[signal - 1]);
  }
  return terms;
}

}  // namespace

void spare_gains(Schedule& schedule) {
  for (int signal = 1; signal < schedule.output(); ++signal) {
    if (std::ranges::count(schedule.stages, signal, &Stage::addend) > 0) continue;
    const double gain = make_peak_one<DownOp>(schedule.stages[signal - 1]);
    for (Stage& reader : schedule.stages) {
      if (reader.in == signal) fold_gain(reader, gain);
    }
  }
  for (int signal = schedule.output(); signal > 0; --signal) {
    Stage& stage = schedule.stages[signal - 1];
    const std::vector<Stage*> terms = terms_of(schedule, stage.in);
    if (terms.empty()) continue;
    const double gain = make_peak_one<UpOp>(stage);
    for (Stage* term : terms) fold_gain(*term, gain);
  }
}

}  // namespace ff::lowering
