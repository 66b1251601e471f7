#include "target/source.h"

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "target/families.h"
#include "target/file_target.h"
#include "target/section.h"
#include "target/stored_file.h"

namespace ff {
namespace {

Grid whole_taps(const Record& record) {
  const Json& target = record.fields.at("target");
  if (target.has("family")) return family_taps(target);
  const FileBytes bytes = target_file_bytes(record);
  return in_context(target.string("path"), [&] { return file_target_taps(target, bytes); });
}

}  // namespace

Grid target_taps(const Record& record) {
  if (is_section(record)) return section_taps(record);
  return in_context("target", [&] {
    Grid taps = whole_taps(record);
    const Shape shape = target_shape(record);
    if (taps.width != shape.width || taps.height != shape.height) {
      throw Error("field \"shape\" does not match the taps, which are " +
                  std::to_string(taps.width) + " wide and " + std::to_string(taps.height) +
                  " high");
    }
    return taps;
  });
}

void check_taps(const Grid& taps) {
  constexpr double kLeastPeak = 1e-30, kMostPeak = 1e30;
  double peak = 0;
  for (std::size_t i = 0; i < taps.values.size(); ++i) {
    const double tap = taps.values[i];
    if (!std::isfinite(tap)) {
      throw Error("tap " + std::to_string(i) + (std::isnan(tap) ? " is NaN" : " is infinite"));
    }
    peak = std::max(peak, std::abs(tap));
  }
  if (taps.values.empty()) throw Error("there are no taps");
  if (peak == 0) throw Error("all taps are zero");
  if (peak < kLeastPeak || peak > kMostPeak) {
    throw Error("the largest tap must be from 1e-30 to 1e30, since filters run in float32");
  }
}

}  // namespace ff
