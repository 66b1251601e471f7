#include "search/baselines/plan.h"

#include <complex>

#include "base/limits.h"
#include "conv/plan/planner.h"
#include "conv/plan/spectrum.h"
#include "dsp/fourier.h"
#include "search/baselines/plan_image.h"

namespace ff::search {
namespace {

using PartKind = ffconv::Part::Kind;

class DoubleAnalyser final : public ffconv::Analyser {
 public:
  explicit DoubleAnalyser(int size) : size_(size) {}

  std::vector<float> powers(const float* taps, int count) override {
    // The frequencies that are wanted are the odd bins of this size.
    const auto bins = fourier(std::vector<double>(taps, taps + count), 4 * size_);
    std::vector<float> result(size_);
    for (int k = 0; k < size_; ++k) result[k] = float(std::norm(bins[2 * k + 1]) / size_);
    return result;
  }

 private:
  int size_;
};

std::unique_ptr<ffconv::Analyser> double_analyser(int size) {
  return std::make_unique<DoubleAnalyser>(size);
}

// An excerpt of the target needs no values of its own.
Node part_node(const ffconv::Part& part, int latency, double gain, bool is_excerpt) {
  const int offset = part.offset + part.layout.delay - latency;
  std::vector<double> taps;
  for (const float tap : part.taps) taps.push_back(tap * gain);
  if (part.kind == PartKind::sparse)
    return Sparse{Axis::x, offset, part.width, int(taps.size()), part.delays, taps};
  // A short FIR reads better with its values, and the search then knows it for one of its own.
  constexpr int kShortTaps = 16;
  is_excerpt = is_excerpt && (part.kind == PartKind::fft || part.width > kShortTaps);
  if (is_excerpt) taps.clear();
  if (part.kind == PartKind::fft) return Fft{offset, part.width, 1, taps, is_excerpt};
  return Fir{Axis::x, offset, part.width, taps, is_excerpt ? std::optional(0) : std::nullopt};
}

}  // namespace

std::vector<Node> plan_designs(const Target& target, double min_snr_db, int max_latency) {
  if (target.shape.dims == 2) return {planned_image_tree(target, min_snr_db, double_analyser)};
  const ffconv::Wishes wishes = {.call = ffconv::usual_call(target.shape.call),
                                 .latency = max_latency,
                                 .make_analyser = double_analyser,
                                 .powers_of_two = true,
                                 .most_factor = limits::kTotalFactor,
                                 .most_values = limits::kFittedValues};
  const std::vector<float> taps(target.taps.values.begin(), target.taps.values.end());
  const ffconv::Design design =
      ffconv::plan_stream(taps.data(), {}, int(taps.size()), min_snr_db, wishes);
  if (design.resamplers.empty())
    return {part_node(design.full_rate, design.latency, design.gain, true)};

  Node branch = part_node(design.core, 0, design.gain, false);
  for (auto k = std::ssize(design.resamplers) - 1; k >= 0; --k) {
    const auto& [factor, prefilter] = design.resamplers[k];
    const int width = int(prefilter.size());
    branch = Resample{Axis::x,
                      k == 0 ? 1 - design.latency : 1,
                      factor,
                      FreeFilter{width, {prefilter.begin(), prefilter.end()}},
                      FreeFilter{width, {prefilter.rbegin(), prefilter.rend()}},
                      branch};
  }
  if (design.full_rate.kind == PartKind::none) return {branch};
  return {Sum{{part_node(design.full_rate, design.latency, design.gain, false), branch}}};
}

}  // namespace ff::search
