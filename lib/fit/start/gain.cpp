#include "fit/start/gain.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>

#include "fit/model/kernel.h"

namespace ff {
namespace {

bool multiply(std::vector<double>& values, double gain) {
  for (double& value : values) value *= gain;
  return true;
}

bool amplify(RateFilter& filter, double gain) {
  auto* free = std::get_if<FreeFilter>(&filter);
  return free != nullptr && multiply(free->taps, gain);
}

bool can_amplify(Node& tree) { return ff::amplify(tree, 1); }

// The sum of the magnitudes, which bounds the gain at any frequency.
double largest_gain(const std::vector<double>& taps) {
  double total = 0;
  for (const double tap : taps) total += std::abs(tap);
  return total;
}

double largest_gain(Node& tree) {
  double total = 0;
  for (const auto& [x, y] : mean_kernel(tree).terms) {
    total += largest_gain(x.values) * largest_gain(y.values);
  }
  return total;
}

// Scaling by a power of two is exact, and leaves a stage that is near enough as it is.
double excess(double gain) {
  return std::isnormal(gain) ? std::exp2(std::round(std::log2(gain))) : 1;
}

void balance_resample(Resample& op) {
  const auto shed = [](RateFilter& filter, double usual_gain, const auto& receive) {
    auto* free = std::get_if<FreeFilter>(&filter);
    if (free == nullptr) return;
    const double gain = excess(largest_gain(free->taps) / usual_gain);
    if (receive(gain)) multiply(free->taps, 1 / gain);
  };
  shed(op.prefilter, 1, [&](double gain) { return ff::amplify(*op.child, gain); });
  shed(op.interpolator, op.factor, [&](double gain) { return ff::amplify(*op.child, gain); });
}

void balance_cascade(std::vector<Node>& stages) {
  const auto last = std::find_if(stages.rbegin(), stages.rend(), can_amplify);
  if (last == stages.rend()) return;
  for (auto stage = last + 1; stage != stages.rend(); ++stage) {
    const double gain = excess(largest_gain(*stage));
    if (ff::amplify(*stage, 1 / gain)) ff::amplify(*last, gain);
  }
}

double shortest_float(double value) {
  using Float = std::numeric_limits<float>;
  if (std::abs(value) < Float::min()) return 0;  // denormal taps are slow
  if (!(std::abs(value) < Float::max())) return value;
  std::array<char, 32> text{};
  const char* end = std::to_chars(text.begin(), text.end(), float(value)).ptr;
  std::from_chars(text.begin(), end, value);
  return value;
}

}  // namespace

bool amplify(Node& tree, double gain) {
  const auto amplify_node = [&](Node& node) { return amplify(node, gain); };
  return match(
      tree, [&](Fir& fir) { return !fir.target_term && multiply(fir.taps, gain); },
      [&](Fft& fft) { return !fft.from_target && multiply(fft.taps, gain); },
      [&](Tiir& tiir) {
        Tiir::Coefficients& c = tiir.coefficients.value();
        c.b0 *= gain, c.b1 *= gain;
        return true;
      },
      [&](Sparse& sparse) { return multiply(sparse.gains, gain); },
      [&](Cascade& op) {
        return std::any_of(op.children.rbegin(), op.children.rend(), amplify_node);
      },
      [&](Sum& op) {
        return (gain == 1 || can_amplify(tree)) && std::ranges::all_of(op.children, amplify_node);
      },
      [&](Stride& op) { return amplify_node(*op.child); },
      [&](Resample& op) {
        return amplify_node(*op.child) || amplify(op.interpolator, gain) ||
               amplify(op.prefilter, gain);
      });
}

void balance(Node& tree) {
  for (Node* node : all_nodes(tree)) {
    if (auto* resample = node->as<Resample>()) balance_resample(*resample);
    if (auto* cascade = node->as<Cascade>()) balance_cascade(cascade->children);
  }
}

void round_to_float(Node& tree) {
  for (const Part& part : Network(tree).parts) {
    if (part.is_exact || !part.is_linear()) continue;
    std::vector<double> values = part.values();
    std::ranges::transform(values, values.begin(), shortest_float);
    part.set_values(values.data());
  }
}

}  // namespace ff
