#include <algorithm>
#include <cmath>

#include "search/sections/sections.h"

namespace ff {

double error_budget(const Target& target, std::optional<double> min_snr,
                    std::optional<double> min_psnr) {
  constexpr double kUsualSnr = 40;
  const auto below = [](double power, double db) { return power * std::pow(10, -db / 10); };
  const double by_snr = below(target.energy, min_snr.value_or(min_psnr ? 0 : kUsualSnr));
  if (!min_psnr) return by_snr;
  return std::min(by_snr, below(12 * target.peak_gain * target.peak_gain, *min_psnr));
}

RunningEnergy::RunningEnergy(const std::vector<double>& taps) : from_(taps.size() + 1) {
  for (std::size_t i = taps.size(); i-- > 0;) from_[i] = from_[i + 1] + taps[i] * taps[i];
}

Span RunningEnergy::trimmed(Span span, double before, double after) const {
  const auto start = from_.begin() + span.first, end = from_.begin() + span.last + 1;
  const auto first =
      std::partition_point(start + 1, end, [&](double rest) { return *start - rest <= before; }) -
      1;
  const auto stop =
      std::partition_point(first + 1, end, [&](double rest) { return rest - *end > after; });
  return {int(first - from_.begin()), int(stop - from_.begin()) - 1};
}

}  // namespace ff
