// The FFTW baseline for streams: our partitions for short calls, and FFTW overlap-save for long
// ones.
#pragma once

#include "kernels/fft/fft_convolver.h"
#include "kernels/fft/fft_fftw.h"

namespace ff::kernels {
namespace fft {

// Two real blocks ride in one complex transform, as its real and its imaginary part.
class FftwBlocks {
 public:
  struct Scratch {};

  // A size that the taps do not fit in is replaced.
  bool set_taps(const float* taps, int width, int size) {
    if (size < width)
      for (size = 256; size < 4 * width;) size *= 2;
    size_ = size;
    overlap_ = width - 1;
    if (!plans_.create(size) || !samples_.create(size) || !spectrum_.create(size) ||
        !gains_.create(size))
      return false;
    for (int j = 0; j < width; ++j) samples_[j].re = taps[j] / float(size);
    plans_.forward(samples_.data(), gains_.data());
    return true;
  }

  static bool create(const Responses& /*responses*/, const ff_layout::Layout& /*layout*/,
                     const Roots& /*roots*/) {
    return true;
  }
  static bool create(Scratch& /*scratch*/) { return true; }

  int shortest_call() const { return larger(size_ / 4, 256); }

  void run(Scratch& /*scratch*/, const Place& place, int count) const {
    const float* in = *place.in + place.at;
    float* out = *place.out + place.at;
    const int hop = size_ - overlap_;
    for (int done = 0; done < count; done += 2 * hop) {
      const int first = smaller(hop, count - done), second = smaller(hop, count - done - first);
      run_pair(in + done - overlap_, out + done, first, second);
    }
  }

 private:
  // The second block follows the first and is no longer.
  void run_pair(const float* __restrict in, float* __restrict out, int first, int second) const {
    Bin* samples = samples_.data();
    const int both = overlap_ + second, one = overlap_ + first;
    for (int i = 0; i < both; ++i) samples[i].re = in[i], samples[i].im = in[first + i];
    for (int i = both; i < one; ++i) samples[i].re = in[i], samples[i].im = 0;
    for (int i = one; i < size_; ++i) samples[i] = {};
    plans_.forward(samples, spectrum_.data());
    multiply(spectrum_.data(), gains_.data(), size_);
    plans_.backward(spectrum_.data(), samples);
    const Bin* valid = samples + overlap_;
    for (int i = 0; i < second; ++i) out[i] = valid[i].re, out[first + i] = valid[i].im;
    for (int i = second; i < first; ++i) out[i] = valid[i].re;
  }

  FftwPlans plans_;
  Array<Bin> samples_, spectrum_, gains_;
  int size_ = 0, overlap_ = 0;
};

}  // namespace fft

// It has the interface of FftConvolver.
class FftwConvolver {
 public:
  __attribute__((cold)) bool create(const float* taps, int width, int size, int call) {
    return filter_.blocks.set_taps(taps, width, size) &&
           filter_.create({taps, width},
                          ff_layout::Chooser({width, kLanes, call, call}).within_reach()) &&
           convolver_.create(filter_);
  }
  void reset() { convolver_.reset(); }
  void run(const float* in, float* out, int count) { convolver_.run(&in, &out, count); }

 private:
  fft::Filter<fft::FftwBlocks> filter_;
  fft::Convolver<fft::FftwBlocks> convolver_;
};

}  // namespace ff::kernels
