// Runs the stages of a 1D program on a chunk of its input, or on several.
//
// Kernels round their work up and write past what is needed; the next chunk writes those samples
// again, so a chunk may end anywhere and nothing waits.
#pragma once

#include "kernels/simd/stages.h"
#include "kernels/stream/one_loop.h"
#include "kernels/stream/signals.h"

namespace ff::kernels {

template <class Program>
class Pipeline {
 public:
  using AllStages = typename Program::AllStages;
  template <int Number>
  using SpecOf = typename SlotOf<Number, AllStages>::Spec;
  template <int Number>
  using KernelOf = typename SlotOf<Number, AllStages>::Kernel;

  static constexpr int kStages = AllStages::kCount, kChunk = Program::chunk;
  static constexpr int kHistory = Program::signals[0].history, kBlock = Program::block;
  // The start of a chunk, for which the caller's input lacks the history.
  static constexpr int kHead = groups(kHistory, kBlock) * kBlock;
  static constexpr bool kPairsEnds =
      kLanes >= 8 && Program::has_two_ends && kHistory <= kShortHistory && kHead <= kChunk / 4;

  Signals<Program> signals;
  AllStages stages;

  template <int Number>
  static constexpr FF_INLINE std::int64_t first_sample(std::int64_t time) {
    return Signals<Program>::template first_sample<Number>(time);
  }

  // Where a stage begins to read, from the start of its input at a multiple of all their factors.
  template <int Number>
  static constexpr int kSource = first_sample<Number + 1>(0) * KernelOf<Number>::kDown
                                     / KernelOf<Number>::kUp
                                 - first_sample<SpecOf<Number>::in>(0);
  template <int Number>
  static constexpr int kAddendSource =
      first_sample<Number + 1>(0) - first_sample<larger(0, SpecOf<Number>::addend)>(0);

  // One stage, for a span of time, in the buffers as they lie at `now`. `in` and `out`, if not
  // null, stand in for the buffers of the program's input and output from `time` on.
  template <int Number>
  FF_INLINE void run_stage(std::int64_t now, std::int64_t time, Index count, const float* in,
                           float* out) {
    const std::int64_t first = first_sample<Number + 1>(time),
                       end = first_sample<Number + 1>(time + count);
    if (first == end) return;
    const Ports at = ports<Number>(now, time, in, out);
    slot<Number>(stages).kernel.run(at.in, at.addend, at.out,
                                    end - (first & -KernelOf<Number>::kUp));
  }

  // `behind` samples before `in` can be read too.
  FF_INLINE void run_chunk(std::int64_t time, const float* in, float* out, Index count,
                           Index behind, bool overlap) {
    float* buffer = signals.template start<0>(time);
    // In whole blocks no kernel overshoots, so it can work on the caller's memory.
    Index buffered = count;
    if (kHead <= kChunk / 4 && ((time | count) & (kBlock - 1)) == 0 && count > kHead + kHistory &&
        !(overlap && writes_while_reading())) {
      buffered = behind >= kHistory && !overlap ? 0 : kHead;
      std::memcpy(buffer + count - kHistory, in + count - kHistory, kHistory * sizeof(float));
    }
    if (buffered > 0) std::memcpy(buffer, in, buffered * sizeof(float));
    float* direct = ((time | count) & (KernelOf<kStages - 1>::kGranule - 1)) == 0 ? out : nullptr;
    run_from<0>({time, count, buffered, in, direct});
    if (direct == nullptr)
      std::memcpy(out, signals.template start<kStages>(time), count * sizeof(float));
    signals.template keep_histories<0, kStages>(time, count);
  }

  // Whole blocks in several chunks, of which the first is at least the head. The input of each is
  // read while the output of the one before is written.
  __attribute__((noinline)) void run_paired(std::int64_t time, const float* in, float* out,
                                            Index size) {
    Index count = kChunk - (time & (kChunk - 1));
    std::memcpy(signals.template start<0>(time), in, kHead * sizeof(float));
    run_stage<0>(time, time, kHead, nullptr, nullptr);
    run_stage<0>(time, time + kHead, count - kHead, in + kHead, nullptr);
    std::memcpy(signals.template start<0>(time + size) - kHistory, in + size - kHistory,
                kHistory * sizeof(float));
    while (count > 0) {
      run_stages<1, kStages - 1>({time, count, count, nullptr, nullptr}, 0, count);
      signals.template keep_histories<1, kStages - 2>(time, count);
      const std::int64_t later = time + count;
      in += count, size -= count;
      const Index next = size < kChunk ? size : kChunk;
      run_both_ends<KernelOf<0>, KernelOf<kStages - 1>>(
          ports<0>(later, later, in, nullptr), next, ports<kStages - 1>(time, time, nullptr, out),
          count);
      signals.template keep_histories<kStages - 1, kStages - 1>(time, count);
      time = later, out += count, count = next;
    }
  }

 private:
  static constexpr int kTurn = 256;  // samples of time, in a loop of several stages

  // The first `buffered` samples of the input are read from its buffer. `out` may be null.
  struct Chunk {
    std::int64_t time;
    Index count, buffered;
    const float* in;
    float* out;
  };

  template <int Number>
  FF_INLINE Ports ports(std::int64_t now, std::int64_t time, const float* in, float* out) {
    using Spec = SpecOf<Number>;
    using Kernel = KernelOf<Number>;
    const std::int64_t first = first_sample<Number + 1>(time) & -Kernel::kUp;
    const std::int64_t source = (first * Kernel::kDown) >> __builtin_ctz(Kernel::kUp);
    return {Spec::in == 0 && in != nullptr ? in + (source - first_sample<0>(time))
                                           : signals.template place<Spec::in>(now, source),
            signals.template place<Spec::addend>(now, first),
            Number + 1 == kStages && out != nullptr
                ? out
                : signals.template place<Number + 1>(now, first)};
  }

  // An FFT takes the whole chunk. The stages between two of them form a run, which takes it in
  // pieces, so that their own signals stay in the first-level cache.
  static constexpr int end_of_run(int first) {
    int end = kStages;
    repeat<kStages>([&](auto stage) {
      if (KernelOf<stage>::kTakesChunks && stage >= first)
        end = smaller(end, larger(stage, first + 1));
    });
    return end;
  }

  // Light stages only, since each waits for the one before and they share the registers.
  static constexpr bool shares_loop(int first, int end) {
    bool shares = kLanes == 16 && end - first > 1 && end - first <= 4 && !kPairsEnds;
    repeat<kStages>([&](auto stage) {
      if (stage < first || stage >= end) return;
      shares = shares && KernelOf<stage>::kIsLight && Program::signals[stage + 1].shift <= 2 &&
               first_sample<stage + 1>(0) % KernelOf<stage>::kUp == 0;
    });
    return shares;
  }

  static constexpr bool reads_input(int first, int end) {
    bool reads = false;
    repeat<kStages>([&](auto stage) {
      reads = reads || (stage >= first && stage < end && SpecOf<stage>::in == 0);
    });
    return reads;
  }

  // Whether a part of the output can be written before all the input of its chunk has been read.
  static constexpr bool writes_while_reading() {
    int first = 0;
    while (end_of_run(first) < kStages) first = end_of_run(first);
    if (Program::piece == kChunk && !shares_loop(first, kStages)) first = kStages - 1;
    return reads_input(first, kStages);
  }

  // For `count` samples of the chunk, after the first `done`.
  template <int First, int End>
  FF_INLINE void run_stages(const Chunk& chunk, Index done, Index count) {
    const std::int64_t time = chunk.time + done;
    float* out = chunk.out != nullptr ? chunk.out + done : nullptr;
    const Index buffered = chunk.buffered > done ? chunk.buffered - done : 0;
    repeat<End - First>([&](auto number) FF_INLINE_LAMBDA {
      constexpr int kStage = First + decltype(number)::value;
      const Index head = SpecOf<kStage>::in == 0 && buffered < count ? buffered : count;
      if (head > 0) run_stage<kStage>(time, time, head, nullptr, out);
      if (head < count)
        run_stage<kStage>(time, time + head, count - head, chunk.in + done + head,
                          out != nullptr ? out + head : nullptr);
    });
  }

  template <int First, int... Number>
  __attribute__((noinline)) void run_in_one_loop(std::integer_sequence<int, Number...> /*stages*/,
                                                 std::int64_t time, const float* in, float* out,
                                                 Index count) {
    take_turns(
        count / kTurn,
        Turns<KernelOf<First + Number>, (kTurn >> Program::signals[First + Number + 1].shift)>(
            ports<First + Number>(time, time, in, out))...);
  }

  // The run that begins with stage First, and then the others.
  template <int First>
  FF_INLINE void run_from(const Chunk& chunk) {
    constexpr int kEnd = end_of_run(First), kPiece = kEnd - First > 1 ? Program::piece : kChunk;
    if constexpr (kPiece == kChunk && !shares_loop(First, kEnd)) {
      run_stages<First, kEnd>(chunk, 0, chunk.count);
    } else {
      for (Index done = 0; done < chunk.count;) {
        if (done > 0) signals.template move_short_histories<First + 1, kEnd - 1>(chunk.time + done);
        const Index room = kPiece - ((chunk.time + done) & (kPiece - 1)), left = chunk.count - done;
        done += run_piece<First, kEnd>(chunk, done, left < room ? left : room);
      }
    }
    if constexpr (kEnd < kStages) run_from<kEnd>(chunk);
  }

  // Returns how many of the samples it has done.
  template <int First, int End>
  FF_INLINE Index run_piece(const Chunk& chunk, Index done, Index count) {
    if constexpr (shares_loop(First, End)) {
      const std::int64_t time = chunk.time + done;
      const bool is_direct = done >= chunk.buffered;
      // A turn reads either the buffer or the caller's memory.
      if ((time & (kTurn - 1)) == 0 && count >= kTurn &&
          (is_direct || chunk.buffered == chunk.count || !reads_input(First, End))) {
        run_in_one_loop<First>(std::make_integer_sequence<int, End - First>(), time,
                               is_direct ? chunk.in + done : nullptr,
                               chunk.out != nullptr ? chunk.out + done : nullptr, count & -kTurn);
        return count & -kTurn;
      }
      if (const Index to_turn = kTurn - (time & (kTurn - 1)); count >= to_turn + kTurn)
        count = to_turn;
    }
    run_stages<First, End>(chunk, done, count);
    return count;
  }
};

}  // namespace ff::kernels
