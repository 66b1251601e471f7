// Runs a 1D program on a stream, a chunk at a time and stage by stage.
//
// Every signal has a buffer: its history, then room for `period` samples of time. When that is
// used up the history is moved back. Kernels round their work up and write past what is needed;
// the next call writes those samples again, so a call may end anywhere and nothing waits.
#pragma once

#include "kernels/simd/denormals.h"
#include "kernels/simd/sizes.h"
#include "kernels/simd/stages.h"
#include "kernels/stream/short_call.h"

namespace ff::kernels {

struct Signal {
  int shift;    // it runs at 1 / 2^shift of the stream's rate
  int lead;     // sample m is computed at time m 2^shift - lead
  int history;  // a multiple of 16
  int period;   // a power of two, and a multiple of the chunk
  Index start;  // of the samples after the history, within the memory of all signals
};

template <class Program>
class Stream {
 public:
  bool create() {
    bool created = true;
    repeat<kStages>([&](auto stage) { created = created && slot<stage>(stages_).kernel.create(); });
    if (created) reset();
    return created;
  }

  void reset() {
    time_ = unfolded_until_ = 0;
    std::memset(memory_, 0, sizeof memory_);
    repeat<kStages>([&](auto stage) { slot<stage>(stages_).kernel.reset(); });
  }

  FF_INLINE void process(const float* in, float* out, std::size_t size) {
    if constexpr (Program::has_recursion) {
      const FlushDenormals flush;
      run_call(in, out, size);
      flush.restore();
    } else {
      run_call(in, out, size);
    }
  }

  template <int Number>
  auto& kernel() {
    return slot<Number>(stages_).kernel;
  }

 private:
  FF_INLINE void run_call(const float* in, float* out, std::size_t size) {
    if (size == kShortCall && (time_ & (kShortCall - 1)) == 0) {
      run_short_call<kShortCall>(in, out);
    } else {
      process_chunks(in, out, size);
    }
  }

  using AllStages = typename Program::AllStages;
  using Last = SlotOf<AllStages::kCount - 1, AllStages>;
  using Fold = typename Program::Fold;
  static constexpr bool kFolds = Fold::size > 0 && Fold::size <= most_folded(kLanes);
  static constexpr int kStages = AllStages::kCount, kChunk = Program::chunk;
  static constexpr int kHistory = Program::signals[0].history, kBlock = Program::block;
  // Calls up to this long are run as several short ones.
  static constexpr std::size_t kLongestCut = kBlock > kWidestVector
                                                 ? larger(128, smaller(kBlock, 256))
                                                 : kShortCall;
  // Half a short call has code of its own too, if it brings every signal a sample.
  static constexpr int kShortest = [] {
    int size = kShortCall / 2;
    for (const Signal& signal : Program::signals) size = larger(size, 1 << signal.shift);
    return smaller(size, kShortCall);
  }();
  // The start of a chunk, for which the caller's input lacks the history.
  static constexpr int kHead = groups(kHistory, kBlock) * kBlock;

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

  // One stage, for a span of time, in the buffers as they lie at `now`. `in` and `out`, if not
  // null, stand in for the buffers of the program's input and output from `time` on.
  template <int Number>
  FF_INLINE void run_stage(std::int64_t now, std::int64_t time, Index count, const float* in,
                           float* out) {
    using Spec = typename SlotOf<Number, AllStages>::Spec;
    using Kernel = typename SlotOf<Number, AllStages>::Kernel;
    std::int64_t first = first_sample<Number + 1>(time);
    const std::int64_t end = first_sample<Number + 1>(time + count);
    if (first == end) return;
    first &= -Kernel::kUp;
    const std::int64_t source = (first * Kernel::kDown) >> __builtin_ctz(Kernel::kUp);
    const float* from = Spec::in == 0 && in != nullptr ? in + (source - first_sample<0>(time))
                                                       : place<Spec::in>(now, source);
    float* to = Number + 1 == kStages && out != nullptr ? out : place<Number + 1>(now, first);
    slot<Number>(stages_).kernel.run(from, place<Spec::addend>(now, first), to, end - first);
  }

  template <int Number>
  FF_INLINE float* short_call_start([[maybe_unused]] std::int64_t time) {
    if constexpr (Number < 0) {
      return nullptr;
    } else {
      constexpr Signal kSignal = Program::signals[Number];
      return memory_ + kSignal.start + ((time & (kSignal.period - 1)) >> kSignal.shift);
    }
  }

  // Stage Number and all after it. `recent` may hold the new samples of signal Number.
  template <int Size, int Number, class Recent>
  FF_INLINE void run_short_stages(std::int64_t time, float* out, [[maybe_unused]] Recent recent) {
    if constexpr (kFolds && Number == Fold::in) {
      constexpr int kCount = Size >> Program::signals[Number].shift;
      using Matrix = ShortCall<Folded<Fold>, kCount, kCount>;
      run_short_stages<Size, Fold::out>(time, out,
                                        Matrix::run(short_call_start<Fold::in>(time), nullptr,
                                                    short_call_start<Fold::out>(time), recent));
    } else if constexpr (Number < kStages) {
      if constexpr (SlotOf<Number, AllStages>::Spec::in == Number) {
        run_short_stages<Size, Number + 1>(time, out,
                                           run_short_stage<Size, Number>(time, out, recent));
      } else {
        run_short_stages<Size, Number + 1>(time, out,
                                           run_short_stage<Size, Number>(time, out, NothingHeld()));
      }
    }
  }

  template <int Size, int Number, class Recent>
  FF_INLINE auto run_short_stage(std::int64_t time, float* out, [[maybe_unused]] Recent recent) {
    using Spec = typename SlotOf<Number, AllStages>::Spec;
    using Kernel = typename SlotOf<Number, AllStages>::Kernel;
    constexpr int kOut = Number + 1, kCount = Size >> Program::signals[kOut].shift,
                  kFresh = Size >> Program::signals[Spec::in].shift;
    if constexpr (Kernel::kHasShortCall && kCount > 0 && kFresh > 0 &&
                  first_sample<kOut>(0) % Kernel::kUp == 0) {
      constexpr int kSource =
          first_sample<kOut>(0) * Kernel::kDown / Kernel::kUp - first_sample<Spec::in>(0);
      const float* addend = short_call_start<Spec::addend>(time);
      if constexpr (Spec::addend >= 0)
        addend += first_sample<kOut>(0) - first_sample<Spec::addend>(0);
      return Kernel::template run_short<kCount, kFresh>(
          short_call_start<Spec::in>(time) + kSource, addend,
          kOut == kStages ? out : short_call_start<kOut>(time), recent.template at<-kSource>());
    } else {
      constexpr bool kOvershoots = kOut == kStages && Kernel::kGranule > Size;
      run_stage<Number>(time, time, Size, nullptr, kOvershoots ? nullptr : out);
      if constexpr (kOvershoots)
        std::memcpy(out, short_call_start<kOut>(time), Size * sizeof(float));
      return NothingHeld();
    }
  }

  // Audio callbacks bring a few dozen samples. With their number known, every stage is a few
  // instructions without a loop.
  template <int Size>
  __attribute__((noinline)) void run_short_call(const float* in, float* out) {
    const std::int64_t time = time_ & -Size;
    FF_UNROLL
    for (int at = 0; at < Size; at += kLanes) store(short_call_start<0>(time) + at, load(in + at));
    run_short_stages<Size, 0>(time, out, NothingHeld());
    advance(Size);
  }

  // Short calls leave out the signals inside the fold, whose recent past a chunk needs.
  __attribute__((noinline)) void replay_fold() {
    repeat<Fold::out - Fold::in - 1>([&](auto step) FF_INLINE_LAMBDA {
      constexpr int kStage = Fold::in + decltype(step)::value, kSpan = Fold::replay[kStage + 1];
      run_stage<kStage>(time_, time_ - kSpan, kSpan, nullptr, nullptr);
    });
  }

  // `behind` samples before `in` can be read too.
  FF_INLINE void run_chunk(const float* in, float* out, Index count, Index behind, bool overlap) {
    const std::int64_t time = time_;
    float* buffer = place<0>(time, first_sample<0>(time));
    // In whole blocks no kernel overshoots, so it can work on the caller's memory.
    Index buffered = count;
    if (kHead <= kChunk / 4 && ((time | count) & (kBlock - 1)) == 0 && count > kHead + kHistory &&
        !(overlap && Last::Spec::in == 0)) {
      buffered = behind >= kHistory && !overlap ? 0 : kHead;
      std::memcpy(buffer + count - kHistory, in + count - kHistory, kHistory * sizeof(float));
    }
    if (buffered > 0) std::memcpy(buffer, in, buffered * sizeof(float));
    float* direct = ((time | count) & (Last::Kernel::kGranule - 1)) == 0 ? out : nullptr;
    repeat<kStages>([&](auto stage) FF_INLINE_LAMBDA {
      const Index head = SlotOf<stage, AllStages>::Spec::in == 0 ? buffered : count;
      if (head > 0) run_stage<stage>(time, time, head, nullptr, direct);
      if (head < count)
        run_stage<stage>(time, time + head, count - head, in + head,
                         direct ? direct + head : nullptr);
    });
    if (direct == nullptr) std::memcpy(out, place<kStages>(time, time), count * sizeof(float));
    advance(count);
  }

  __attribute__((noinline)) void process_chunks(const float* in, float* out, std::size_t size) {
    if (size <= kLongestCut && ((time_ | size) & (kShortest - 1)) == 0) {
      for (const std::int64_t end = time_ + Index(size); time_ < end;) {
        const bool whole = (time_ & (kShortCall - 1)) == 0 && end - time_ >= kShortCall;
        whole ? run_short_call<kShortCall>(in, out) : run_short_call<kShortest>(in, out);
        in += whole ? kShortCall : kShortest;
        out += whole ? kShortCall : kShortest;
      }
      return;
    }
    if constexpr (kFolds) {
      if (unfolded_until_ != time_) replay_fold();
      unfolded_until_ = time_ + Index(size);
    }
    const auto from = reinterpret_cast<std::uintptr_t>(in),
               to = reinterpret_cast<std::uintptr_t>(out);
    const bool overlap = (from > to ? from - to : to - from) < size * sizeof(float);
    for (Index done = 0; done < Index(size);) {
      const Index room = kChunk - (time_ & (kChunk - 1)), left = Index(size) - done;
      Index count = left < room ? left : room;
      // Ragged ends are split off a long piece, so that its whole blocks need no copies.
      if (const Index into = time_ & (kBlock - 1); count >= 2 * kHead + larger(2 * kBlock, 1024)) {
        count = into > 0 ? kBlock - into : count & -kBlock;
      }
      run_chunk(in + done, out + done, count, done, overlap);
      done += count;
    }
  }

  __attribute__((noinline)) void move_short_histories() {
    repeat<kStages + 1>([&](auto number) FF_INLINE_LAMBDA {
      constexpr Signal kSignal = Program::signals[decltype(number)::value];
      if (kSignal.history > kShortHistory || time_ % kSignal.period != 0) return;
      float* history = memory_ + kSignal.start - kSignal.history;
      const float* recent = history + (kSignal.period >> kSignal.shift);
      for (int i = 0; i < kSignal.history; i += kLanes) store(history + i, load(recent + i));
    });
  }

  // A long history is moved as it comes, so that no call has to move all of it. Its old place is
  // free by then, because a period is more than twice as long.
  FF_INLINE void advance(Index count) {
    repeat<kStages + 1>([&](auto number) FF_INLINE_LAMBDA {
      constexpr int kNumber = decltype(number)::value;
      constexpr Signal kSignal = Program::signals[kNumber];
      if constexpr (kSignal.history > kShortHistory) {
        constexpr Index kRoom = kSignal.period >> kSignal.shift;
        const float* kept = memory_ + kSignal.start + kRoom - kSignal.history;
        float* first = place<kNumber>(time_, first_sample<kNumber>(time_));
        const float* end = place<kNumber>(time_, first_sample<kNumber>(time_ + count));
        if (first < kept) first += kept - first;
        if (first < end) std::memcpy(first - kRoom, first, (end - first) * sizeof(float));
      }
    });
    time_ += count;
    if ((time_ & (kChunk - 1)) == 0) move_short_histories();
  }

  alignas(64) float memory_[Program::memory];
  std::int64_t time_ = 0, unfolded_until_ = 0;
  AllStages stages_;
};

}  // namespace ff::kernels
