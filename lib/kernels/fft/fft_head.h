// The first taps of a partitioned convolution, with no latency.
#pragma once

#include "kernels/fft/fft_butterflies.h"
#include "kernels/simd/lane_sums.h"

namespace ff::kernels::fft {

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
        !later_.create(kBlock + kLanes) || !few_weights_.create(kFewSteps * kLanes))
      return false;
    copy_floats(direct_.data(), taps, smaller(width, kBlock));
    for (int i = 0; i < kFewSteps * kLanes; ++i) {
      const int lane = i % kLanes, input = i / kLanes * kFewGroup + lane % kFewGroup - kBlock;
      const int tap = lane / kFewGroup - input;
      few_weights_[i] = tap >= 0 && tap < kBlock ? direct_[tap] : 0;
    }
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
  // A short call brings this few samples to a low rate. Each has a group of lanes for its taps.
  static constexpr int kFew = 4, kFewGroup = kLanes / kFew, kFewSteps = (kBlock + kFew) / kFewGroup;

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

  // Adds the taps that reach Furthest to Nearest samples back, in steps of a vector. Neighbouring
  // outputs share both taps and windows, and no load spans two of the stores that just came.
  template <int Furthest, int Nearest, int Vectors, int Ways>
  FF_INLINE void add_direct(const float* in, Vec (&sums)[Vectors][Ways]) const {
    constexpr int kSteps = (Furthest - Nearest) / kLanes + 1;
    repeat<kLanes>([&](auto phase) FF_INLINE_LAMBDA {
      constexpr int kFirst = decltype(phase)::value + 1;
      const auto window_at = [&](int back) FF_INLINE_LAMBDA {
        return kLanes == 16 || back < 16 ? slide<kFirst>(load(in - back - kLanes), load(in - back))
                                         : pinned(load(in - back - kLanes + kFirst));
      };
      Vec values = window_at(Furthest);
      FF_UNROLL
      for (int step = 0; step < kSteps; ++step) {
        const int back = Furthest - step * kLanes, way = (phase * kSteps + step) % Ways;
        const Vec tap = splat(direct_[back + kLanes - kFirst]);
        sums[0][way] = multiply_add(tap, values, sums[0][way]);
        if (Vectors == 2 || back > Nearest) values = window_at(back - kLanes);
        if constexpr (Vectors == 2) sums[1][way] = multiply_add(tap, values, sums[1][way]);
      }
    });
  }

  template <int Vectors>
  FF_INLINE void direct_vectors(const float* in, const float* later, float* out) const {
    constexpr int kWays = 8 / Vectors;
    Vec sums[Vectors][kWays] = {};
    // The newest samples come last.
    add_direct<kBlock - kLanes, 16>(in, sums);
    add_direct<16 - kLanes, 0>(in, sums);
    FF_UNROLL
    for (int v = 0; v < Vectors; ++v) {
      Vec* s = sums[v];
      if constexpr (kWays == 8) s[0] += s[4], s[1] += s[5], s[2] += s[6], s[3] += s[7];
      store(out + v * kLanes, (s[0] + s[1]) + (s[2] + s[3]) + load(later + v * kLanes));
    }
  }

  FF_INLINE void direct_few(const float* in, const float* later, float* out) const {
    Vec sums[4] = {};
    FF_UNROLL
    for (int step = 0; step < kFewSteps; ++step) {
      const Vec values = broadcast<kFewGroup>(in - kBlock + step * kFewGroup);
      sums[step % 4] = multiply_add(load(&few_weights_[step * kLanes]), values, sums[step % 4]);
    }
    const Vec total[] = {(sums[0] + sums[1]) + (sums[2] + sums[3])};
    store_first<kFew>(out, hold_sums<kFewGroup, kFew>(total).in_order() + load(later));
  }

  void run_direct(const float* in, float* out, int count) const {
    if (count == kFew && kLanes > kFew) return direct_few(in, &later_[filled_], out);
    int at = 0;
    for (; at + 2 * kLanes <= count; at += 2 * kLanes)
      direct_vectors<2>(in + at, &later_[filled_ + at], out + at);
    for (; at < count; at += kLanes) {
      float last[kLanes];
      const bool whole = at + kLanes <= count;
      direct_vectors<1>(in + at, &later_[filled_ + at], whole ? out + at : last);
      if (!whole) copy_floats(out + at, last, count - at);
    }
  }

  Roots roots_;
  Array<Complex> gains_, spectra_;  // by partition; the spectra are a ring
  Array<float> direct_, later_, few_weights_;
  int partitions_ = 0, newest_ = 0, filled_ = 0;
};

}  // namespace ff::kernels::fft
