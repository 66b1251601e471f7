// The passes of an FFT that serves convolution alone, and so never reorders anything.
//
// N real samples are a polynomial modulo x^N + 1. With the second half as the imaginary part of the
// first, they are a complex one modulo x^(N/2) - i. Each level splits a remainder modulo x^2m - w^2
// into those modulo x^m - w and x^m + w. The first levels also deal the remainders out to the
// lanes; from there on each lane is a transform of its own, and nothing is shuffled.
#pragma once

#include "kernels/fft/fft_array.h"
#include "kernels/simd/simd.h"

namespace ff::kernels::fft {

constexpr int kLaneLevels = log2_of(kLanes);
// These levels move groups of four lanes, and the last two move lanes within a group: the shuffles
// that every instruction set has.
constexpr int kGroupLevels = kLaneLevels - 2;

// Its copies are written out: unless it tunes for a known CPU, g++ copies a plain struct 16 bytes
// at a time, through memory.
struct Complex {
  Complex() = default;
  FF_INLINE Complex(Vec real, Vec imaginary) : re(real), im(imaginary) {}
  FF_INLINE Complex(const Complex& other) : re(other.re), im(other.im) {}
  FF_INLINE Complex& operator=(const Complex& other) {
    re = other.re, im = other.im;
    return *this;
  }

  Vec re, im;
};

FF_INLINE Complex times(const Complex& a, const Complex& b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

FF_INLINE void add_product(Complex& sum, const Complex& a, const Complex& b) {
  sum = {sum.re + a.re * b.re - a.im * b.im, sum.im + a.re * b.im + a.im * b.re};
}

// With eight lanes, clang starts more butterflies than the registers hold, and joins shuffles and
// sums into slow horizontal additions. This makes it finish one step before the next.
FF_INLINE void settle([[maybe_unused]] Complex& a, [[maybe_unused]] Complex& b) {
#if defined(__clang__) && FF_X86_LANES == 8
  asm volatile("" : "+v"(a.re), "+v"(a.im), "+v"(b.re), "+v"(b.im));
#endif
}

// (a, b) becomes (a + wb, a - wb). `Turned` uses iw, which is the root of a node's sibling.
template <bool Turned = false>
FF_INLINE void split(Complex& a, Complex& b, const Complex& w) {
  const Complex t = times(b, w);
  b = Turned ? Complex{a.re + t.im, a.im - t.re} : Complex{a.re - t.re, a.im - t.im};
  a = Turned ? Complex{a.re - t.im, a.im + t.re} : Complex{a.re + t.re, a.im + t.im};
  settle(a, b);
}

// Undoes split, but for a factor of 2.
template <bool Turned = false>
FF_INLINE void merge(Complex& a, Complex& b, const Complex& w) {
  const Complex d = Turned ? Complex{a.im - b.im, b.re - a.re} : Complex{a.re - b.re, a.im - b.im};
  a = {a.re + b.re, a.im + b.im};
  b = {d.re * w.re + d.im * w.im, d.im * w.re - d.re * w.im};
  settle(a, b);
}

// The roots w, which serve every size up to the one that they were made for.
class Roots {
 public:
  bool create(int vectors) {
    if (!table_.create(kLaneLevels + vectors / 2)) return false;
    for (int lane = 0; lane < kLanes; ++lane) {
      for (int level = 0; level < kLaneLevels; ++level) {
        const int inner = larger(level - kGroupLevels, 0);
        const int node = ((lane / 4) << inner) + lane % (1 << inner);
        set(level, lane, angle(level, node % (1 << level)));
      }
      set(kLaneLevels, lane, angle(kLaneLevels, lane) - kPi / 2);
      for (int depth = 1; 1 << depth < vectors; ++depth)
        for (int block = 0; block < 1 << depth; block += 2)
          set(kLaneLevels + ((1 << depth) + block) / 2, lane,
              angle(kLaneLevels + depth, (lane << depth) + block));
    }
    return true;
  }

  FF_INLINE const Complex* of_lane_levels() const { return table_.data(); }
  // Below the lane levels, node 1 is the whole and node n has the halves 2n and 2n + 1.
  FF_INLINE const Complex& of_first_half(int node) const { return table_[kLaneLevels + node]; }
  FF_INLINE Complex of(int node) const {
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
  void set(int index, int lane, double angle) {
    table_[index].re[lane] = float(__builtin_cos(angle));
    table_[index].im[lane] = float(__builtin_sin(angle));
  }

  Array<Complex> table_;
};

// Interleaves one half of two vectors, or (`Back`) takes every other unit of the two.
template <int Level, bool Back, int Half>
struct Deal {
  static constexpr int source(int lane) {
    constexpr int kUnit = Level < kGroupLevels ? 4 : 1;
    constexpr int kUnits = Level < kGroupLevels ? kLanes / 4 : 4;
    const int unit = lane / kUnit % kUnits;
    const int from = Back ? 2 * unit + Half : unit % 2 * kUnits + Half * kUnits / 2 + unit / 2;
    return lane + (from % kUnits - unit) * kUnit + from / kUnits * kLanes;
  }
};

template <int Level, bool Back>
FF_INLINE void deal(Complex& a, Complex& b) {
  using Low = Deal<Level, Back, 0>;
  using High = Deal<Level, Back, 1>;
  const Complex low = {shuffle<Low>(a.re, b.re), shuffle<Low>(a.im, b.im)};
  b = {shuffle<High>(a.re, b.re), shuffle<High>(a.im, b.im)};
  a = low;
  settle(a, b);
}

template <int Level, bool Back>
FF_INLINE void lane_level(Complex& a, Complex& b, const Complex* roots) {
  if constexpr (!Back) split(a, b, roots[Level]);
  deal<Level, Back>(a, b);
  if constexpr (Back) merge(a, b, roots[Level]);
}

// Levels `Level` and the next, on four vectors a quarter of the whole apart; they come out as
// neighbours.
template <int Level>
FF_INLINE void split_lanes(Complex a, Complex b, Complex c, Complex d, const Complex* roots,
                           Complex* out) {
  lane_level<Level, false>(a, c, roots);
  lane_level<Level, false>(b, d, roots);
  lane_level<Level + 1, false>(a, b, roots);
  lane_level<Level + 1, false>(c, d, roots);
  out[0] = a, out[1] = b, out[2] = c, out[3] = d;
}

template <int Level>
FF_INLINE void merge_lanes(Complex& a, Complex& b, Complex& c, Complex& d, const Complex* roots,
                           const Complex* in) {
  a = in[0], b = in[1], c = in[2], d = in[3];
  lane_level<Level + 1, true>(a, b, roots);
  lane_level<Level + 1, true>(c, d, roots);
  lane_level<Level, true>(a, c, roots);
  lane_level<Level, true>(b, d, roots);
}

// All lane levels, from `Count` vectors of samples that lie `step` floats apart.
template <int Count>
FF_INLINE void from_samples(const float* re, const float* im, Index step, const Complex* roots,
                            Complex* out) {
  constexpr int kQuarter = Count / 4;
  const auto in = [&](int k) FF_INLINE_LAMBDA {
    return Complex{load(re + k * step), load(im + k * step)};
  };
  Complex v[Count];
  if constexpr (kGroupLevels == 2) {
    FF_UNROLL
    for (int k = 0; k < kQuarter; ++k)
      split_lanes<0>(in(k), in(k + kQuarter), in(k + 2 * kQuarter), in(k + 3 * kQuarter), roots,
                     v + 4 * k);
  } else {
    FF_UNROLL
    for (int k = 0; k < Count; k += 2) {
      v[k] = in(kGroupLevels == 1 ? k / 2 : k);
      v[k + 1] = in(kGroupLevels == 1 ? (k + Count) / 2 : k + 1);
      if constexpr (kGroupLevels == 1) lane_level<0, false>(v[k], v[k + 1], roots);
    }
  }
  FF_UNROLL
  for (int k = 0; k < kQuarter; ++k)
    split_lanes<kGroupLevels>(v[k], v[k + kQuarter], v[k + 2 * kQuarter], v[k + 3 * kQuarter],
                              roots, out + 4 * k);
}

// The way back: `take(k, samples)` is given each of the vectors.
template <int Count, class Take>
FF_INLINE void to_samples(const Complex* in, const Complex* roots, const Take& take) {
  constexpr int kQuarter = Count / 4;
  Complex v[Count];
  FF_UNROLL
  for (int k = 0; k < kQuarter; ++k)
    merge_lanes<kGroupLevels>(v[k], v[k + kQuarter], v[k + 2 * kQuarter], v[k + 3 * kQuarter],
                              roots, in + 4 * k);
  if constexpr (kGroupLevels == 2) {
    FF_UNROLL
    for (int k = 0; k < kQuarter; ++k) {
      Complex a, b, c, d;
      merge_lanes<0>(a, b, c, d, roots, v + 4 * k);
      take(k, a), take(k + kQuarter, b), take(k + 2 * kQuarter, c), take(k + 3 * kQuarter, d);
    }
  } else {
    FF_UNROLL
    for (int k = 0; k < Count; k += 2) {
      if constexpr (kGroupLevels == 1) lane_level<0, true>(v[k], v[k + 1], roots);
      take(kGroupLevels == 1 ? k / 2 : k, v[k]);
      take(kGroupLevels == 1 ? (k + Count) / 2 : k + 1, v[k + 1]);
    }
  }
}

// Two levels: the roots of a node and of its first half.
template <bool Back, bool Turned = false>
FF_INLINE void radix4(Complex& a, Complex& b, Complex& c, Complex& d, const Complex& outer,
                      const Complex& inner) {
  if constexpr (Back) {
    merge(a, b, inner), merge<true>(c, d, inner);
    merge<Turned>(a, c, outer), merge<Turned>(b, d, outer);
  } else {
    split<Turned>(a, c, outer), split<Turned>(b, d, outer);
    split(a, b, inner), split<true>(c, d, inner);
  }
}

// All levels of a node of 4 or 8 vectors, in registers.
template <int Count, bool Back>
FF_INLINE void leaf(Complex* v, const Roots& roots, int node) {
  const Complex own = roots.of(node);
  const Complex& half = roots.of_first_half(node);
  if constexpr (Count == 4) {
    radix4<Back>(v[0], v[1], v[2], v[3], own, half);
  } else {
    if constexpr (!Back) {
      FF_UNROLL
      for (int k = 0; k < 4; ++k) split(v[k], v[k + 4], own);
    }
    radix4<Back>(v[0], v[1], v[2], v[3], half, roots.of_first_half(2 * node));
    radix4<Back, true>(v[4], v[5], v[6], v[7], half, roots.of_first_half(2 * node + 1));
    if constexpr (Back) {
      FF_UNROLL
      for (int k = 0; k < 4; ++k) merge(v[k], v[k + 4], own);
    }
  }
}

template <int Count>
FF_INLINE void copy_vectors(Complex* to, const Complex* from) {
  FF_UNROLL
  for (int k = 0; k < Count; ++k) to[k] = from[k];
}

}  // namespace ff::kernels::fft
