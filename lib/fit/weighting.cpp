#include "fit/weighting.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "fit/model/signal_spectrum.h"

namespace ff {
namespace {

Signal tapered(const std::vector<double>& period, int reach) {
  Signal filter = unwrapped(period, {-reach, reach});
  for (int i = 0; i < filter.size(); ++i) {
    const double t = std::abs(filter.index(i)) / (reach + 1.0);
    if (t > 0.5) filter.values[i] *= std::pow(std::sin(std::numbers::pi * t), 2);
  }
  return filter;
}

// Of zero phase, and with a peak gain of about 1.
Signal weighting_filter(const Weight& weight, const Target& target) {
  // Finer detail than the target's own resolution makes little difference to its error.
  const int longest = std::clamp(2 * std::max(target.shape.width, target.shape.height), 64, 2048);
  const int length = transform_length(4 * longest);
  const std::vector<double> real_gains = weight_gains(weight, target, length);
  const Spectrum gains(real_gains.begin(), real_gains.end());
  const std::vector<double> period = inverse_transform(gains);
  // The shortest filter that follows the curve within 5%, since its length slows every fit.
  for (int reach = 8; reach < longest; reach *= 2) {
    Signal filter = tapered(period, reach);
    const auto near = [](auto got, auto wanted) {
      return std::norm(got - wanted) < 0.0025 * std::norm(wanted);
    };
    if (std::ranges::equal(transform(filter, length), gains, near)) return filter;
  }
  return tapered(period, longest);
}

}  // namespace

Weighting::Weighting(const Target& target, Kernel unweighted, const std::optional<Weight>& weight)
    : kernel(std::move(unweighted)) {
  if (!weight) return;
  const Signal filter = weighting_filter(*weight, target);
  for (int axis = 0; axis < target.shape.dims; ++axis) {
    // Marked as exact, so that the fit leaves it alone.
    filters.emplace_back(Fir{kAxes[axis], filter.first, filter.size(), filter.values, 0});
    for (OuterProduct& term : kernel.terms) term[axis] = convolve(filter, term[axis]);
  }
}

Node Weighting::around(Node tree) const {
  Cascade cascade = {filters};
  cascade.children.push_back(std::move(tree));
  return cascade;
}

}  // namespace ff
