#include "family/formulas.h"

#include <cmath>
#include <numbers>
#include <numeric>

#include "base/error.h"
#include "base/json.h"

namespace ff {
namespace {

using std::numbers::pi;

constexpr double kZeroCrossings = 8;  // of the low-pass, on each side

double gaussian(double sigma, int x) { return std::exp(-0.5 * x * x / (sigma * sigma)); }

double lowpass(double cutoff, int x) {
  const double t = 2 * cutoff * x, angle = pi * t / kZeroCrossings;
  if (std::abs(t) >= kZeroCrossings) return 0;
  const double blackman = 0.42 + 0.5 * std::cos(angle) + 0.08 * std::cos(2 * angle);
  return x == 0 ? 1 : blackman * std::sin(pi * t) / (pi * t);
}

constexpr Formula kFormulas[] = {
    {"gaussian", "sigma", 0.1, 512, [](double sigma) { return 5 * sigma; }, gaussian},
    {"lowpass", "cutoff", 0.004, 0.5, [](double cutoff) { return kZeroCrossings / 2 / cutoff; },
     lowpass},
};

}  // namespace

std::vector<double> Formula::taps(double value) const {
  const int last = int(std::ceil(reach(value)));
  std::vector<double> values;
  for (int x = -last; x <= last; ++x) values.push_back(tap(value, x));
  const double sum = std::accumulate(values.begin(), values.end(), 0.0);
  for (double& each : values) each /= sum;
  return values;
}

std::vector<std::string> formula_names() {
  std::vector<std::string> names;
  for (const Formula& formula : kFormulas) names.emplace_back(formula.name);
  return names;
}

const Formula& formula_named(const std::string& name) {
  for (const Formula& formula : kFormulas) {
    if (name == formula.name) return formula;
  }
  throw UsageError("there is no family " + in_quotes(name));
}

}  // namespace ff
