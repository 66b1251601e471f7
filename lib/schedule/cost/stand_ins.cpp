#include "schedule/cost/stand_ins.h"

#include <cstdint>

namespace ff {
namespace {

void stand_in(RateFilter& filter) {
  if (auto* free = std::get_if<FreeFilter>(&filter)) {
    free->taps.assign(free->width, 1);
  } else {
    std::get<Tower>(filter).cos_omega = 1;
  }
}

// Over the whole window. The first two are neighbours, so that they are not evenly spaced.
std::vector<int> uneven_delays(int count, int width) {
  std::vector<int> delays(count);
  for (int j = 1; j < count; ++j) delays[j] = int(std::int64_t{j} * (width - 1) / (count - 1));
  if (count > 2) delays[1] = 1;
  return delays;
}

}  // namespace

Node with_stand_ins(Node tree) {
  for (Node* node : all_nodes(tree)) {
    match(
        *node, [](Fir& fir) { fir.taps.assign(fir.width, 1); },
        [](Fft& fft) { fft.taps.assign(fft.width, 1); },
        [](Tiir& tiir) { tiir.coefficients = {.b0 = 1}; },
        [](Sparse& sparse) {
          sparse.delays = uneven_delays(sparse.count, sparse.width);
          sparse.gains.assign(sparse.count, 1);
        },
        [](Cascade&) {}, [](Sum&) {}, [](Stride& stride) { stride.tower.cos_omega = 1; },
        [](Resample& resample) {
          stand_in(resample.prefilter);
          stand_in(resample.interpolator);
        });
  }
  return tree;
}

}  // namespace ff
