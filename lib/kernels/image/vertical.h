// Kernels that work down the columns, vectorised across them.
//
// produce(rows, y) computes a batch of rows from y on. rows.in(y), rows.addend(y) and rows.out(y)
// point at the same column, and rows.count values are needed from there.
#pragma once

#include "kernels/image/exchange_turns.h"
#include "kernels/simd/accumulate.h"

namespace ff::kernels {

// A weighted sum of rows, on top of the stage's addend.
template <class Spec, int Count>
struct RowSum {
  const float* addend;
  const float* rows[Count];
  float weights[Count];

  FF_INLINE Vec operator()(Index at) const {
    Vec sum = splat(weights[0]) * load(rows[0] + at);
    if constexpr (Spec::addend >= 0) sum += load(addend + at);
    _Pragma("GCC unroll 16") for (int j = 1; j < Count; ++j) {
      sum = multiply_add(splat(weights[j]), load(rows[j] + at), sum);
    }
    return sum;
  }

  FF_INLINE void write(float* out, Index count) const {
    for (Index at = 0; at < count; at += kLanes) store(out + at, (*this)(at));
  }
};

template <class Spec>
struct VerticalSparse {
  template <class Rows>
  static void produce(const Rows& rows, int y) {
    RowSum<Spec, length(Spec::taps)> sum = {rows.addend(y), {}, {}};
    for (int j = 0; j < length(Spec::taps); ++j) {
      sum.rows[j] = rows.in(y - Spec::offset - Spec::delays[j]);
      sum.weights[j] = Spec::taps[j];
    }
    sum.write(rows.out(y), rows.count);
  }
};

// Several output rows at once share their loads. A long filter takes several passes along them.
template <class Spec>
struct VerticalFir {
  static constexpr int kTaps = length(Spec::taps), kOutputs = Spec::batch / Spec::spacing;
  static constexpr int kPasses = groups(kTaps, kRegisters == 32 ? 16 : 14 - kOutputs);
  static constexpr int kPass = groups(kTaps, kPasses);

  template <int Count, bool Continues, class Rows>
  static FF_INLINE void pass(const Rows& rows, int y, int first_tap) {
    const float *in[kOutputs + Count - 1], *start[kOutputs];
    float* out[kOutputs];
    Vec weights[Count];
    for (int i = 0; i < kOutputs + Count - 1; ++i) {
      in[i] = rows.in(y - Spec::offset + (i - (Count - 1) - first_tap) * Spec::spacing);
    }
    for (int i = 0; i < kOutputs; ++i) {
      out[i] = rows.out(y + i * Spec::spacing);
      start[i] = Continues ? out[i] : rows.addend(y + i * Spec::spacing);
    }
    for (int j = 0; j < Count; ++j) weights[j] = splat(Spec::taps[first_tap + j]);
    for (Index at = 0, count = rows.count; at < count; at += kLanes) {
      Vec sums[kOutputs];
      FF_UNROLL
      for (int i = 0; i < kOutputs; ++i)
        sums[i] = Continues || Spec::addend >= 0 ? load(start[i] + at) : Vec{};
      accumulate<1, Count>(
          sums,
          [&](int v, int /*residue*/) FF_INLINE_LAMBDA { return load(in[v + Count - 1] + at); },
          [&](int j) FF_INLINE_LAMBDA { return weights[j]; });
      FF_UNROLL
      for (int i = 0; i < kOutputs; ++i) store(out[i] + at, sums[i]);
    }
  }

  template <class Rows>
  static void produce(const Rows& rows, int first) {
    constexpr int kLooped = (kTaps - 1) / kPass * kPass;
    for (int y = first; y < first + Spec::spacing; ++y) {
      pass<kTaps - kLooped, false>(rows, y, kLooped);
      if constexpr (kLooped > 0) {
        _Pragma("GCC unroll 1") for (int tap = 0; tap < kLooped; tap += kPass)
            pass<kPass, true>(rows, y, tap);
      }
    }
  }
};

// Reads each input row once, and adds it to every output row that it is part of. So the rows after
// y hold partial sums, and the first kDepth - 1 rows that it produces are not complete.
template <class Spec>
struct VerticalDown {
  static constexpr int kDepth = length(Spec::taps) / Spec::factor;
  static constexpr int kGroup = smaller(Spec::factor, kRegisters / 4);

  template <class Rows>
  __attribute__((noinline)) static void add_group(const Rows& rows, int y, int phase) {
    // The first group starts the last row afresh.
    const IntVec kept = IntVec{} - int(phase + kGroup < Spec::factor);
    decltype(rows.in(0)) in[kGroup];
    float* out[kDepth];
    Vec weights[kDepth][kGroup];
    for (int g = 0; g < kGroup; ++g) in[g] = rows.in(y * Spec::factor - Spec::offset - phase - g);
    for (int k = 0; k < kDepth; ++k) {
      out[k] = rows.out(y + k);
      for (int g = 0; g < kGroup; ++g)
        weights[k][g] = splat(Spec::taps[k * Spec::factor + phase + g]);
    }
    read_vectors(rows.count, [&](Index at, const auto& read) FF_INLINE_LAMBDA {
      Vec values[kGroup];
      FF_UNROLL
      for (int g = 0; g < kGroup; ++g) {
        __builtin_prefetch(in[g] + at + 6 * kLanes);
        values[g] = pinned(read(in[g]));
      }
      _Pragma("GCC unroll 8") for (int k = 0; k < kDepth; ++k) {
        Vec sum = load(out[k] + at);
        if (k == kDepth - 1) sum = Vec(IntVec(sum) & kept);
        FF_UNROLL
        for (int g = 0; g < kGroup; ++g) sum = multiply_add(weights[k][g], values[g], sum);
        store(out[k] + at, sum);
      }
    });
  }

  // Adds whichever groups of row y have not been handed over.
  template <class Rows>
  void produce(const Rows& rows, int y) {
    while (phases_left > 0) add_group(rows, y, phases_left -= kGroup);
    phases_left = Spec::factor;
  }

  // Leaves the next group of row y to the caller, and returns its depth.
  template <class Rows>
  FF_INLINE auto hand_over(const Rows& rows, int y, Incoming& group) {
    static_assert(Spec::factor % kExchangedRows == 0 && kDepth <= kExchangedDepth);
    group.depth = kDepth, group.begun = kDepth - int(phases_left == Spec::factor);
    group.count = rows.count, phases_left -= kExchangedRows;
    for (int k = 0; k < kDepth; ++k) {
      group.low[k] = rows.out(y + k);
      std::memcpy(group.weights[k], Spec::taps + k * Spec::factor + phases_left,
                  sizeof group.weights[k]);
    }
    const int newest = y * Spec::factor - Spec::offset - phases_left;
    for (int g = 0; g < kExchangedRows; ++g)
      group.rows[g] = rows.in(newest - g), group.upcoming[g] = rows.in(newest + kExchangedRows - g);
    constexpr bool kIsMirrored = Spec::factor == kExchangedRows && is_symmetric<Spec>();
    return std::conditional_t<kIsMirrored, Mirrored<Spec>, Constant<kDepth>>();
  }

  int phases_left = Spec::factor;  // of the next row
};

template <class Spec>
struct VerticalUp {
  static constexpr int kDepth = length(Spec::taps) / Spec::factor;
  static constexpr int kRows = smaller(Spec::batch, 4);  // whose weights fit the registers

  template <class Rows>
  static void produce(const Rows& rows, int y) {
    _Pragma("GCC unroll 1") for (int r = 0; r < Spec::batch; r += kRows) write(rows, y + r);
  }

  // Leaves the batch to the caller, and returns its depth.
  template <class Rows>
  static FF_INLINE Constant<kDepth> hand_over(const Rows& rows, int y, Outgoing& group) {
    static_assert(Spec::batch == kExchangedRows && kDepth <= kExchangedDepth && Spec::addend < 0);
    group.depth = kDepth, group.height = Spec::batch, group.count = rows.count;
    for (int k = 0; k < kDepth; ++k) {
      group.low[k] = low_row(rows, y, k);
      std::memcpy(group.weights[k], Spec::taps + k * Spec::factor + (y & (Spec::factor - 1)),
                  sizeof group.weights[k]);
    }
    for (int r = 0; r < Spec::batch; ++r)
      group.rows[r] = rows.destination(y + r).row, group.addends[r] = nullptr;
    return {};
  }

 private:
  template <class Rows>
  static FF_INLINE const float* low_row(const Rows& rows, int y, int back) {
    return rows.in((y >> __builtin_ctz(Spec::factor)) - Spec::offset - back);
  }

  template <class Rows>
  static FF_INLINE void write(const Rows& rows, int y) {
    RowMix<kRows, kDepth + (Spec::addend >= 0 ? 1 : 0)> phases;
    if constexpr (Spec::addend >= 0) {
      phases.in[kDepth] = rows.addend(y);
      phases.weights[0][kDepth] = 1;
    }
    for (int k = 0; k < kDepth; ++k) phases.in[k] = low_row(rows, y, k);
    // A row outside the band stands in for the nearest one inside, which is then written twice.
    decltype(rows.destination(y)) to[kRows];
    for (int r = 0; r < kRows; ++r) {
      const int row = rows.within_band(y + r);
      to[r] = rows.destination(row);
      for (int k = 0; k < kDepth; ++k)
        phases.weights[r][k] = Spec::taps[k * Spec::factor + (row & (Spec::factor - 1))];
    }
    write_rows(to, rows.count, phases);
  }
};

}  // namespace ff::kernels
