#include "fit/model/signal_spectrum.h"

#include <algorithm>
#include <bit>

namespace ff {

int transform_length(int samples) { return int(std::bit_ceil(unsigned(std::max(samples, 8)))); }

Spectrum transform(const Signal& signal, int length) {
  std::vector<double> period(length);
  for (int i = 0; i < signal.size(); ++i)
    period[signal.index(i) & (length - 1)] += signal.values[i];
  return transform(Grid{length, 1, std::move(period)});
}

std::vector<double> inverse_transform(const Spectrum& spectrum) {
  return inverse_transform(spectrum, 2 * (int(spectrum.size()) - 1), 1).values;
}

Signal unwrapped(const std::vector<double>& period, Span span) {
  Signal signal = {span.first, 1, std::vector<double>(span.width())};
  for (int i = 0; i < signal.size(); ++i) {
    signal.values[i] = period[floor_mod(span.first + i, int(period.size()))];
  }
  return signal;
}

}  // namespace ff
