// Overlap-save for long calls, on the vector FFT. It keeps nothing from one call to the next.
#pragma once

#include "kernels/fft/fft_transform.h"

namespace ff::kernels::fft {

// It has the taps' spectrum at a few sizes, and covers each call with the cheapest mix of them.
class VectorBlocks {
 public:
  // How many of the first taps it takes. Past that, a call is too short for one transform to pay.
  static constexpr int reach(int width) { return width <= 16384 ? width : 8192; }

  bool create(const float* taps, int width, int /*size*/) {
    overlap_ = round_up(width - 1, kLanes);
    int smallest = Transform::kLeastSize;
    while (smallest < overlap_ + overlap_ / 4) smallest *= 2;
    const int largest = smaller(larger(smallest << 3, 2048), kLargest);
    if (!roots_.create(largest / (2 * kLanes)) || !work_.create(largest / (2 * kLanes)) ||
        !padded_.create(largest))
      return false;
    for (sizes_ = 0; smallest << sizes_ <= largest; ++sizes_) {
      const Transform& transform = transforms_[sizes_] = Transform(roots_, smallest << sizes_);
      if (!spectra_[sizes_].create(transform.vectors())) return false;
      transform.taps_spectrum(taps, width, padded_.data(), spectra_[sizes_].data());
    }
    return true;
  }

  // The shortest call that it does in less time than partitions would.
  int shortest_call() const { return 384 + overlap_ / 5; }

  void run(const float* in, float* out, int count) {
    if (count != planned_count_) plan(planned_count_ = count, sizes_ - 1, blocks_);
    for (int size = sizes_ - 1, done = 0; done < count; --size) {
      const Transform& transform = transforms_[size];
      const Complex* spectrum = spectra_[size].data();
      const int hop = transform.size() - overlap_;
      for (int block = 0; block < blocks_[size]; ++block, done += hop) {
        if (hop <= count) {
          const int at = smaller(done, count - hop);  // the last block slides back to be whole
          transform.convolve(in + at - overlap_, spectrum, work_.data(), overlap_, out + at);
        } else {
          copy_floats(padded_.data(), in - overlap_, overlap_ + count);
          zero_floats(padded_.data() + overlap_ + count, hop - count);
          transform.convolve(padded_.data(), spectrum, work_.data(), overlap_, padded_.data());
          copy_floats(out, padded_.data(), count);
        }
      }
    }
  }

 private:
  static constexpr int kLargest = 32768;
  static constexpr int kMostSizes = 5;

  // In proportion to the time, which climbs once the first-level cache is outgrown.
  static constexpr int effort(int size) { return size / 64 * (40 + size / 768); }

  // Sets the number of blocks of each size up to `size`, and returns their effort.
  std::int64_t plan(int count, int size, int* blocks) const {
    const int hop = transforms_[size].size() - overlap_;
    const std::int64_t each = effort(transforms_[size].size());
    blocks[size] = (count + hop - 1) / hop;
    std::int64_t best = blocks[size] * each;
    if (size == 0) return best;
    const int choices[] = {count / hop, 0};
    for (const int whole : choices) {
      int smaller[kMostSizes] = {};
      const std::int64_t total = whole * each + plan(count - whole * hop, size - 1, smaller);
      if (total >= best) continue;
      best = total;
      blocks[size] = whole;
      std::memcpy(blocks, smaller, sizeof(int) * size);
    }
    return best;
  }

  Roots roots_;
  Transform transforms_[kMostSizes];
  Array<Complex> spectra_[kMostSizes], work_;
  Array<float> padded_;
  int sizes_ = 0, overlap_ = 0;
  int planned_count_ = 0, blocks_[kMostSizes] = {};
};

}  // namespace ff::kernels::fft
