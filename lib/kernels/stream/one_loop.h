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

// Each of the Turns in their order, `count` times over.
template <class... Each>
FF_INLINE void take_turns(Index count, Each... each) {
  for (; count > 0; --count) (each.take(), ...);
}

// Decimates `taken` samples while it interpolates `given` others, both whole vectors at the low
// rate. The output may be input that lies behind the decimator's history.
template <class First, class Last>
__attribute__((noinline)) void run_both_ends(const Ports& down, Index taken, const Ports& up,
                                             Index given) {
  constexpr int kFactor = First::kDown, kLow = First::Cursor::kTile * kLanes,
                kTurn = kLow * kFactor;
  const Index both = (taken < given ? taken : given) & -kTurn, low = both / kFactor;
  if (both > 0) take_turns(both / kTurn, Turns<First, kLow>(down), Turns<Last, kTurn>(up));
  if (taken > both) First::run(down.in + both, nullptr, down.out + low, taken / kFactor - low);
  if (given > both) Last::run(up.in + low, nullptr, up.out + both, given - both);
}

}  // namespace ff::kernels
