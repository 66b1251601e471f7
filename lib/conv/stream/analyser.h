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
    // Past pi, a value is the mirror image of one that lies between two others.
    int top_place[16];
    for (int top = 0, place = 0; top < 16; ++top, place = next_reversed(place, 16))
      top_place[top] = place;
    const int vectors = transform_.vectors() / fft::kParts;
    for (int j = 0, place = 0; j < vectors; ++j, place = next_reversed(place, vectors)) {
      for (int part = 0; part < fft::kParts; ++part) {
        const fft::Complex& value = spectrum_[part * vectors + j];
        const Vec power = (value.re * value.re + value.im * value.im) * float(size_);
        for (int lane = 0; lane < kLanes; ++lane) {
          const int twice = 2 * (16 * place + top_place[part * kLanes + lane]);
          result[twice < size_ ? twice : 2 * size_ - 1 - twice] = power[lane];
        }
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
