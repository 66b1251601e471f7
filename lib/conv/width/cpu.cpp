// Alone in its file, so that a test can link another answer in its place.
#include "conv/width/width.h"

int ffconv::widest_lanes() {
#if FFCONV_MOST_LANES >= 8
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return 4;
  const bool has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw");
  return FFCONV_MOST_LANES >= 16 && has_avx512 ? 16 : 8;
#else
  return 4;
#endif
}
