// The speed of compiled code.
#pragma once

#include <optional>
#include <vector>

#include "base/json.h"
#include "measure/compiled.h"

namespace ff {

struct TimingOptions {
  double seconds = 0.06;                // for each filter
  std::optional<int> call_length = {};  // in place of each filter's own
  int image_width = 2048;
  int image_height = 2048;
  int image_threads = 1;
  Compiler compiler = {};  // that made the filters
};

struct TimedFilter {
  CompiledFilter filter;
  Shape shape;
};

// The faster of these two is the limit for an image filter. memcpy may first read what it
// overwrites, which streaming stores avoid. They need `out` to be aligned to 32 bytes.
void copy_with_libc(const float* in, float* out, std::size_t count);
void copy_past_caches(const float* in, float* out, std::size_t count);

// Each one's `speed` field, from the best of many short runs. The filters take turns, so that a
// busy moment does not fall on one alone, and no other process of this user times anything
// meanwhile.
std::vector<Json> measure_speeds(const std::vector<TimedFilter>& filters,
                                 const TimingOptions& options);

}  // namespace ff
