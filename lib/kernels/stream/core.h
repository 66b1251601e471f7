// A stream's FIR whose taps are set while the program runs.
#pragma once

#include "kernels/stream/fir.h"

namespace ff::kernels {

// Stands for the Spec of a kernel that learns its taps at run time.
struct RunTimeSpec {
  static constexpr int addend = -1, offset = 0, skew = 0, spacing = 1;
};

// out[n] = sum of taps[j] in[n - j], in whole vectors. It reads a vector further back than that.
__attribute__((noinline)) inline void run_fir(const float* in, const float* taps, int width,
                                              float* out, Index count) {
  FirForms<RunTimeSpec, int>::run({taps, width}, in, nullptr, out, count);
}

template <class Spec>
struct Core : RowKernel {
  float taps[Spec::width];

  void run(const float* in, const float* /*addend*/, float* out, Index count) const {
    run_fir(in - Spec::offset, taps, Spec::width, out, count);
  }
};

}  // namespace ff::kernels
