// The first taps of a partitioned convolution, with no latency.
#pragma once

#include "runtime/fft_butterflies.h"
#include "runtime/lanes.h"

namespace ff::runtime::fft {

// Equal partitions, each a transform small enough for the registers. A call that holds a whole
// block does it all in the frequency domain. Otherwise the first partition is a direct FIR, and the
// others, which need only earlier blocks, are worked out when the block begins.
class Head {
 public:
  static constexpr int kBlock = smaller(64, 8 * kLanes);
  static constexpr int kHistory = 2 * kBlock;

  bool create(const float* taps, int width) {
    partitions_ = (width + kBlock - 1) / kBlock;
    if (!roots_.create(kVectors) || !gains_.create(partitions_ * kVectors) ||
        !spectra_.create(partitions_ * kVectors) || !direct_.create(kBlock) ||
        !later_.create(kBlock + kLanes))
      return false;
    copy_floats(direct_.data(), taps, smaller(width, kBlock));
    for (int p = 0; p < partitions_; ++p) {
      float padded[2 * kBlock] = {};
      for (int j = 0; j < smaller(kBlock, width - p * kBlock); ++j)
        padded[j] = taps[p * kBlock + j] / kBlock;
      forward(padded, &gains_[p * kVectors]);
    }
    return true;
  }

  void reset() {
    spectra_.clear();
    filled_ = 0;
  }

  // How far into a block the stream is.
  int filled() const { return filled_; }

  void run(const float* in, float* out, int count) {
    while (count > 0) {
      const int part = smaller(count, kBlock - filled_);
      if (filled_ == 0) newest_ = (newest_ == 0 ? partitions_ : newest_) - 1;
      if (filled_ + part == kBlock) forward(in + part - 2 * kBlock, &spectra_[newest_ * kVectors]);
      if (part == kBlock) {
        sum_partitions(0, out);
      } else {
        if (filled_ == 0) sum_partitions(1, later_.data());
        run_direct(in, out, part);
      }
      filled_ = (filled_ + part) % kBlock;
      in += part, out += part, count -= part;
    }
  }

 private:
  static constexpr int kVectors = kBlock / kLanes;
  static constexpr int kGroup = smaller(kVectors, kLanes);
  static constexpr int kStep = kBlock / kGroup;

  __attribute__((noinline)) void forward(const float* samples, Complex* spectrum) const {
    Complex v[kVectors];
    FF_UNROLL
    for (int at = 0; at < kVectors; at += kGroup)
      from_samples<kGroup>(samples + at, samples + kBlock + at, kStep, roots_.of_lane_levels(),
                           v + at);
    leaf<kVectors, false>(v, roots_, 1);
    copy_vectors<kVectors>(spectrum, v);
  }

  // The block's output from partition `first` on. The newest comes last, since it is still on its
  // way through the processor.
  __attribute__((noinline)) void sum_partitions(int first, float* out) const {
    Complex v[kVectors];
    FF_UNROLL
    for (int at = 0; at < kVectors; at += 4) {
      const Complex zero = {Vec{}, Vec{}};
      Complex sums[4] = {zero, zero, zero, zero};
      int slot = newest_;
      for (int p = partitions_ - 1; p >= first; --p) {
        slot = (slot == 0 ? partitions_ : slot) - 1;
        const Complex *gain = &gains_[p * kVectors + at], *past = &spectra_[slot * kVectors + at];
        FF_UNROLL
        for (int k = 0; k < 4; ++k) add_product(sums[k], gain[k], past[k]);
      }
      copy_vectors<4>(v + at, sums);
    }
    leaf<kVectors, true>(v, roots_, 1);
    FF_UNROLL
    for (int at = 0; at < kVectors; at += kGroup)
      to_samples<kGroup>(v + at, roots_.of_lane_levels(),
                         [&](int k, const Complex& samples)
                             FF_INLINE_LAMBDA { store(out + at + k * kStep, samples.im); });
  }

  void run_direct(const float* in, float* out, int count) const {
    for (int at = 0; at < count; at += kLanes) {
      // The newest samples come last, and no load spans two of the stores that brought them.
      Vec sums[8] = {load(&later_[filled_ + at])}, older = load(in + at - kBlock);
      FF_UNROLL
      for (int back = kBlock - kLanes; back >= 0; back -= kLanes) {
        const Vec newer = pinned(load(in + at - back));
        repeat<kLanes>([&](auto step) FF_INLINE_LAMBDA {
          constexpr int kFirst = decltype(step)::value + 1;
          const Vec values = kLanes == 16 || back < 16 ? slide<kFirst>(older, newer)
                                                       : load(in + at - back - kLanes + kFirst);
          sums[step % 8] =
              multiply_add(splat(direct_[back + kLanes - kFirst]), values, sums[step % 8]);
        });
        older = newer;
      }
      const Vec sum =
          ((sums[0] + sums[1]) + (sums[2] + sums[3])) + ((sums[4] + sums[5]) + (sums[6] + sums[7]));
      if (at + kLanes <= count) {
        store(out + at, sum);
      } else {
        float last[kLanes];
        store(last, sum);
        copy_floats(out + at, last, count - at);
      }
    }
  }

  Roots roots_;
  Array<Complex> gains_, spectra_;  // by partition; the spectra are a ring
  Array<float> direct_, later_;
  int partitions_ = 0, newest_ = 0, filled_ = 0;
};

}  // namespace ff::runtime::fft
