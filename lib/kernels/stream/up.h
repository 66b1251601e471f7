// Interpolation: out[n] = sum of taps[n - m factor] in[m - offset], from a multiple of the factor
// on.
#pragma once

#include "kernels/stream/cursor.h"
#include "kernels/stream/short_call.h"

namespace ff::kernels {

// A load repeats a few Inputs across the vector, and each lane has its own tap. One shuffle then
// puts the lanes in order, and none is needed for one input. Such inputs make a granule of outputs.
template <int Inputs, bool Adds>
struct UpAcrossLanes {
  struct InOrder {
    static constexpr int source(int lane) {
      return lane % (kLanes / Inputs) * Inputs + lane / (kLanes / Inputs);
    }
  };

  // Where a vector begins in its granule. The last one moves back to end with it, if it can.
  static constexpr int start(int granule, int part) {
    return smaller(part * kLanes, larger(granule - kLanes, 0));
  }

  // The tap that tile() expects in a lane of weight c. There are `depth` weights for each vector.
  static constexpr int tap(int factor, int depth, int c, int lane) {
    const int phase = start(factor * Inputs, c / depth) + lane / Inputs;
    return phase < factor ? c % depth * factor + phase : -1;
  }

  template <int Granules, class Depth, class Weight, class Granule>
  static FF_INLINE void tile(Depth depth, const Weight& weight, Granule granule, const float* in,
                             [[maybe_unused]] const float* addend, float* out, Index at) {
    const auto vector = [&](int part) FF_INLINE_LAMBDA {
      Vec sums[Granules] = {};
      accumulate_segments<Inputs>(
          sums, depth,
          [&](int first, int v, int residue)
              FF_INLINE_LAMBDA { return broadcast<Inputs>(in + v * Inputs - residue - first); },
          [&](int c) FF_INLINE_LAMBDA { return weight(part * depth + c); });
      FF_UNROLL
      for (int i = 0; i < Granules; ++i) {
        const Index to = at + Index{i} * granule + start(granule, part);
        Vec value = sums[i];
        if constexpr (Inputs > 1) value = shuffle<InOrder>(value, value);
        if constexpr (Adds) value += load(addend + to);
        store(out + to, value);
      }
    };
    if constexpr (kFixed<Granule> != 0) {
      _Pragma("GCC unroll 4") for (int part = 0; part < kFixed<Granule> / kLanes; ++part) {
        vector(part);
      }
    } else {
      _Pragma("GCC unroll 1") for (int part = 0; part * kLanes < granule; ++part) vector(part);
    }
  }
};

// That form as a cursor, with constant taps.
template <class Spec>
class UpByGroups {
 public:
  static constexpr int kFactor = Spec::factor, kGranule = larger(kFactor, kLanes);
  static constexpr int kTile = kGranule > kLanes ? 4 * kGranule / kLanes : 8;

  FF_INLINE explicit UpByGroups(const float* /*in*/) {}

  template <int Vectors>
  FF_INLINE void step(const float* in, const float* addend, float* out) const {
    constexpr int kGranules = Vectors * kLanes / kGranule;
    const float* table =
        kCount + kGranules < kRegisters - 4 ? kWeights.values : opaque(kWeights.values);
    Across::template tile<kGranules>(
        Constant<kDepth>(), [&](int c) FF_INLINE_LAMBDA { return load(table + c * kLanes); },
        Constant<kGranule>(), in - Spec::offset, addend, out, 0);
  }

 private:
  static constexpr int kDepth = length(Spec::taps) / kFactor, kCount = kDepth * kGranule / kLanes;
  using Across = UpAcrossLanes<kGranule / kFactor, Spec::addend >= 0>;

  static constexpr VectorTable<kCount> kWeights{
      [](int c, int lane) { return tap_or_zero<Spec>(Across::tap(kFactor, kDepth, c, lane)); }};
};

// With so few weights that the registers hold them, each input is loaded once, across a vector.
template <class Spec>
class UpByInputs {
 public:
  static constexpr int kFactor = Spec::factor, kParts = groups(kFactor, kLanes);  // of a granule
  static constexpr int kInputs = groups(kLanes, kFactor), kTile = larger(8, kParts);
  // A vector that spans two inputs reads one more of them. But the newest and the oldest each meet
  // half of its lanes, so a blend of the two needs only one weight.
  static constexpr bool kBlends = kInputs == 2 && (kIsZen || kLanes == 8);
  static constexpr int kReach = length(Spec::taps) / kFactor + kInputs - 1;
  static constexpr int kDepth = kReach - (kBlends ? 1 : 0);
  static constexpr bool kFits =
      kInputs <= 2 && (kLanes == 16 ? kReach * kParts <= 12 : kDepth * kParts + kReach <= 15);

  FF_INLINE explicit UpByInputs(const float* in) {
    FF_UNROLL
    for (int back = kReach - kInputs; back > 0; --back) push(splat(in[-back - Spec::offset]));
  }

  template <int Vectors, class Recent = NothingHeld>
  FF_INLINE void step(const float* in, const float* addend, float* out, Recent held = {}) {
    const auto weight = weights_.of_step();
    repeat<Vectors>([&](auto vector) FF_INLINE_LAMBDA {
      constexpr int kPart = vector % kParts, kFirst = vector / kParts * kInputs - Spec::offset;
      repeat<kPart == 0 ? kInputs : 0>(
          [&](auto k) FF_INLINE_LAMBDA { push(held.template broadcast<1, kFirst + k>(in)); });
      Vec sum = {};
      FF_UNROLL
      for (int c = kDepth - 1; c >= 0; --c) {
        const Vec value =
            kBlends && c == 0 ? blend<kLanes / 2>(recent_[kReach - 1], recent_[0]) : recent_[c];
        sum = c == kDepth - 1 ? weight(c * kParts + kPart) * value
                              : multiply_add(weight(c * kParts + kPart), value, sum);
      }
      store_sum<Spec>(addend, out, vector * kLanes, sum);
    });
  }

 private:
  static constexpr VectorTable<kDepth * kParts> kWeights{[](int c, int lane) {
    if (kBlends && c == 0 && lane < kFactor) c = kDepth;
    return tap_or_zero<Spec>((c / kParts - kInputs + 1) * kFactor + c % kParts * kLanes + lane);
  }};

  FF_INLINE void push(Vec input) {
    FF_UNROLL
    for (int back = kReach - 1; back > 0; --back) recent_[back] = recent_[back - 1];
    recent_[0] = pinned(input);
  }

  LoopWeights<kDepth * kParts, kLanes, true> weights_{kWeights.values};
  Vec recent_[kReach] = {};  // the newest first
};

// With a factor of 2 or 4 those forms load too often. Here each phase of some Inputs is computed in
// a vector, or in half of one, and they are interleaved at the end.
template <class Spec, int Inputs>
class UpByPhases {
 public:
  static constexpr int kFactor = Spec::factor, kParts = Inputs * kFactor / kLanes, kTile = 8;

  FF_INLINE explicit UpByPhases(const float* /*in*/) {}

  template <int Vectors>
  struct Phases {
    Vec of[Vectors / kParts][kParts];
  };

  // Slides: load only whole vectors.
  template <int Vectors, bool Slides = kFactor == 2 && !kIsZen>
  FF_INLINE Phases<Vectors> begin(const float* in) const {
    constexpr int kGroups = Vectors / kParts;
    const auto weight = weights_.of_step();
    Phases<Vectors> all;
    auto& phases = all.of;
    repeat<kDepth>([&](auto row) FF_INLINE_LAMBDA {
      constexpr int kRow = (decltype(row)::value + kFirstRow) % kDepth, kBack = Spec::offset + kRow;
      Vec values[kGroups];
      FF_UNROLL
      for (int i = 0; i < kGroups; ++i) {
        values[i] = pinned(Inputs < kLanes ? broadcast<Inputs>(in + i * Inputs - kBack)
                                           : window<kBack, Spec::skew, Slides>(in + i * Inputs));
      }
      FF_UNROLL
      for (int p = 0; p < kParts; ++p) {
        const Vec tap = weight(kRow * kParts + p);
        const bool is_one = Inputs == kLanes && Spec::taps[kRow * kParts + p] == 1;
        FF_UNROLL
        for (int i = 0; i < kGroups; ++i) {
          const Vec product = is_one ? values[i] : tap * values[i];
          phases[i][p] = kRow == kFirstRow ? product
                         : is_one          ? phases[i][p] + product
                                           : multiply_add(tap, values[i], phases[i][p]);
        }
      }
    });
    return all;
  }

  template <int Vectors>
  static FF_INLINE void end(Phases<Vectors> phases, const float* addend, float* out) {
    FF_UNROLL
    for (int i = 0; i < Vectors / kParts; ++i) {
      interleave<Inputs>(phases.of[i]);
      FF_UNROLL
      for (int p = 0; p < kParts; ++p)
        store_sum<Spec>(addend, out, (i * kParts + p) * kLanes, phases.of[i][p]);
    }
  }

  template <int Vectors>
  FF_INLINE void step(const float* in, const float* addend, float* out) const {
    end(begin<Vectors>(in), addend, out);
  }

 private:
  static constexpr int kDepth = length(Spec::taps) / kFactor, kCount = kDepth * kParts;
  static constexpr int kSpread = Inputs < kLanes ? kLanes : 1;
  // A sum that begins with a tap of 1 is spared an operation.
  static constexpr int kFirstRow = [] {
    int tap = length(Spec::taps) - 1;
    while (tap > 0 && Spec::taps[tap] != 1) --tap;
    return tap / kFactor;
  }();

  static constexpr VectorTable<kCount> kWeights{
      [](int c, int lane) { return Spec::taps[(c * kLanes + lane) / Inputs]; }};

  LoopWeights<kCount, kSpread, kCount <= 12> weights_{kSpread > 1 ? kWeights.values : Spec::taps};
};

template <class Spec>
struct Up : RowKernel {
  static constexpr int kUp = Spec::factor, kGranule = larger(kUp, kLanes);
  static constexpr int kDepth = length(Spec::taps) / kUp;
  static constexpr bool kAdds = Spec::addend >= 0;
  static constexpr bool kByPhases = kLanes == 16 && kUp <= kMostPhases && kDepth <= 24;
  static constexpr bool kIsLight = kByPhases && kUp == 2 && kDepth <= 6;
  // Two vectors take half the shuffles of four to interleave, but twice the loads.
  using Cursor =
      std::conditional_t<kByPhases, UpByPhases<Spec, kUp == 4 && kDepth <= 4 && !kIsZen ? 8 : 16>,
                         std::conditional_t<kLanes >= 8 && UpByInputs<Spec>::kFits,
                                            UpByInputs<Spec>, UpByGroups<Spec>>>;

  static constexpr bool kHasShortCall = true;

  template <int Count, int Fresh, class Recent>
  static FF_INLINE auto run_short(const float* in, const float* addend, float* out, Recent recent) {
    if constexpr (kByPhases && Fresh >= kLanes) {
      const UpByPhases<Spec, kLanes> cursor(in);
      cursor.end(cursor.template begin<Count / kLanes, true>(in), addend, out);
      return NothingHeld();
    } else if constexpr (kLanes == 8 && UpByInputs<Spec>::kFits && Count >= kGranule) {
      UpByInputs<Spec>(in).template step<Count / kLanes>(in, addend, out, recent);
      return NothingHeld();
    } else if constexpr (kDepth <= 32 && (kLanes == 16 || Fresh <= 8)) {
      return ShortCall<Polyphase<Spec, 1, kUp>, Count, Fresh>::run(in, addend, out, recent);
    } else {
      // Or g++ would pick each group of inputs out of the vectors that it has just stored.
      run(opaque(in), addend, out, Count);
      return NothingHeld();
    }
  }

  static void run(const float* in, const float* addend, float* out, Index count) {
    if constexpr (kByPhases) {
      const UpByGroups<Spec> rest(in);
      for (Index at = run_cursor<Up, Cursor::kTile>(in, addend, out, count); at < count;
           at += kLanes)
        step_cursor<Up, 1>(rest, in, addend, out, at);
    } else {
      run_cursor<Up>(in, addend, out, count);
    }
  }
};

}  // namespace ff::kernels
