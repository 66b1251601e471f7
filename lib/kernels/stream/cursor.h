// A cursor is a kernel in the middle of a loop: it holds its weights and its recent past in
// registers. It is made where its input begins, and step<Vectors>(in, addend, out) then computes
// the next vectors of outputs, at most kTile at a time. Some can also take a step in two halves,
// end(begin<Vectors>(in), addend, out).
#pragma once

#include "kernels/simd/accumulate.h"

namespace ff::kernels {

// Count constant weights: taps if Spread is 1, or else vectors. If it Holds them, they stay in
// registers, whereas the compiler would load a constant again for each use.
template <int Count, int Spread, bool Holds>
class LoopWeights {
 public:
  FF_INLINE explicit LoopWeights(const float* values) : values_(values) {
    FF_UNROLL
    for (int c = 0; c < kHeld; ++c) held_[c] = pinned(read(values, c));
  }

  // A function that gives weight c, for one step.
  FF_INLINE auto of_step() const {
    return [this, values = Holds ? values_ : opaque(values_)](int c)
               FF_INLINE_LAMBDA { return Holds ? held_[c] : read(values, c); };
  }

 private:
  static constexpr int kHeld = Holds ? Count : 0;

  static FF_INLINE Vec read(const float* values, int c) {
    return Spread == 1 ? splat(values[c]) : load(values + c * Spread);
  }

  const float* values_;
  Vec held_[larger(kHeld, 1)] = {};
};

// The next Vectors of a kernel's outputs, from `at` on.
template <class Kernel, int Vectors, class Cursor>
FF_INLINE void step_cursor(Cursor& cursor, const float* in, const float* addend, float* out,
                           Index at) {
  constexpr int kTile = smaller(Vectors, Cursor::kTile);
  in += at * Kernel::kDown >> __builtin_ctz(Kernel::kUp);
  FF_UNROLL
  for (int i = 0; i < Vectors * kLanes; i += kTile * kLanes) {
    cursor.template step<kTile>(in + i * Kernel::kDown / Kernel::kUp,
                                Kernel::kAdds ? addend + at + i : nullptr, out + at + i);
  }
}

// Whole tiles, and then steps of Least vectors. Returns how many outputs that made, which is less
// than `count` only if a step is longer than the kernel's granule.
template <class Kernel, int Least = Kernel::kGranule / kLanes>
FF_INLINE Index run_cursor(const float* in, const float* addend, float* out, Index count) {
  constexpr int kTile = Kernel::Cursor::kTile;
  typename Kernel::Cursor cursor(in);
  Index at = 0;
  for (; count - at > kTile * kLanes - Kernel::kGranule; at += kTile * kLanes)
    step_cursor<Kernel, kTile>(cursor, in, addend, out, at);
  if constexpr (Least < kTile) {
    for (; count - at > Least * kLanes - Kernel::kGranule; at += Least * kLanes)
      step_cursor<Kernel, Least>(cursor, in, addend, out, at);
  }
  return at;
}

}  // namespace ff::kernels
