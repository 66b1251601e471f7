#include "schedule/look_ahead.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "base/limits.h"
#include "design/tiir.h"

namespace ff::lowering {
namespace {

struct Feedback {
  double a1, a2;
};

double rounded(double value) { return float(value); }

// The recursion at lags 1, 2, 4 and so on. After the FIR (1, a1, -a2), the recursion
// (a1^2 + 2 a2, -a2^2) at twice the lag has the same response.
std::vector<Feedback> doubled(const Tiir::Coefficients& recursion, int doublings) {
  std::vector<Feedback> levels = {{recursion.a1, recursion.a2}};
  for (int i = 0; i < doublings; ++i) {
    const auto [a1, a2] = levels.back();
    levels.push_back({a1 * a1 + 2 * a2, -a2 * a2});
  }
  return levels;
}

// The nearby recursion whose last doubling is exact in float32. Its tail is the one to cancel.
std::optional<Tiir::Coefficients> as_rounded(Tiir::Coefficients recursion, int doublings) {
  const std::vector<Feedback> levels = doubled(recursion, doublings);
  Feedback exact = {rounded(levels.back().a1), rounded(levels.back().a2)};
  for (int i = doublings - 1; i >= 0; --i) {
    const double a2 = std::copysign(std::sqrt(-exact.a2), levels[i].a2);
    exact = {std::copysign(std::sqrt(exact.a1 - 2 * a2), levels[i].a1), a2};
  }
  if (!std::isfinite(exact.a1)) return {};
  recursion.a1 = exact.a1;
  recursion.a2 = exact.a2;
  return recursion;
}

TiirOp split(TiirOp tiir, const Tiir::Coefficients& recursion, int doublings) {
  tiir.recursion = recursion;
  const std::vector<double> h = recursion_response(recursion, tiir.width + 1);
  const double next = h[tiir.width], last = h[tiir.width - 1];
  const double peak = std::max(std::ranges::max(h), -std::ranges::min(h));
  const bool died_out = std::max(std::abs(next), std::abs(last)) < 1e-10 * peak;
  tiir.taps = {recursion.b0, recursion.b1, died_out ? 0 : -next,
               died_out ? 0 : -recursion.a2 * last};
  const std::vector<Feedback> levels = doubled(recursion, doublings);
  for (int i = 0; i < doublings; ++i)
    tiir.rungs.insert(tiir.rungs.end(), {levels[i].a1, -levels[i].a2});
  tiir.feedback = {levels.back().a1, levels.back().a2};
  return tiir;
}

// The energy by which the kernel's response, with float32 coefficients, misses `wanted` and the
// silence after it.
double rounding_error(const TiirOp& tiir, const std::vector<double>& wanted) {
  const int count = 3 * tiir.width + 4 * kWidestVector;
  std::vector<double> y(count);
  for (int j = 0; j < 4; ++j) y[j / 2 * tiir.width + j % 2] += rounded(tiir.taps[j]);
  const auto past = [&](int n, int lag, const double* pair) {
    return (n >= lag ? rounded(pair[0]) * y[n - lag] : 0) +
           (n >= 2 * lag ? rounded(pair[1]) * y[n - 2 * lag] : 0);
  };
  int lag = 1;
  for (std::size_t i = 0; i < tiir.rungs.size(); i += 2, lag *= 2) {
    for (int n = count - 1; n > 0; --n) y[n] += past(n, lag, &tiir.rungs[i]);
  }
  double error = 0;
  for (int n = 0; n < count; ++n) {
    y[n] += past(n, lag, tiir.feedback.data());
    error += std::pow(y[n] - (n < tiir.width ? wanted[n] : 0), 2);
  }
  return error;
}

// Seeding takes as long as a few widths of the recursion do. It is rare unless the recursion
// amplifies rounding errors more and more as it runs.
int seed_interval(const TiirOp& tiir, Axis axis) {
  constexpr double kMostGrowth = 256;
  const int shortest = 2 * std::max(tiir.width, axis == Axis::x ? 64 : 8) * tiir.spacing;
  const int longest = int(
      std::min<std::int64_t>(std::int64_t{shortest} * (axis == Axis::x ? 64 : 8), limits::kTaps));
  const std::vector<double> echo = recursion_response(
      {1, 0, rounded(tiir.feedback[0]), rounded(tiir.feedback[1])}, longest / tiir.lag());
  double energy = 0, early_energy = 0;
  for (int n = 0; n < std::ssize(echo); ++n) {
    energy += echo[n] * echo[n];
    if (n * tiir.lag() < shortest) early_energy = energy;
    if (energy > kMostGrowth * early_energy) return n * tiir.lag();
  }
  return std::max(shortest, longest);
}

}  // namespace

void look_ahead(Schedule& schedule) {
  for (Stage& stage : schedule.stages) {
    auto* tiir = stage.as<TiirOp>();
    if (tiir == nullptr) continue;
    const int doublings = tiir->doublings(stage.axis);
    const std::vector<double> wanted = recursion_response(tiir->recursion, tiir->width);
    TiirOp best = split(*tiir, tiir->recursion, doublings);
    // Where doubling brings the two poles together, undoing it moves them too far.
    if (const auto nearby = as_rounded(tiir->recursion, doublings)) {
      const TiirOp candidate = split(*tiir, *nearby, doublings);
      if (rounding_error(candidate, wanted) < rounding_error(best, wanted)) best = candidate;
    }
    best.seed_interval = seed_interval(best, stage.axis);
    *tiir = best;
  }
}

}  // namespace ff::lowering
