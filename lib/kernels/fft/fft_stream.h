// The exact convolver of generated code. It has no latency and needs no library.
#pragma once

#include "kernels/fft/fft_blocks.h"
#include "kernels/fft/fft_convolver.h"

namespace ff::kernels {

// It has one layout that keeps short calls even, and a second where calls of the expected length
// gain by it. The first call after a reset picks between them.
class FftConvolver {
 public:
  // False if there is no memory.
  __attribute__((cold)) bool create(const float* taps, int width, int /*size*/, int call) {
    call = smaller(call, 16384);
    const int shortest = smaller(call, ff_layout::kUsualShortCall);
    const ff_layout::Layout layouts[] = {ff_layout::Chooser({width, kLanes, call, shortest}).best(),
                                         ff_layout::Chooser({width, kLanes, call, call}).best()};
    call_ = call;
    count_ = layouts[1].cost < 0.95 * layouts[0].cost ? 2 : 1;
    for (int k = 0; k < count_; ++k) {
      if (!filters_[k].create({taps, width}, layouts[k]) || !convolvers_[k].create(filters_[k]))
        return false;
    }
    return true;
  }

  void reset() { convolvers_[chosen_].reset(); }

  // out[i] is the sum of taps[j] in[i - j]. It reads fft_history() samples before `in` and a vector
  // past its end, and `out` must not overlap them.
  void run(const float* in, float* out, int count) {
    if (convolvers_[chosen_].time() == 0) chosen_ = 2 * count > call_ ? count_ - 1 : 0;
    convolvers_[chosen_].run(&in, &out, count);
  }

 private:
  fft::Filter<fft::VectorBlocks> filters_[2];
  fft::Convolver<fft::VectorBlocks> convolvers_[2];
  int call_ = 0, count_ = 0, chosen_ = 0;
};

}  // namespace ff::kernels
