// Sums of groups of neighbouring lanes, left in whichever lanes they reach soonest.
#pragma once

#include "kernels/simd/lanes.h"

namespace ff::kernels {

template <int Count>
struct Repeated {
  static constexpr int sample(int lane) { return lane % Count; }
};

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

  FF_INLINE Vec in_order() const { return permute<Pick<Count, 0>>(lanes); }

  // Eight lanes go on in order, from which they are cheaper to pick.
  FF_INLINE auto stored(float* to) const {
    const Held<Repeated<Count>, Count> ordered = {in_order()};
    store_first<Count>(to, ordered.lanes);
    if constexpr (kLanes == 8) {
      return ordered;
    } else {
      return *this;
    }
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

// The lanes that blend() leaves out, each in the place of its neighbour.
template <int Apart>
struct Crossed {
  static constexpr int source(int lane) {
    return (lane ^ Apart) + ((lane & Apart) != 0 ? kLanes : 0);
  }
};

// One of Levels such steps. Eight lanes do half of it with a blend, which any port takes. Level 0
// then adds other pairs, but level 1 makes the same sums of them.
template <int Level, int Levels>
FF_INLINE Vec add_halves(Vec a, Vec b) {
  if constexpr (kLanes == 8 && Levels > 1 && Level != 1) {
    constexpr int kApart = Level == 0 ? 2 : 4;
    return blend<kApart>(a, b) + shuffle<Crossed<kApart>>(a, b);
  } else {
    return shuffle<Halving<Level, 0>>(a, b) + shuffle<Halving<Level, 1>>(a, b);
  }
}

// Asks for part(First) and those after it in order, so that few are alive at a time.
// join(level, a, b) makes a step.
template <int Levels, int First = 0, class Part, class Join>
FF_INLINE Vec halve(const Part& part, const Join& join) {
  if constexpr (Levels == 0) {
    return part(Constant<First>());
  } else {
    const Vec a = halve<Levels - 1, First>(part, join);
    const Vec b = halve<Levels - 1, First + (1 << (Levels - 1))>(part, join);
    return join(Constant<Levels - 1>(), a, b);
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

// Sample i is the sum of values i Group to (i + 1) Group - 1 of the vectors laid end to end. They
// may have been through some levels, which are Done.
template <int Group, int Count, int Done = 0, int Vectors>
FF_INLINE auto hold_sums(const Vec (&parts)[Vectors]) {
  constexpr int kLevels = __builtin_ctz(Vectors) + Done;
  const Vec halved = halve<kLevels - Done>([&](int i) FF_INLINE_LAMBDA { return parts[i]; },
                                           [&](auto level, Vec a, Vec b) FF_INLINE_LAMBDA {
                                             return add_halves<level + Done, kLevels>(a, b);
                                           });
  return Held<SumLayout<kLevels, Group>, Count>{
      add_partners<kLevels, Vectors << Done, Group>(halved)};
}

}  // namespace ff::kernels
