#include "target/read/levels.h"

#include <algorithm>
#include <cmath>

#include "base/error.h"

namespace ff {
namespace {

// As in bands of an octave or a part of one, with frequencies that may be rounded.
bool is_audio_sweep(const std::vector<double>& column) {
  const std::size_t first = column.front() == 0 ? 1 : 0, steps = column.size() - 1 - first;
  if (steps < 7 || column[first] < 0.5 || column[first] > 200 || column.back() < 1000) return false;
  const double step = std::log(column.back() / column[first]) / double(steps);
  for (std::size_t i = 0; i <= steps; ++i) {
    const double off = std::log(column[first + i] / column[first]) - step * double(i);
    if (std::abs(off) > std::max(0.6 * step, 0.1)) return false;
  }
  return true;
}

bool looks_like_decibels(const std::vector<double>& column) {
  const auto [least, most] = std::ranges::minmax(column);
  return least < -20 && most < -least / 4 &&
         std::ranges::any_of(column, [](double level) { return level != std::floor(level); });
}

}  // namespace

void refuse_levels(const Grid& table, const ReadOptions& options) {
  if (options.as_released || options.dims == 2) return;
  if (table.width < 2 || table.height < 5 || table.height <= table.width) return;
  const std::vector<double> first = only_column(table, 0).values;
  const auto does_not_rise = [](double a, double b) { return !(a < b); };
  if (first.front() < 0 || std::ranges::adjacent_find(first, does_not_rise) != first.end()) return;
  if (is_audio_sweep(first)) throw Error("this is " + kLevelsAreNoTaps);
  // An index steps by 1, and times in seconds or milliseconds by less.
  const double step = (first.back() - first.front()) / (table.height - 1);
  const std::vector<double> second = only_column(table, 1).values;
  // The first column of a kernel may rise too, but then the second is larger.
  const bool is_in_hertz =
      step > 1.01 &&
      (table.width == 2 ? first.back() >= 200 : first.back() >= 20 && first.back() > second.back());
  if (!options.column && (is_in_hertz || looks_like_decibels(second))) {
    throw Error("this looks like " + kLevelsAreNoTaps +
                "; if it is not, give --column 1 or --dims 2");
  }
}

}  // namespace ff
