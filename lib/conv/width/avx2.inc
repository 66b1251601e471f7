// Begins code for vectors of 8 floats. end.inc ends it.
#define FF_X86_LANES 8
#if defined(__clang__)
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx2,fma")
#endif
#include "conv/width/contract.inc"
namespace ffconv::avx2 {
