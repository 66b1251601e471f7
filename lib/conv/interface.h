// What the entry points for streams and for pictures share.
#pragma once

#include <cstddef>
#include <new>
#include <string>

#include "conv/ffconv.h"

// A plan for streams and a plan for pictures both begin like this.
struct ffconv_plan {
  explicit ffconv_plan(int dimensions) : dims(dimensions) {}
  ffconv_plan(const ffconv_plan&) = delete;
  ffconv_plan& operator=(const ffconv_plan&) = delete;
  virtual ~ffconv_plan() = default;

  const int dims;
  int latency = 0;
  double snr_db = 0;
  std::string structure;
};

namespace ffconv {

// The status for a null pointer, a tap that is not finite, or a floor that is not a number.
int check_taps_and_floor(const float* taps, std::size_t count, double min_snr_db);

// The status that `work` returns, or the one for an allocation that failed in it.
template <class Work>
int status_of(const Work& work) noexcept {
#if defined(__cpp_exceptions)
  try {
    return work();
  } catch (const std::bad_alloc&) {
    return FFCONV_NO_MEMORY;
  }
#else
  return work();
#endif
}

}  // namespace ffconv
