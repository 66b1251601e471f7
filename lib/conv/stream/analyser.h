// The planner's power spectra.
#pragma once

#include "conv/stream/runner.h"

namespace stream {

class FftAnalyser final : public Analyser {
 public:
  explicit FftAnalyser(int size) : size_(size), transform_(roots_, 2 * size) {
    require_memory(roots_.create(transform_.vectors()) && padded_.create(transform_.size()) &&
                   spectrum_.create(transform_.vectors()));
  }

  std::vector<float> powers(const float* taps, int count) override {
    transform_.taps_spectrum(taps, count, padded_.data(), spectrum_.data());
    std::vector<float> result(size_);
    // With the bits of its vector's and its lane's numbers reversed, a value's place is k. It lies
    // at (2k + 1/2) pi / size, which past pi is the mirror image of a frequency between two others.
    int lane_place[kLanes];
    for (int lane = 0, place = 0; lane < kLanes; ++lane, place = next_reversed(place, kLanes))
      lane_place[lane] = place;
    const int vectors = transform_.vectors();
    for (int vector = 0, place = 0; vector < vectors;
         ++vector, place = next_reversed(place, vectors)) {
      const fft::Complex& value = spectrum_[vector];
      const Vec power = (value.re * value.re + value.im * value.im) * float(size_);
      for (int lane = 0; lane < kLanes; ++lane) {
        const int twice = 2 * (place * kLanes + lane_place[lane]);
        result[twice < size_ ? twice : 2 * size_ - 1 - twice] = power[lane];
      }
    }
    return result;
  }

 private:
  // Counts with the bits in reverse order.
  static int next_reversed(int number, int count) {
    int bit = count / 2;
    for (; (number & bit) != 0; bit /= 2) number ^= bit;
    return number | bit;
  }

  int size_;
  fft::Roots roots_;
  fft::Transform transform_;
  Array<float> padded_;
  Array<fft::Complex> spectrum_;
};

}  // namespace stream
