// Runs a 1D program on a stream: short calls by code of their own, and others a chunk at a time.
#pragma once

#include "kernels/simd/denormals.h"
#include "kernels/stream/pipeline.h"
#include "kernels/stream/short_call.h"

namespace ff::kernels {

template <class Program>
class Stream {
 public:
  bool create() {
    bool created = true;
    repeat<kStages>([&](auto stage) { created = created && kernel<stage>().create(); });
    if (created) reset();
    return created;
  }

  void reset() {
    time_ = chunks_until_ = 0;
    std::memset(tail_, 0, sizeof tail_);
    pipeline_.signals.reset();
    repeat<kStages>([&](auto stage) { kernel<stage>().reset(); });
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
    return slot<Number>(pipeline_.stages).kernel;
  }

 private:
  FF_INLINE void run_call(const float* in, float* out, std::size_t size) {
    if (size == kShortCall && (time_ & (kShortCall - 1)) == 0) {
      run_short_call<kShortCall>(in, out);
    } else {
      process_chunks(in, out, size);
    }
  }

  using Chunks = Pipeline<Program>;
  using Fold = typename Program::Fold;
  static constexpr bool kFolds = Fold::size > 0 && Fold::size <= most_folded(kLanes);
  static constexpr int kStages = Chunks::kStages, kChunk = Program::chunk, kBlock = Program::block;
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

  // A first decimator that needs little of the past keeps it at one place, and the input of a short
  // call then passes in registers. That spares the many stores of eight lanes.
  static constexpr int kTail = [] {
    if constexpr (kLanes == 8 && Program::has_two_ends) {
      using Spec = typename Chunks::template SpecOf<0>;
      const int past = Spec::offset + length(Spec::taps) - 1 - Chunks::template kSource<0>;
      if (Spec::factor <= kShortest && past <= kShortCall) return groups(past, kLanes) * kLanes;
    }
    return 0;
  }();
  static constexpr bool kHasTail = kTail > 0;

  // Where a short call's samples of each signal go.
  struct Starts {
    std::int64_t time;
    float* of[kStages + 1];
  };

  // Stage Number and all after it. `recent` may hold the new samples of signal Number.
  template <int Size, int Number, class Recent>
  FF_INLINE void run_short_stages(const Starts& starts, [[maybe_unused]] Recent recent) {
    if constexpr (kFolds && Number == Fold::in) {
      constexpr int kCount = Size >> Program::signals[Number].shift;
      using Matrix = ShortCall<Folded<Fold>, kCount, kCount>;
      run_short_stages<Size, Fold::out>(
          starts, Matrix::run(starts.of[Fold::in], nullptr, starts.of[Fold::out], recent));
    } else if constexpr (Number < kStages) {
      if constexpr (Chunks::template SpecOf<Number>::in == Number) {
        run_short_stages<Size, Number + 1>(starts, run_short_stage<Size, Number>(starts, recent));
      } else {
        run_short_stages<Size, Number + 1>(starts,
                                           run_short_stage<Size, Number>(starts, NothingHeld()));
      }
    }
  }

  template <int Size, int Number, class Recent>
  FF_INLINE auto run_short_stage(const Starts& starts, [[maybe_unused]] Recent recent) {
    using Spec = typename Chunks::template SpecOf<Number>;
    using Kernel = typename Chunks::template KernelOf<Number>;
    constexpr int kOut = Number + 1, kCount = Size >> Program::signals[kOut].shift,
                  kFresh = Size >> Program::signals[Spec::in].shift;
    if constexpr (Kernel::kHasShortCall && kCount > 0 && kFresh > 0 &&
                  Chunks::template first_sample<kOut>(0) % Kernel::kUp == 0) {
      constexpr int kSource = Chunks::template kSource<Number>;
      const float* addend = nullptr;
      if constexpr (Spec::addend >= 0)
        addend = starts.of[Spec::addend] + Chunks::template kAddendSource<Number>;
      return Kernel::template run_short<kCount, kFresh>(
          starts.of[Spec::in] + kSource, addend, starts.of[kOut], recent.template at<-kSource>());
    } else {
      constexpr bool kOvershoots = kOut == kStages && Kernel::kGranule > Size;
      const std::int64_t time = starts.time;
      float* out = starts.of[kStages];
      pipeline_.template run_stage<Number>(time, time, Size, nullptr, kOvershoots ? nullptr : out);
      if constexpr (kOvershoots)
        std::memcpy(out, pipeline_.signals.template start<kOut>(time), Size * sizeof(float));
      return NothingHeld();
    }
  }

  // Audio callbacks bring a few dozen samples. With their number known, every stage is a few
  // instructions without a loop.
  template <int Size>
  __attribute__((noinline)) void run_short_call(const float* in, float* out) {
    Starts starts = {time_ & -Size, {}};
    time_ = starts.time + Size;
    repeat<kStages>([&](auto signal) FF_INLINE_LAMBDA {
      starts.of[signal] = plain(pipeline_.signals.template start<signal>(starts.time));
    });
    starts.of[kStages] = out;
    [[maybe_unused]] alignas(64) float line[kTail + Size];
    if constexpr (kHasTail) starts.of[0] = line + kTail;
    copy_floats<kTail>(line, tail_);
    copy_floats<Size>(starts.of[0], in);
    // The tail's stores go where they hold up least: after a few sums, but before many.
    constexpr bool kHasFewSums = (Size >> Program::signals[1].shift) < kLanes;
    if constexpr (!kHasFewSums) copy_floats<kTail>(tail_, line + Size);
    const auto held = run_short_stage<Size, 0>(starts, NothingHeld());
    if constexpr (kHasFewSums) copy_floats<kTail>(tail_, line + Size);
    run_short_stages<Size, 1>(starts, held);
    constexpr int kFirst = kHasTail ? 1 : 0, kLast = Program::has_two_ends ? kStages - 1 : kStages;
    pipeline_.signals.template keep_histories<kFirst, kFolds ? Fold::in : kLast>(starts.time, Size);
    if constexpr (kFolds)
      pipeline_.signals.template keep_histories<Fold::out, kLast>(starts.time, Size);
  }

  // Seen as plain pointers, places let the compiler hand a stored vector to the next stage.
  static FF_INLINE float* plain(float* place) {
    asm("" : "+r"(place));
    return place;
  }

  template <int Count>
  static FF_INLINE void copy_floats([[maybe_unused]] float* to,
                                    [[maybe_unused]] const float* from) {
    FF_UNROLL
    for (int at = 0; at < Count; at += kLanes) store(to + at, load(from + at));
  }

  // A chunk needs the recent past of the input and of the signals inside the fold, which short
  // calls leave out.
  __attribute__((noinline)) void catch_up() {
    copy_floats<kTail>(pipeline_.signals.template start<0>(time_) - kTail, tail_);
    repeat<kFolds ? Fold::out - Fold::in - 1 : 0>([&](auto step) FF_INLINE_LAMBDA {
      constexpr int kStage = Fold::in + decltype(step)::value, kSpan = Fold::replay[kStage + 1];
      pipeline_.template run_stage<kStage>(time_, time_ - kSpan, kSpan, nullptr, nullptr);
    });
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
    if constexpr (kFolds || kHasTail) {
      if (chunks_until_ != time_) catch_up();
      chunks_until_ = time_ + Index(size);
    }
    const auto from = reinterpret_cast<std::uintptr_t>(in),
               to = reinterpret_cast<std::uintptr_t>(out);
    const bool overlap = (from > to ? from - to : to - from) < size * sizeof(float);
    for (Index done = 0, count = 0; done < Index(size); done += count, time_ += count) {
      const Index room = kChunk - (time_ & (kChunk - 1)), left = Index(size) - done;
      if constexpr (Chunks::kPairsEnds) {
        if (room % kBlock == 0 && room >= Chunks::kHead && left >= room + kChunk / 4) {
          pipeline_.run_paired(time_, in + done, out + done, count = left & -kBlock);
          continue;
        }
      }
      count = left < room ? left : room;
      // Ragged ends are split off a long piece, so that its whole blocks need no copies.
      if (const Index into = time_ & (kBlock - 1);
          count >= 2 * Chunks::kHead + larger(2 * kBlock, 1024)) {
        count = into > 0 ? kBlock - into : count & -kBlock;
      }
      pipeline_.run_chunk(time_, in + done, out + done, count, done, overlap);
    }
    copy_floats<kTail>(tail_, pipeline_.signals.template start<0>(time_) - kTail);
  }

  std::int64_t time_ = 0, chunks_until_ = 0;
  alignas(64) float tail_[larger(kTail, 1)];
  Chunks pipeline_;
};

}  // namespace ff::kernels
