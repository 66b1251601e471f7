#include "design/tiir.h"

#include <algorithm>
#include <cmath>

namespace ff {

std::vector<double> recursion_response(const Tiir::Coefficients& coefficients, int count) {
  const auto [b0, b1, a1, a2] = coefficients;
  std::vector<double> response(count);
  double last = 0, before_last = 0;
  for (int n = 0; n < count; ++n) {
    response[n] = (n == 0 ? b0 : n == 1 ? b1 : 0) + a1 * last + a2 * before_last;
    before_last = last;
    last = response[n];
  }
  return response;
}

std::vector<double> tiir_taps(const Tiir& tiir) {
  std::vector<double> taps = recursion_response(tiir.coefficients.value(), tiir.width);
  if (!tiir.causal) std::ranges::reverse(taps);
  return taps;
}

bool is_stable(const Tiir::Coefficients& coefficients) {
  constexpr double kRounding = 1e-13;
  return std::abs(coefficients.a2) <= 1 + kRounding &&
         std::abs(coefficients.a1) <= 1 - coefficients.a2 + kRounding;
}

}  // namespace ff
