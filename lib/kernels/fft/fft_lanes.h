// The first four levels of a 1D transform, which deal its 16 nodes out to the lanes. From there on
// each lane is a transform of its own, and nothing is shuffled.
//
// Node n goes to lane n % kLanes of part n / kLanes. The first two levels swap blocks of four lanes
// between vectors, and the next two swap lanes within blocks: shuffles that every CPU has.
#pragma once

#include "kernels/fft/fft_butterflies.h"

namespace ff::kernels::fft {

constexpr int kLaneBlocks = kLanes / 4, kParts = 16 / kLanes;

// The copy is written out, since g++ would compile its own for the plainest CPU.
struct Twiddles {
  Twiddles() = default;
  FF_INLINE Twiddles(const Twiddles& other)
      : outer(other.outer), inner(other.inner), both(other.both) {}

  Complex outer, inner, both;
};

// The roots w, which serve every size up to the one that they were made for. Below the first four
// levels, part p is node kParts + p, and node n has the halves 2n and 2n + 1.
class Roots {
 public:
  bool create(int vectors) {
    if (!first_halves_.create(vectors / 2)) return false;
    for (int lane = 0; lane < kLanes; ++lane) {
      set(of_samples_, lane, angle(1, 0));
      for (int part = 0; part < kParts; ++part) {
        const int top = part * kLanes + lane;
        set(of_lanes_[part], lane, angle(3, top / 4 * 2));
        set(of_parts_[part], lane, angle(4, top));
      }
    }
    // A node's angle is the sum of its lane's share and its path's, so few of them need a sine.
    for (int depth = 1; kParts << depth < vectors; ++depth) {
      double lane_cos[16], lane_sin[16];
      for (int top = 0; top < 16; ++top) {
        const double share = angle(4 + depth, top << depth);
        lane_cos[top] = __builtin_cos(share), lane_sin[top] = __builtin_sin(share);
      }
      for (int path = 0; path < 1 << depth; path += 2) {
        const double share = angle(depth, path) - angle(depth, 0);
        const double cos = __builtin_cos(share), sin = __builtin_sin(share);
        for (int top = 0; top < 16; ++top) {
          Complex& root = first_halves_[(((kParts + top / kLanes) << depth) + path) / 2];
          root.re[top % kLanes] = float(lane_cos[top] * cos - lane_sin[top] * sin);
          root.im[top % kLanes] = float(lane_sin[top] * cos + lane_cos[top] * sin);
        }
      }
    }
    return true;
  }

  FF_INLINE const Twiddles& of_samples() const { return of_samples_; }
  FF_INLINE const Twiddles& of_lanes(int part) const { return of_lanes_[part]; }
  FF_INLINE const Complex& of_part(int part) const { return of_parts_[part]; }
  FF_INLINE const Complex& of_first_half(int node) const { return first_halves_[node]; }
  FF_INLINE Complex of(int node) const {
    if (node < 2 * kParts) return of_part(node - kParts);
    const Complex& even = of_first_half(node >> 1);
    return (node & 1) != 0 ? Complex{-even.im, even.re} : even;
  }

 private:
  static constexpr double kPi = 3.14159265358979323846;

  static double angle(int level, int node) {
    double angle = kPi / 4;
    while (level-- > 0) angle = (angle + ((node >> level) & 1) * kPi) / 2;
    return angle;
  }
  static void set(Complex& root, int lane, double angle) {
    root.re[lane] = float(__builtin_cos(angle)), root.im[lane] = float(__builtin_sin(angle));
  }
  static void set(Twiddles& roots, int lane, double inner) {
    set(roots.outer, lane, 2 * inner), set(roots.inner, lane, inner);
    set(roots.both, lane, 3 * inner);
  }

  Twiddles of_samples_, of_lanes_[kParts];
  Complex of_parts_[kParts];
  Array<Complex> first_halves_;
};

// The roots for the next one, two or three levels from a node, and those levels on its vectors.
template <int Levels>
class NodeLevels {
 public:
  static constexpr int kCount = 1 << Levels;

  FF_INLINE NodeLevels(const Roots& roots, int node) : outer_(roots.of(node)) {
    if constexpr (Levels > 1) inner_ = roots.of_first_half(node), both_ = times(outer_, inner_);
    if constexpr (Levels > 2)
      last_[0] = roots.of_first_half(2 * node), last_[1] = roots.of_first_half(2 * node + 1);
  }

  template <bool Back>
  FF_INLINE void run(Complex (&v)[kCount]) const {
    if constexpr (Levels == 1) {
      Back ? merge(v[0], v[1], outer_) : split(v[0], v[1], outer_);
    } else {
      constexpr int kApart = kCount / 4;
      if constexpr (Levels == 3 && Back) third_level<Back>(v);
      FF_UNROLL
      for (int k = 0; k < kApart; ++k) {
        radix4<Back>(v[k], v[k + kApart], v[k + 2 * kApart], v[k + 3 * kApart], outer_, inner_,
                     both_);
      }
      if constexpr (Levels == 3 && !Back) third_level<Back>(v);
    }
  }

 private:
  template <bool Back>
  FF_INLINE void third_level(Complex* v) const {
    FF_UNROLL
    for (int k = 0; k < 2; ++k, v += 4) {
      Back ? merge(v[0], v[1], last_[k]) : split(v[0], v[1], last_[k]);
      Back ? merge_turned(v[2], v[3], last_[k]) : split_turned(v[2], v[3], last_[k]);
    }
  }

  Complex outer_, inner_, both_, last_[2];
};

// Every second unit of a and then of b, within each run of Units units.
template <int Unit, int Units, int Odd>
struct EverySecond {
  static constexpr int source(int lane) {
    const int unit = lane / Unit % Units, from = 2 * unit + Odd;
    return lane + (from % Units - unit) * Unit + from / Units * kLanes;
  }
};

// Unit j of vector i becomes unit i of vector j.
template <int Unit, int Units>
FF_INLINE void transpose(Complex* v) {
  const auto pick = [&](auto odd, const Complex& a, const Complex& b) FF_INLINE_LAMBDA {
    using Pattern = EverySecond<Unit, Units, decltype(odd)::value>;
    // Pinned, or clang would join a shuffle and a sum into a slow horizontal addition.
    return held({shuffle<Pattern>(a.re, b.re), shuffle<Pattern>(a.im, b.im)});
  };
  constexpr Constant<0> kEven;
  constexpr Constant<1> kOdd;
  if constexpr (Units == 2) {
    const Complex first = pick(kEven, v[0], v[1]);
    v[1] = pick(kOdd, v[0], v[1]), v[0] = first;
  } else if constexpr (Units == 4) {
    const Complex even[] = {pick(kEven, v[0], v[1]), pick(kEven, v[2], v[3])};
    const Complex odd[] = {pick(kOdd, v[0], v[1]), pick(kOdd, v[2], v[3])};
    v[0] = pick(kEven, even[0], even[1]), v[2] = pick(kOdd, even[0], even[1]);
    v[1] = pick(kEven, odd[0], odd[1]), v[3] = pick(kOdd, odd[0], odd[1]);
  }
}

// Levels 0 and 1, on vectors a quarter of the whole apart. Vector k comes out as block
// k % kLaneBlocks of their samples, for part k / kLaneBlocks.
template <bool Back>
FF_INLINE void sample_levels(Complex (&v)[4], const Twiddles& roots) {
  if constexpr (!Back) radix4<false>(v[0], v[1], v[2], v[3], roots.outer, roots.inner, roots.both);
  FF_UNROLL
  for (int k = 0; k < 4; k += kLaneBlocks) transpose<4, kLaneBlocks>(v + k);
  if constexpr (Back) radix4<true>(v[0], v[1], v[2], v[3], roots.outer, roots.inner, roots.both);
}

// Levels 2 and 3, on blocks a quarter of their part apart. They come out as neighbouring samples.
template <bool Back>
FF_INLINE void lane_levels(Complex* v, const Twiddles& roots) {
  if constexpr (!Back) radix4<false>(v[0], v[1], v[2], v[3], roots.outer, roots.inner, roots.both);
  transpose<1, 4>(v);
  if constexpr (Back) radix4<true>(v[0], v[1], v[2], v[3], roots.outer, roots.inner, roots.both);
}

// Where a block waits for lane_levels(), beside the three that it will meet, in a part of 2^bits.
constexpr int block_place(int block, int bits) {
  return (block << 2 | block >> (bits - 2)) & ((1 << bits) - 1);
}

}  // namespace ff::kernels::fft
