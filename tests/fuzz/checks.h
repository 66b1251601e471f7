// What the fuzzers demand besides that nothing crashes.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <string_view>

#include "target/read/file_taps.h"

namespace ff {

inline void demand(bool holds) {
  if (!holds) std::abort();
}

inline std::string_view as_text(const std::uint8_t* data, std::size_t size) {
  return {reinterpret_cast<const char*>(data), size};
}

inline void demand_whole(const FileTaps& file) {
  demand(!file.channels.empty());
  for (const Grid& taps : file.channels) {
    demand(taps.width > 0 && taps.height > 0 && (file.dims == 2 || taps.height == 1));
    demand(taps.values.size() == std::size_t(taps.width) * taps.height);
  }
}

}  // namespace ff
