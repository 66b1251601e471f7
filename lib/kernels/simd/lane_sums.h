// Sums of groups of neighbouring lanes, left in whichever lanes they reach soonest.
#pragma once

#include "kernels/simd/lanes.h"

namespace ff::kernels {

// Count samples in one vector, of which lane i holds number Layout::sample(i). A short call hands
// them to its next stage like this, which is quicker than through memory. For that stage, sample 0
// is in[First].
template <class Layout, int Count, int First = 0>
struct Held {
  Vec lanes;

  // Group samples from From on, repeated. Near lanes are preferred, since they are cheaper to
  // reach.
  template <int Group, int From>
  struct Pick {
    static constexpr int source(int lane) {
      int best = lane;
      for (int distance = kLanes - 1; distance >= 0; --distance) {
        if (Layout::sample(lane ^ distance) == From + lane % Group) best = lane ^ distance;
      }
      return best;
    }
  };

  template <int Group, int At>
  FF_INLINE Vec broadcast(const float* in) const {
    if constexpr (At >= First && At + Group <= First + Count && Count <= 4) {
      return shuffle<Pick<Group, At - First>>(lanes, lanes);
    } else {
      return kernels::broadcast<Group>(in + At);
    }
  }

  FF_INLINE Vec in_order() const { return shuffle<Pick<Count, 0>>(lanes, lanes); }

  FF_INLINE Held stored(float* to) const {
    store_first<Count>(to, in_order());
    return *this;
  }

  template <int At>
  FF_INLINE Held<Layout, Count, At> at() const {
    return {lanes};
  }
};

struct NothingHeld {
  template <int Group, int At>
  static FF_INLINE Vec broadcast(const float* in) {
    return kernels::broadcast<Group>(in + At);
  }
  template <int At>
  static FF_INLINE NothingHeld at() {
    return {};
  }
};

// Half of a step that adds neighbours in two vectors and makes one. Levels 0 and 1 stay within
// blocks of four lanes, and the later ones move whole blocks.
template <int Level, int Odd>
struct Halving {
  static constexpr int source(int lane) {
    if (Level >= 2) return (lane / 4 * 2 + Odd) * 4 + lane % 4;
    return lane / 4 * 4 + lane % 2 * 2 + Odd + (lane % 4 < 2 ? 0 : kLanes);
  }
};

// The first of the values that such steps have added into a lane, counted across all the vectors.
constexpr int origin(int levels, int vector, int lane) {
  if (levels == 0) return vector * kLanes + lane;
  const int from = levels > 2 ? Halving<2, 0>::source(lane) : Halving<0, 0>::source(lane);
  return origin(levels - 1, 2 * vector + from / kLanes, from % kLanes);
}

// Asks for part(First) and those after it in order, so that few are alive at a time.
// add(level, even, odd) joins the two halves of a step.
template <int Levels, int First = 0, class Part, class Add>
FF_INLINE Vec halve(const Part& part, const Add& add) {
  if constexpr (Levels == 0) {
    return part(Constant<First>());
  } else {
    const Vec a = halve<Levels - 1, First>(part, add);
    const Vec b = halve<Levels - 1, First + (1 << (Levels - 1))>(part, add);
    return add(Levels - 1, shuffle<Halving<Levels - 1, 0>>(a, b),
               shuffle<Halving<Levels - 1, 1>>(a, b));
  }
}

// Once one vector is left, lanes add the lane whose origin differs in the bits of Flip.
template <int Levels, int Flip>
struct Partner {
  static constexpr int source(int lane) {
    int from = 0;
    while (origin(Levels, 0, from) != (origin(Levels, 0, lane) ^ Flip)) ++from;
    return from;
  }
};

template <int Levels, int Bit, int Group>
FF_INLINE Vec add_partners(Vec v) {
  if constexpr (Bit >= Group) {
    return v;
  } else if constexpr (Bit == 4 && Group == 16) {  // slow shuffles, so not one after the other
    return (v + shuffle<Partner<Levels, 4>>(v, v)) +
           (shuffle<Partner<Levels, 8>>(v, v) + shuffle<Partner<Levels, 12>>(v, v));
  } else {
    return add_partners<Levels, 2 * Bit, Group>(v + shuffle<Partner<Levels, Bit>>(v, v));
  }
}

template <int Levels, int Group>
struct SumLayout {
  static constexpr int sample(int lane) { return origin(Levels, 0, lane) / Group; }
};

// Sample i is the sum of values i Group to (i + 1) Group - 1 of the vectors laid end to end.
template <int Group, int Count, int Vectors>
FF_INLINE auto hold_sums(const Vec (&parts)[Vectors]) {
  constexpr int kLevels = __builtin_ctz(Vectors);
  const Vec halved =
      halve<kLevels>([&](int i) FF_INLINE_LAMBDA { return parts[i]; },
                     [&](int /*level*/, Vec even, Vec odd) FF_INLINE_LAMBDA { return even + odd; });
  return Held<SumLayout<kLevels, Group>, Count>{add_partners<kLevels, Vectors, Group>(halved)};
}

}  // namespace ff::kernels
