#include "search/predict/mean_response.h"

#include <numeric>

#include "design/bounds.h"
#include "design/tiir.h"
#include "design/towers.h"
#include "dsp/taps.h"

namespace ff::search {

std::vector<double> mean_response(const Node& tree) {
  using Taps = std::vector<double>;
  return match(
      tree, [](const Fir& fir) { return fir.taps; }, [](const Fft& fft) { return fft.taps; },
      [](const Tiir& tiir) { return tiir_taps(tiir); },
      [](const Sparse& sparse) {
        Taps taps(sparse.width);
        for (int j = 0; j < sparse.count; ++j) taps[sparse.delays[j]] = sparse.gains[j];
        return taps;
      },
      [](const Cascade& cascade) {
        Taps taps = {1};
        for (const Node& child : cascade.children) taps = convolve(taps, mean_response(child));
        return taps;
      },
      [&](const Sum& sum) {
        const Span span = support(tree, Axis::x);
        Taps taps(span.width());
        for (const Node& child : sum.children) {
          int n = support(child, Axis::x).first - span.first;
          for (const double tap : mean_response(child)) taps[n++] += tap;
        }
        return taps;
      },
      [](const Stride& op) {
        return convolve(dilate(mean_response(*op.child), op.factor), interpolator_taps(op));
      },
      [](const Resample& op) {
        Taps filters = convolve(prefilter_taps(op), interpolator_taps(op));
        for (double& tap : filters) tap /= op.factor;
        return convolve(dilate(mean_response(*op.child), op.factor), filters);
      });
}

double energy_of(std::span<const double> taps) {
  return std::inner_product(taps.begin(), taps.end(), taps.begin(), 0.0);
}

}  // namespace ff::search
