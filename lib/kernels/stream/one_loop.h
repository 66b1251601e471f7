// Several stages in one loop. Alone, a stage that streams through the second-level cache waits for
// it, while the next one leaves it idle.
#pragma once

#include "kernels/stream/cursor.h"

namespace ff::kernels {

// Where a stage reads and writes.
struct Ports {
  const float *in, *addend;
  float* out;
};

// A kernel that computes Count outputs in each turn of a loop.
template <class Kernel, int Count>
class Turns {
 public:
  FF_INLINE explicit Turns(const Ports& ports) : ports_(ports), cursor_(ports.in) {}

  FF_INLINE void take() {
    step_cursor<Kernel, Count / kLanes>(cursor_, ports_.in, ports_.addend, ports_.out, 0);
    ports_.in += Count * Kernel::kDown / Kernel::kUp, ports_.out += Count;
    if constexpr (Kernel::kAdds) ports_.addend += Count;
  }

 private:
  Ports ports_;
  typename Kernel::Cursor cursor_;
};

// The same for a cursor whose step has two halves. A turn ends the step that the one before began,
// so that fewer operations wait in the core at a time. The last turn must only end().
template <class Kernel, int Count>
class SplitTurns {
 public:
  FF_INLINE explicit SplitTurns(const Ports& ports)
      : ports_(ports), cursor_(ports.in), begun_(cursor_.template begin<kVectors>(ports.in)) {}

  FF_INLINE void end() { cursor_.end(begun_, nullptr, ports_.out); }

  FF_INLINE void take() {
    end();
    ports_.in += Count * Kernel::kDown / Kernel::kUp, ports_.out += Count;
    begun_ = cursor_.template begin<kVectors>(ports_.in);
  }

 private:
  static constexpr int kVectors = Count / kLanes;

  Ports ports_;
  typename Kernel::Cursor cursor_;
  decltype(cursor_.template begin<kVectors>(nullptr)) begun_;
};

// Each of the Turns, `count` times over. Each is a turn behind the one before, whose results have
// then arrived.
template <class... Each>
FF_INLINE void take_turns(Index count, Each... each) {
  _Pragma("GCC unroll 1") for (Index turn = 0; turn < count + Index(sizeof...(Each)) - 1; ++turn) {
    auto own = std::size_t(turn);
    ((own-- < std::size_t(count) ? each.take() : void()), ...);
  }
}

// Decimates `taken` samples while it interpolates `given` others, both whole vectors at the low
// rate. The output may be input that lies behind the decimator's history.
template <class First, class Last>
__attribute__((noinline)) void run_both_ends(const Ports& down, Index taken, const Ports& up,
                                             Index given) {
  constexpr bool kSplits = First::kByPhases && Last::kByPhases;
  constexpr int kFactor = First::kDown,
                kTurn = kSplits ? 4 * kLanes : First::Cursor::kTile * kLanes * kFactor;
  const Index both = (taken < given ? taken : given) & -kTurn, low = both / kFactor;
  if (both > 0) {
    std::conditional_t<kSplits, SplitTurns<First, kTurn / kFactor>, Turns<First, kTurn / kFactor>>
        first(down);
    std::conditional_t<kSplits, SplitTurns<Last, kTurn>, Turns<Last, kTurn>> last(up);
    for (Index turns = both / kTurn - (kSplits ? 1 : 0); turns > 0; --turns)
      first.take(), last.take();
    if constexpr (kSplits) first.end(), last.end();
  }
  if (taken > both) First::run(down.in + both, nullptr, down.out + low, taken / kFactor - low);
  if (given > both) Last::run(up.in + low, nullptr, up.out + both, given - both);
}

}  // namespace ff::kernels
