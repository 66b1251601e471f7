#include "dsp/taps.h"

namespace ff {

std::vector<double> convolve(std::span<const double> a, std::span<const double> b) {
  if (a.empty() || b.empty()) return {};
  std::vector<double> result(a.size() + b.size() - 1);
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (a[i] == 0) continue;
    for (std::size_t j = 0; j < b.size(); ++j) result[i + j] += a[i] * b[j];
  }
  return result;
}

std::vector<double> dilate(std::span<const double> taps, int factor) {
  if (taps.empty()) return {};
  std::vector<double> result((taps.size() - 1) * factor + 1);
  for (std::size_t i = 0; i < taps.size(); ++i) result[i * factor] = taps[i];
  return result;
}

}  // namespace ff
