// The FFTW baseline for streams: FftConvolver, with FFTW overlap-save for the long calls.
#pragma once

#include "kernels/fft/fft_fftw.h"
#include "kernels/fft/fft_stream.h"

namespace ff::kernels {
namespace fft {

// Two real blocks ride in one complex transform, as its real and its imaginary part.
class FftwBlocks {
 public:
  static constexpr int reach(int width) { return width; }

  // A size that the taps do not fit in is replaced.
  bool create(const float* taps, int width, int size) {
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

  int shortest_call() const { return larger(size_ / 4, 256); }

  void run(const float* in, float* out, int count) {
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

using FftwConvolver = fft::Convolver<fft::FftwBlocks>;

}  // namespace ff::kernels
