// Several stages in one loop. Alone, a stage that streams through the second-level cache waits for
// it, while the next one leaves it idle.
#pragma once

#include "kernels/stream/cursor.h"

namespace ff::kernels {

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
  constexpr bool kByPhases = First::kByPhases && Last::kByPhases,
                 kSplits = kByPhases || kLanes == 8;
  constexpr int kFactor = First::kDown,
                kTurn = kByPhases ? 4 * kLanes : First::Cursor::kTile * kLanes * kFactor;
  const Index both = (taken < given ? taken : given) & -kTurn, low = both / kFactor;
  if (both > 0) {
    Turns<First, kTurn / kFactor, kSplits> first(down);
    Turns<Last, kTurn, kByPhases> last(up);
    for (Index turns = both / kTurn - (kSplits ? 1 : 0); turns > 0; --turns)
      first.take(), last.take();
    if constexpr (kSplits) first.take_last(), last.take_last();
  }
  if (taken > both) First::run(down.in + both, nullptr, down.out + low, taken / kFactor - low);
  if (given > both) Last::run(up.in + low, nullptr, up.out + both, given - both);
}

}  // namespace ff::kernels
