// The resampling kernels with run-time taps, for any factor.
#pragma once

#include "kernels/simd/array.h"
#include "kernels/stream/core.h"
#include "kernels/stream/down_across.h"
#include "kernels/stream/up.h"

namespace ff::kernels {

// Fills `count` vectors with the taps that tap(c, lane) names. False if there is no memory.
template <class Tap>
bool spread_taps(Array<float>& weights, int count, const float* taps, int width, const Tap& tap) {
  if (!weights.create(count * kLanes)) return false;
  for (int i = 0; i < count * kLanes; ++i) {
    const int j = tap(i / kLanes, i % kLanes);
    if (j >= 0 && j < width) weights[i] = taps[j];
  }
  return true;
}

// Gives pick(Constant) for the depths that most prefilters have, whose loops then unroll, or else
// pick(int).
template <int Unit, class Pick>
auto by_depth(int depth, const Pick& pick) {
  return depth == 2 * Unit   ? pick(Constant<2 * Unit>())
         : depth == 3 * Unit ? pick(Constant<3 * Unit>())
         : depth == 4 * Unit ? pick(Constant<4 * Unit>())
                             : pick(depth);
}

template <class Number>
FF_INLINE Number fixed_or(int value) {
  if constexpr (kFixed<Number> == 0) return value;
  return {};
}

// out[m] = sum of taps[j] in[m factor - j], in whole vectors of outputs. Its loads are aligned if
// `in + 1` is.
class Decimator {
 public:
  bool create(const float* taps, int width, int factor) {
    factor_ = factor;
    group_ = kLanes % factor == 0 ? factor : kLanes;
    depth_ = groups(width, group_);
    run_ = factor == 2    ? kernel<2>()
           : factor == 4  ? kernel<4>()
           : factor == 8  ? kernel<8>()
           : factor == 16 ? kernel<16>()
                          : run_as<kLanes, int, int>;
    return spread_taps(weights_, depth_, taps, width,
                       [&](int c, int lane) { return decimating_tap(group_, c, lane); });
  }

  // How many samples before `in` run() reads.
  int history() const { return depth_ * group_ - 1; }
  void run(const float* in, float* out, Index count) const { run_(*this, in, out, count); }

 private:
  using Run = void(const Decimator&, const float*, float*, Index);

  template <int Factor>
  Run* kernel() const {
    constexpr int kGroup = smaller(Factor, kLanes);
    return by_depth<Factor / kGroup>(depth_, [](auto depth) -> Run* {
      return run_as<kGroup, Constant<larger(Factor, kLanes)>, decltype(depth)>;
    });
  }

  template <int Group, int Outputs, class Depth, class Advance>
  static FF_INLINE void tile(Weights<Depth> weights, Advance advance, const float* in, float* out) {
    Vec sums[Outputs * Group] = {};
    decimate<Group, 0, -1, kLanes == 16 && kFixed<Depth> != 0>(weights, advance, in, sums);
    FF_UNROLL
    for (int i = 0; i < Outputs; ++i) {
      const auto& parts = reinterpret_cast<const Vec(&)[Group]>(sums[i * Group]);
      store(out + i * kLanes, hold_sums<Group, kLanes>(parts).in_order());
    }
  }

  template <int Group, class Advance, class Depth>
  static void run_as(const Decimator& self, const float* in, float* out, Index count) {
    const Weights<Depth> weights = {self.weights_.data(), fixed_or<Depth>(self.depth_)};
    const auto advance = fixed_or<Advance>(self.factor_);
    const int factor = self.factor_;
    Index at = 0;
    if constexpr (constexpr int kTile = 8 / Group; kTile > 1) {
      for (; count - at > (kTile - 1) * kLanes; at += kTile * kLanes)
        tile<Group, kTile>(weights, advance, in + at * factor, out + at);
    }
    for (; at < count; at += kLanes) tile<Group, 1>(weights, advance, in + at * factor, out + at);
  }

  Run* run_ = nullptr;
  Array<float> weights_;
  int factor_ = 0, group_ = 0, depth_ = 0;
};

// out[n] = sum of taps[n - m factor] in[m], plus addend[n] unless that is null. The count is
// rounded up to granule(), and unless is_tidy() it writes up to a vector past that.
class Interpolator {
 public:
  bool create(const float* taps, int width, int factor) {
    if (factor == 2) return create_as<kLanes / 2, Constant<kLanes>>(taps, width, factor);
    if (factor == 4) return create_as<kLanes / 4, Constant<kLanes>>(taps, width, factor);
    if (factor == 8)
      return create_as<groups(kLanes, 8), Constant<larger(8, kLanes)>>(taps, width, 8);
    if (factor == 16) return create_as<1, Constant<16>>(taps, width, factor);
    return create_as<1, int>(taps, width, factor);
  }

  // How many samples before `in` run() reads.
  int history() const { return depth_ - 1; }
  int granule() const { return granule_; }
  bool is_tidy() const { return granule_ >= kLanes; }
  // The addend must not be `out`.
  void run(const float* in, const float* addend, float* out, Index count) const {
    run_[addend != nullptr](*this, in, addend, out, count);
  }

 private:
  using Run = void(const Interpolator&, const float*, const float*, float*, Index);

  template <int Inputs, class Granule>
  bool create_as(const float* taps, int width, int factor) {
    granule_ = factor * Inputs;
    depth_ = groups(width, factor);
    run_[0] = run_as<Inputs, Granule, int, false>;
    run_[1] = run_as<Inputs, Granule, int, true>;
    if constexpr (kFixed<Granule> != 0) {
      run_[0] = by_depth<1>(depth_, [](auto depth) -> Run* {
        return run_as<Inputs, Granule, decltype(depth), false>;
      });
    }
    return spread_taps(weights_, depth_ * groups(granule_, kLanes), taps, width,
                       [&](int c, int lane) {
                         return UpAcrossLanes<Inputs, false>::tap(factor, depth_, c, lane);
                       });
  }

  template <int Inputs, class Granule, class Depth, bool Adds>
  static void run_as(const Interpolator& self, const float* in, const float* addend, float* out,
                     Index count) {
    using Across = UpAcrossLanes<Inputs, Adds>;
    const auto granule = fixed_or<Granule>(self.granule_);
    const auto depth = fixed_or<Depth>(self.depth_);
    const auto weight = [table = self.weights_.data()](int c)
                            FF_INLINE_LAMBDA { return load(table + c * kLanes); };
    Index at = 0;
    for (; count - at > 7 * granule; at += 8 * granule, in += 8 * Inputs)
      Across::template tile<8>(depth, weight, granule, in, addend, out, at);
    for (; count - at > granule; at += 2 * granule, in += 2 * Inputs)
      Across::template tile<2>(depth, weight, granule, in, addend, out, at);
    if (at < count) Across::template tile<1>(depth, weight, granule, in, addend, out, at);
  }

  Run* run_[2] = {};
  Array<float> weights_;
  int granule_ = 0, depth_ = 0;
};

}  // namespace ff::kernels
