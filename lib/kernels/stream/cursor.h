// A cursor is a kernel in the middle of a loop: it holds its weights and its recent past in
// registers. It is made where its input begins, and step<Vectors>(in, addend, out) then computes
// the next vectors of outputs, at most kTile at a time. Some can also take a step in two halves,
// end(begin<Vectors>(in), addend, out).
#pragma once

#include "kernels/simd/accumulate.h"
#include "kernels/simd/sizes.h"

namespace ff::kernels {

// Count constant weights: taps if Spread is 1, or else vectors. If it Holds them, they stay in
// registers, whereas the compiler would load a constant again for each use.
template <int Count, int Spread, bool Holds>
class LoopWeights {
 public:
  FF_INLINE explicit LoopWeights(const float* values) : values_(values) {
    if constexpr (Holds && kRegisters == 16) values = opaque(values);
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

// Where a stage reads and writes.
struct Ports {
  const float *in, *addend;
  float* out;
};

// A kernel that computes Count outputs in each turn of a loop. If it Splits its steps, a turn ends
// the step that the one before began, so that fewer operations wait in the core at a time. The
// last turn must then be taken as such.
template <class Kernel, int Count, bool Splits = false>
class Turns {
 public:
  FF_INLINE explicit Turns(const Ports& ports)
      : ports_(ports), cursor_(ports.in), begun_(begin(cursor_, ports.in)) {}

  FF_INLINE void take() {
    const float* next = ports_.in + Count * Kernel::kDown / Kernel::kUp;
    if constexpr (kRegisters == 16) {
      const auto begun = begin(cursor_, next);
      take_last(), begun_ = begun;
    } else {
      take_last(), begun_ = begin(cursor_, next);
    }
    ports_.in = next, ports_.out += Count;
    if constexpr (Kernel::kAdds) ports_.addend += Count;
  }

  FF_INLINE void take_last() {
    if constexpr (Splits) {
      cursor_.end(begun_, ports_.addend, ports_.out);
    } else {
      // Sixteen registers cannot keep a cursor while another kernel has its turn.
      if constexpr (kRegisters == 16) cursor_ = Cursor(ports_.in);
      step_cursor<Kernel, Count / kLanes>(cursor_, ports_.in, ports_.addend, ports_.out, 0);
    }
  }

 private:
  using Cursor = typename Kernel::Cursor;

  static FF_INLINE auto begin([[maybe_unused]] Cursor& cursor, const float* in) {
    if constexpr (Splits) {
      return cursor.template begin<Count / kLanes>(in);
    } else {
      return in;
    }
  }

  Ports ports_;
  Cursor cursor_;
  decltype(begin(cursor_, nullptr)) begun_;
};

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
