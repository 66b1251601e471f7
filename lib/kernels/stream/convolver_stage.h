// An FFT convolver as a stage of a stream.
#pragma once

#include "kernels/simd/accumulate.h"

namespace ff::kernels {

template <class Spec>
class ConvolverStage : public RowKernel {
 public:
  static constexpr bool kTakesChunks = true;

  bool create() {
    return convolver_.create(Spec::taps, length(Spec::taps), Spec::size, Spec::call);
  }
  void reset() { convolver_.reset(); }

  void run(const float* in, const float* /*addend*/, float* out, Index count) {
    convolver_.run(in - Spec::offset, out, int(count));
  }

 private:
  typename Spec::Convolver convolver_;
};

}  // namespace ff::kernels
