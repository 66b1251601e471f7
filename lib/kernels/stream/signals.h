// The buffers of a stream's signals, and its time.
//
// Every signal has its history, then room for `period` samples of time. When that is used up the
// history is moved back.
#pragma once

#include "kernels/simd/simd.h"
#include "kernels/simd/sizes.h"

namespace ff::kernels {

struct Signal {
  int shift;    // it runs at 1 / 2^shift of the stream's rate
  int lead;     // sample m is computed at time m 2^shift - lead
  int history;  // a multiple of 16
  int period;   // a power of two, and a multiple of the time that its stage does at once
  Index start;  // of the samples after the history, within the memory of all signals
};

template <class Program>
class Signals {
 public:
  void reset() { std::memset(memory_, 0, sizeof memory_); }

  template <int Number>
  static constexpr FF_INLINE std::int64_t first_sample(std::int64_t time) {
    constexpr Signal kSignal = Program::signals[Number];
    return (time + kSignal.lead + (1 << kSignal.shift) - 1) >> kSignal.shift;
  }

  // Where a sample lies during the chunk that holds `time`.
  template <int Number>
  FF_INLINE float* place(std::int64_t time, std::int64_t sample) {
    if constexpr (Number < 0) {
      return nullptr;
    } else {
      constexpr Signal kSignal = Program::signals[Number];
      return memory_ + kSignal.start + (sample - first_sample<Number>(time & -kSignal.period));
    }
  }

  // Where the first sample from `time` on lies, if that is a multiple of the signal's factor.
  template <int Number>
  FF_INLINE float* start([[maybe_unused]] std::int64_t time) {
    if constexpr (Number < 0) {
      return nullptr;
    } else {
      constexpr Signal kSignal = Program::signals[Number];
      return memory_ + kSignal.start + ((time & (kSignal.period - 1)) >> kSignal.shift);
    }
  }

  // For signals First to Last, once `count` samples from `time` on have been read.
  template <int First, int Last>
  FF_INLINE void keep_histories(std::int64_t time, Index count) {
    repeat<Last + 1 - First>([&](auto number) FF_INLINE_LAMBDA {
      keep_long_history<First + decltype(number)::value>(time, count);
    });
    constexpr int kPeriod = shortest_period(First, Last);
    if (((time + count) & (kPeriod - 1)) == 0) move_short_histories<First, Last>(time + count);
  }

  template <int First, int Last>
  __attribute__((noinline)) void move_short_histories(std::int64_t time) {
    repeat<Last + 1 - First>([&](auto number) FF_INLINE_LAMBDA {
      constexpr Signal kSignal = Program::signals[First + decltype(number)::value];
      if (kSignal.history > kShortHistory || time % kSignal.period != 0) return;
      float* history = memory_ + kSignal.start - kSignal.history;
      const float* recent = history + (kSignal.period >> kSignal.shift);
      // Pinned, or g++ would call memmove.
      for (int i = 0; i < kSignal.history; i += kLanes)
        store(history + i, pinned(load(recent + i)));
    });
  }

 private:
  static constexpr int shortest_period(int first, int last) {
    int period = Program::signals[first].period;
    for (int i = first; i <= last; ++i) period = smaller(period, Program::signals[i].period);
    return period;
  }

  // A long history is moved as it comes, so that no call has to move all of it. Its old place is
  // free by then, because a period is more than twice as long.
  template <int Number>
  FF_INLINE void keep_long_history([[maybe_unused]] std::int64_t time,
                                   [[maybe_unused]] Index count) {
    constexpr Signal kSignal = Program::signals[Number];
    if constexpr (kSignal.history > kShortHistory) {
      constexpr Index kRoom = kSignal.period >> kSignal.shift;
      const float* kept = memory_ + kSignal.start + kRoom - kSignal.history;
      float* first = place<Number>(time, first_sample<Number>(time));
      const float* end = place<Number>(time, first_sample<Number>(time + count));
      if (first < kept) first += kept - first;
      if (first < end) std::memcpy(first - kRoom, first, (end - first) * sizeof(float));
    }
  }

  alignas(64) float memory_[Program::memory];
};

}  // namespace ff::kernels
