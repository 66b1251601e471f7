// An FFT convolver as a stage of a stream.
#pragma once

#include "kernels/simd/accumulate.h"

namespace ff::kernels {

template <class Spec>
class ConvolverStage : public RowKernel {
 public:
  bool create() { return convolver_.create(Spec::taps, length(Spec::taps), Spec::size); }

  void reset() {
    convolver_.reset();
    position_ = 0;
  }

  void run(const float* in, const float* /*addend*/, float* out, Index count) {
    convolver_.run(in - Spec::offset, out, position_, int(count));
    position_ += count;
  }

 private:
  typename Spec::Convolver convolver_;
  std::uint64_t position_ = 0;
};

}  // namespace ff::kernels
