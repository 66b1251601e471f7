// Resamples along rows. A vector holds one value of each of several rows, so the factor and the
// number of channels are only addresses.
#pragma once

#include "kernels/image/image_plan.h"
#include "kernels/image/transpose.h"
#include "kernels/image/workspace.h"

namespace ff::kernels::image {

class Across {
 public:
  static constexpr int kRows = kLanes;

  // At most so many values in a row.
  void lay_out(Workspace& workspace, Index inputs, Index outputs) {
    turned_ = workspace.take<Vec>(inputs + 2 * kLanes);
    runs_ = workspace.take<WeightedRun>(outputs + kLanes);
  }

  // Output i is run_of(i), of which `origin` is the first input. Even runs never move back.
  template <class RunOf>
  void start(int outputs, int origin, int channels, bool is_anchored, bool is_even,
             const RunOf& run_of) {
    channels_ = channels, values_ = outputs * channels;
    bool shares_weights = true;
    for (int i = 0; i < outputs; ++i) {
      const WeightedRun run = run_of(i);
      for (int c = 0; c < channels; ++c)
        runs_[i * channels + c] = {run.weights, (run.first - origin) * channels + c, run.count};
      is_even = is_even && run.count == runs_[0].count;
      shares_weights = shares_weights && run.weights == runs_[0].weights;
    }
    for (int i = values_; i < values_ + kLanes; ++i) runs_[i] = runs_[values_ - 1];
    kernel_ = !is_even         ? is_anchored ? resample<1, false, true> : resample<1, false, false>
                      : is_anchored ? resample<4, false, true>
              : shares_weights ? resample<4, true, false>
                               : resample<4, false, false>;
  }

  void run(const float* const* in, float* const* out) const { kernel_(*this, in, out); }

 private:
  // Together sums hide each other's latency, if they are equally long.
  template <int Together, bool SharesWeights, bool Anchored>
  FF_INLINE void sum(const WeightedRun* runs, Vec* out) const {
    const Vec* in[Together];
    const float* weights[Together];
    Vec sums[Together] = {}, anchors[Together] = {};
    const Index step = channels_,
                anchor = Anchored && Together == 1 ? runs->anchor() : runs->count / 2;
    FF_UNROLL
    for (int i = 0; i < Together; ++i) {
      in[i] = turned_ + runs[i].first;
      weights[i] = runs[SharesWeights ? 0 : i].weights;
      if constexpr (Anchored) anchors[i] = in[i][anchor * step];
    }
    Index t = 0, at = 0;
    // A long sum goes in parts, which round less and do not wait for each other.
    for (constexpr int kPart = 16; Together == 1 && t + kPart < runs->count;) {
      Vec part = {};
      for (const Index end = t + kPart; t < end; ++t, at += step)
        part = multiply_add(splat(weights[0][t]), in[0][at] - anchors[0], part);
      sums[0] += part;
    }
    do {
      FF_UNROLL
      for (int i = 0; i < Together; ++i)
        sums[i] = multiply_add(splat(weights[i][t]), in[i][at] - anchors[i], sums[i]);
      at += step;
    } while (++t < runs->count);
    FF_UNROLL
    for (int i = 0; i < Together; ++i) out[i] = Anchored ? sums[i] + anchors[i] : sums[i];
  }

  __attribute__((noinline)) Index turn(const float* const* in, Index first, Index end) const {
    for (Vec* turned = turned_; first < end; first += kLanes) {
      Vec v[kLanes];
      FF_UNROLL
      for (int r = 0; r < kLanes; ++r) v[r] = load(in[r] + first);
      transpose(v);
      FF_UNROLL
      for (int i = 0; i < kLanes; ++i) turned[first + i] = v[i];
    }
    return first;
  }

  __attribute__((noinline)) static void turn_back(const Vec* sums, Index count, float* const* out,
                                                  Index to) {
    for (Index at = 0; at < count; at += kLanes) {
      Vec v[kLanes];
      FF_UNROLL
      for (int i = 0; i < kLanes; ++i) v[i] = sums[at + i];
      transpose(v);
      FF_UNROLL
      for (int r = 0; r < kLanes; ++r) store(out[r] + to + at, v[r]);
    }
  }

  // In pieces, so that what was turned is still in the first cache.
  template <int Together, bool SharesWeights, bool Anchored>
  static void resample(const Across& given, const float* const* in, float* const* out) {
    constexpr int kPiece = 32;
    const Across across = given;
    Index turned = 0;
    for (int first = 0; first < across.values_; first += kPiece) {
      const int count = smaller(kPiece, groups(across.values_ - first, kLanes) * kLanes);
      const WeightedRun* runs = across.runs_ + first;
      // Of even runs, the last reaches farthest.
      for (int i = Together == 1 ? 0 : count - 1; i < count; ++i)
        turned = across.turn(in, turned, runs[i].first + Index{runs[i].count} * across.channels_);
      Vec sums[kPiece];
      _Pragma("GCC unroll 1") for (int i = 0; i < count; i += Together)
          across.sum<Together, SharesWeights, Anchored>(runs + i, sums + i);
      turn_back(sums, count, out, first);
    }
  }

  Vec* turned_ = nullptr;
  WeightedRun* runs_ = nullptr;
  void (*kernel_)(const Across&, const float* const*, float* const*) = nullptr;
  int channels_ = 1, values_ = 0;
};

}  // namespace ff::kernels::image
