// The engines are compiled once for each vector width, in the namespaces ffconv::plain,
// ffconv::avx2 and ffconv::avx512. A source of a few lines does that for one engine and width:
//
//   #include "conv/stream/engine.h"     what all widths share, and this header
//   #if FFCONV_MOST_LANES >= 8
//   #include "conv/width/avx2.inc"
//   #include "conv/stream/run.h"        the engine and its kernels
//   #include "conv/width/end.inc"
//   #endif
#pragma once

// Every system header that a kernel or an engine includes has to be here first. Otherwise it would
// land in a width's namespace, and be compiled for that width's instructions.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <new>
#include <type_traits>
#include <utility>
#include <vector>

// Set it to 8 to leave out AVX-512, or to 4 to leave out AVX2 as well.
#if !defined(__x86_64__)
#undef FFCONV_MOST_LANES
#define FFCONV_MOST_LANES 4
#elif !defined(FFCONV_MOST_LANES)
#define FFCONV_MOST_LANES 16
#endif

// The function or object `name` of the width with that many lanes.
#if FFCONV_MOST_LANES >= 16
#define FFCONV_AT_WIDTH(lanes, name) \
  ((lanes) == 16 ? ffconv::avx512::name : (lanes) == 8 ? ffconv::avx2::name : ffconv::plain::name)
#elif FFCONV_MOST_LANES >= 8
#define FFCONV_AT_WIDTH(lanes, name) ((lanes) == 8 ? ffconv::avx2::name : ffconv::plain::name)
#else
#define FFCONV_AT_WIDTH(lanes, name) (void(lanes), ffconv::plain::name)
#endif

// Declares something in the namespace of each width.
#define FFCONV_AT_EACH_WIDTH(...) \
  namespace plain {               \
  __VA_ARGS__;                    \
  }                               \
  namespace avx2 {                \
  __VA_ARGS__;                    \
  }                               \
  namespace avx512 {              \
  __VA_ARGS__;                    \
  }

namespace ffconv {

// 4, 8 or 16: the widest vectors that both this CPU and this build have.
int widest_lanes();

}  // namespace ffconv
