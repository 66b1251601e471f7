#include "family/image_cost.h"

#include <algorithm>

#include "design/family.h"
#include "design/towers.h"
#include "dsp/taps.h"

namespace ff {

// The weights are read off `make bench-blur`.
double family_image_cost(const Node& tree) {
  const double core = core_of(tree).width;
  const auto* resample = tree.as<Resample>();
  if (resample == nullptr) return 0.5 + 0.24 * core;
  constexpr double kSide = 1024;  // of a smaller image, where the border counts for more
  const int factor = resample->factor;
  const int down = ceil_div(width(resample->prefilter, factor), factor);
  const int up = ceil_div(width(resample->interpolator, factor), factor);
  const double border = (core + up) * factor / kSide;
  const bool folds = factor >= 32;  // such a filter is wide beside the image
  const double columns = 0.85 + 0.105 * (down + up) + border * (0.1 * down + (folds ? 0 : 0.4));
  const double rows = (folds ? 7.5 : 2.2 + 0.15 * (down + up)) / factor;
  // Where the other axis is sharp, the core runs at that axis's full rate. This counts for a part.
  constexpr double kFullRateShare = 1.0 / 8;
  const double cores = 0.3 * core / factor * std::max(1.0 / factor, kFullRateShare);
  return columns + (1 + border) * (rows + cores);
}

}  // namespace ff
