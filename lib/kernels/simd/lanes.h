// Moves between lanes, each built from the shuffles that are cheap at this vector width.
#pragma once

#include "kernels/simd/simd.h"

namespace ff::kernels {

template <int First>
struct Consecutive {
  static constexpr int source(int lane) { return First + lane; }
};

// Lanes First to First + kLanes - 1 of a followed by b.
template <int First>
FF_INLINE Vec slide(Vec a, Vec b) {
  if constexpr (First == 0) {
    return a;
  } else if constexpr (First == kLanes) {
    return b;
#if FF_X86_LANES == 16 && !defined(__clang__)
  } else if constexpr (kLanes == 16) {
    return Vec(__builtin_ia32_alignd512_mask(IntVec(b), IntVec(a), First, IntVec{}, -1));
#elif FF_X86_LANES == 8 && !defined(__clang__)
  } else if constexpr (First != 4) {
    using Bytes = long long __attribute__((vector_size(32)));
    const Vec middle = shuffle<Consecutive<4>>(a, b), low = First < 4 ? a : middle;
    const Vec high = First < 4 ? middle : b;
    return Vec(__builtin_ia32_palignr256(Bytes(high), Bytes(low), First % 4 * 32));
#endif
  } else {
    return shuffle<Consecutive<First>>(a, b);
  }
}

// Delays consecutive vectors by a few lanes. `before` is the one before them, and becomes their
// last.
template <int Lanes, int Count>
FF_INLINE void delay(Vec (&values)[Count], Vec& before) {
  FF_UNROLL
  for (int i = 0; i < Count; ++i) {
    const Vec own = values[i];
    values[i] = slide<kLanes - Lanes>(before, own), before = own;
  }
}

// For pick_lanes, to slide by a number of lanes that is known only at run time.
FF_INLINE IntVec lanes_from(int first) {
  static constexpr int kNumbers[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  IntVec lanes;
  std::memcpy(&lanes, kNumbers, sizeof lanes);
  return lanes + first;
}

// Those lanes of a followed by b. Only AVX-512 has an instruction for it.
FF_INLINE Vec pick_lanes(Vec a, Vec b, IntVec lanes) {
#if FF_X86_LANES == 16
  asm("vpermt2ps {%2, %1, %0|%0, %1, %2}" : "+v"(a) : "v"(lanes), "v"(b));
  return a;
#else
  Vec picked = {};
  for (int i = 0; i < kLanes; ++i) picked[i] = (lanes[i] < kLanes ? a : b)[lanes[i] % kLanes];
  return picked;
#endif
}

// The vector at from - Back. If it Slides, it is made of the two aligned vectors that it spans,
// given that `from` lies Skew floats after an aligned address.
template <int Back, int Skew, bool Slides>
FF_INLINE Vec window(const float* from) {
  constexpr int kPart = Slides ? (Skew - Back) & (kLanes - 1) : 0;
  if constexpr (kPart == 0) return load(from - Back);
  return slide<kPart>(load(from - Back - kPart), load(from - Back - kPart + kLanes));
}

// Runs of Apart lanes from a and from b in turn. g++ would pick a shuffle, which has fewer ports.
template <int Apart>
FF_INLINE Vec blend(Vec a, Vec b) {
#if FF_X86_LANES == 8
  static_assert(Apart == 2 || Apart == 4);
  return __builtin_ia32_blendps256(a, b, Apart == 4 ? 0xf0 : 0xcc);
#else
  return (lanes_from(0) & Apart) == 0 ? a : b;
#endif
}

// Lane i of the result is lane Pattern::source(i). Eight lanes are slow to cross their halves,
// unless the two only change places.
template <class Pattern>
FF_INLINE Vec permute(Vec a) {
  struct Blended {
    static constexpr int source(int lane) {
      return Pattern::source(lane) == lane ? lane : lane + kLanes;
    }
  };
  constexpr bool kSwaps = [] {
    int differences = 0;
    for (int lane = 0; lane < kLanes; ++lane) differences |= Pattern::source(lane) ^ lane;
    return kLanes == 8 && differences == 4;
  }();
  if constexpr (kSwaps) return shuffle<Blended>(a, pinned(slide<4>(a, a)));
  return shuffle<Pattern>(a, a);
}

// Stores the first Count lanes. A whole vector would often span two cache lines.
template <int Count>
FF_INLINE void store_first(float* to, Vec value) {
  if constexpr (Count >= kLanes) {
    store(to, value);
  } else {
    std::memcpy(to, &value, Count * sizeof(float));
  }
}

// Count floats, repeated across the vector. On x86 this takes a load and no shuffle.
template <int Count>
FF_INLINE Vec broadcast(const float* from) {
  Vec result;
  [[maybe_unused]] const auto& memory = *reinterpret_cast<const float(*)[Count]>(from);
  if constexpr (Count == 1) {
#if FF_X86_LANES == 8  // g++ may load the float first, and then needs a shuffle
    asm("vbroadcastss {%1, %0|%0, %1}" : "=x"(result) : "m"(memory));
#else
    result = splat(*from);
#endif
  } else if constexpr (Count == kLanes) {
    result = load(from);
  } else if constexpr (Count == 2) {
    using Pairs = std::uint64_t __attribute__((vector_size(4 * kLanes)));
    std::uint64_t pair = 0;
    std::memcpy(&pair, from, sizeof pair);
    result = Vec(pair | Pairs{});
#if FF_X86_LANES >= 8  // clang checks an asm's constraints even in a branch that it discards
  } else if constexpr (kLanes == 8) {
    asm("vbroadcastf128 {%1, %0|%0, %1}" : "=x"(result) : "m"(memory));
  } else if constexpr (Count == 4) {
    asm("vbroadcastf32x4 {%1, %0|%0, %1}" : "=v"(result) : "m"(memory));
  } else {
    asm("vbroadcastf64x4 {%1, %0|%0, %1}" : "=v"(result) : "m"(memory));
#endif
  }
  return result;
}

// Of a followed by b, every second lane.
template <int Odd>
struct Alternate {
  static constexpr int source(int lane) { return 2 * lane + Odd; }
};

// Takes lanes from a and from b in turn: in each block of Block lanes, from its first half or from
// its second.
template <int Block, int Half>
struct Zip {
  static constexpr int source(int lane) {
    return lane / Block * Block + Half * Block / 2 + lane % Block / 2 + lane % 2 * kLanes;
  }
};

// Deals half of a and of b to the blocks of four lanes, so that Zip<4> can finish within each.
template <int Half>
struct Deal {
  static constexpr int source(int lane) {
    return Half * kLanes / 2 + lane % 4 / 2 * kLanes / 4 + lane / 4 + lane % 2 * kLanes;
  }
};

// Of two vectors that hold one phase after another, each Length long, half the samples in order.
template <int Length, int Half>
struct InTurns {
  static constexpr int source(int lane) {
    constexpr int kPhases = 2 * kLanes / Length;
    return lane % kPhases * Length + (Half * kLanes + lane) / kPhases;
  }
};

// Deals the first half of a vector to the first halves of its blocks, so that Zip<4> can finish.
struct ToHalves {
  static constexpr int source(int lane) {
    return lane / 4 * 2 + lane % 2 + lane % 4 / 2 * kLanes / 2;
  }
};

// Undoes that.
struct FromHalves {
  static constexpr int source(int lane) {
    return lane / (kLanes / 2) * 2 + lane % 2 + lane % (kLanes / 2) / 2 * 4;
  }
};

// Turns phases of Length samples into the samples in order: two vectors, or four whole ones.
template <int Length, int Count>
FF_INLINE void interleave(Vec (&v)[Count]) {
  if constexpr (Count == 2 && Length == kLanes && kIsZen) {
    const Vec a = pinned(shuffle<ToHalves>(v[0], v[0])), b = pinned(shuffle<ToHalves>(v[1], v[1]));
    v[0] = shuffle<Zip<4, 0>>(a, b), v[1] = shuffle<Zip<4, 1>>(a, b);
  } else if constexpr (Count == 2) {
    const Vec first = shuffle<InTurns<Length, 0>>(v[0], v[1]);
    v[1] = shuffle<InTurns<Length, 1>>(v[0], v[1]);
    v[0] = first;
  } else {
    const Vec even[] = {shuffle<Deal<0>>(v[0], v[2]), shuffle<Deal<1>>(v[0], v[2])};
    const Vec odd[] = {shuffle<Deal<0>>(v[1], v[3]), shuffle<Deal<1>>(v[1], v[3])};
    FF_UNROLL
    for (int half = 0; half < 2; ++half) {
      v[2 * half] = shuffle<Zip<4, 0>>(even[half], odd[half]);
      v[2 * half + 1] = shuffle<Zip<4, 1>>(even[half], odd[half]);
    }
  }
}

// Coefficient vectors, worked out when the file is compiled.
template <int Count>
struct VectorTable {
  alignas(64) float values[Count * kLanes] = {};

  template <class Weight>
  constexpr explicit VectorTable(Weight weight) {
    for (int i = 0; i < Count * kLanes; ++i) values[i] = weight(i / kLanes, i % kLanes);
  }
};

// Zero outside the taps.
template <class Spec>
constexpr float tap_or_zero(int index) {
  return index >= 0 && index < length(Spec::taps) ? Spec::taps[index] : 0;
}

// After `pad` zeros, and to within what the largest tap would lose in rounding.
template <class Spec>
constexpr bool is_symmetric(int pad = 0) {
  const int last = length(Spec::taps) - 1;
  float peak = 0, skew = 0;
  for (int j = -pad; j <= last; ++j) {
    const float tap = tap_or_zero<Spec>(j), difference = tap - tap_or_zero<Spec>(last - pad - j);
    peak = tap > peak ? tap : -tap > peak ? -tap : peak;
    skew = difference > skew ? difference : skew;
  }
  return skew <= peak * 0x1p-26F;
}

}  // namespace ff::kernels
