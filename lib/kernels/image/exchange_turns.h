// The exchange for vectors that fill a cache line in several stores. Rows of the output are then
// slow side by side, so they take turns, in runs whose low rows stay in the first cache. After each
// burst of a run, as much is read.
#pragma once

#include "kernels/image/exchange.h"

namespace ff::kernels {

constexpr int kLineFloats = kCacheLine / sizeof(float), kLineVectors = kLineFloats / kLanes;
constexpr int kBurst = kExchangedRows * kLineFloats;

// In shorter rows, what is left over after the bursts outweighs them.
inline bool suits_turns(const Frame& frame, Index count) {
  return suits_exchange(frame, count) && count >= 6 * kBurst;
}

// Of one row, from the start of a cache line.
template <int Depth>
FF_INLINE void send_burst(Constant<Depth> /*depth*/, const Outgoing& out, int r, Index from) {
  Vec weights[Depth];
  const float* low[Depth];
  float* row = opaque(out.rows[r] + from);
  FF_UNROLL
  for (int k = 0; k < Depth; ++k)
    weights[k] = splat(out.weights[k][r]), low[k] = opaque(out.low[k] + from);
  FF_UNROLL
  for (int at = 0; at < kBurst; at += kLineFloats) {
    Vec sums[kLineVectors];
    FF_UNROLL
    for (int i = 0; i < kLineVectors; ++i) {
      sums[i] = weights[0] * load(low[0] + at + i * kLanes);
      FF_UNROLL
      for (int k = 1; k < Depth; ++k)
        sums[i] = multiply_add(weights[k], load(low[k] + at + i * kLanes), sums[i]);
      sums[i] = pinned(sums[i]);
    }
    FF_UNROLL
    for (int i = 0; i < kLineVectors; ++i) store_uncached(row + at + i * kLanes, sums[i]);
  }
}

// Any part of one row. Lines that it does not fill go through the cache, or later stores would
// wait for them.
__attribute__((noinline)) inline void send_part(const Outgoing& out, int r, Index at, Index end) {
  for (const Index lines_end = end - (end - at) % kLineFloats; at < end; at += kLanes) {
    Vec sum = {};
    for (int k = 0; k < out.depth; ++k)
      sum = multiply_add(splat(out.weights[k][r]), load(out.low[k] + at), sum);
    float* to = out.rows[r] + at;
    at < lines_end ? store_uncached(to, sum) : store_up_to(to, sum, end - at);
  }
}

// A line of every row. Sixteen registers hold the sums, where they could not hold the rows.
template <int Depth>
FF_INLINE void receive_line(Constant<Depth> /*depth*/, const Incoming& in, Index at) {
  Vec sums[Depth][kLineVectors];
  FF_UNROLL
  for (int k = 0; k < Depth; ++k) {
    FF_UNROLL
    for (int i = 0; i < kLineVectors; ++i)
      sums[k][i] = k < in.begun ? load(in.low[k] + at + i * kLanes) : Vec{};
  }
  FF_UNROLL
  for (int r = 0; r < kExchangedRows; ++r) {
    Vec values[kLineVectors];
    FF_UNROLL
    for (int i = 0; i < kLineVectors; ++i) values[i] = pinned(load(in.rows[r] + at + i * kLanes));
    FF_UNROLL
    for (int k = 0; k < Depth; ++k) {
      const Vec weight = pinned(splat(in.weights[k][r]));
      FF_UNROLL
      for (int i = 0; i < kLineVectors; ++i)
        sums[k][i] = multiply_add(weight, values[i], sums[k][i]);
    }
  }
  FF_UNROLL
  for (int k = 0; k < Depth; ++k) {
    float* to = in.low[k] + at;
    FF_UNROLL
    for (int i = 0; i < kLineVectors; ++i) store(to + i * kLanes, sums[k][i]);
  }
}

// Stands for the depth of symmetric taps that decimate by kExchangedRows.
template <class Spec>
struct Mirrored {
  static constexpr int kTaps = length(Spec::taps), kDepth = kTaps / kExchangedRows;
  static constexpr int kPairs = groups(kDepth, 2);

  // In each row of taps, the even part, and then the odd part backwards.
  struct Parts {
    float of[kPairs][kExchangedRows];
  };
  static constexpr Parts kParts = [] {
    Parts parts = {};
    for (int j = 0; j < kPairs * kExchangedRows; ++j) {
      const int r = j % kExchangedRows;
      const double own = Spec::taps[j], other = Spec::taps[j ^ (kExchangedRows - 1)];
      parts.of[j / kExchangedRows][r] = float((other + (2 * r < kExchangedRows ? own : -own)) / 2);
    }
    return parts;
  }();
};

// Two low rows then get the sum and the difference of those parts, for half the multiplications.
template <class Spec>
FF_INLINE void receive_line(Mirrored<Spec> /*depth*/, const Incoming& in, Index at) {
  using Taps = Mirrored<Spec>;
  const auto& parts = opaque(&Taps::kParts)->of;
  Vec even[Taps::kPairs][kLineVectors], odd[Taps::kPairs][kLineVectors];
  FF_UNROLL
  for (int r = 0, mirror = kExchangedRows - 1; r < mirror; ++r, --mirror) {
    Vec sums[kLineVectors], differences[kLineVectors];
    FF_UNROLL
    for (int i = 0; i < kLineVectors; ++i) {
      const Vec a = pinned(load(in.rows[r] + at + i * kLanes)),
                b = pinned(load(in.rows[mirror] + at + i * kLanes));
      sums[i] = a + b, differences[i] = a - b;
    }
    const auto add = [&](Vec(&to)[kLineVectors], float part,
                         const Vec(&values)[kLineVectors]) FF_INLINE_LAMBDA {
      FF_UNROLL
      for (int i = 0; i < kLineVectors; ++i)
        to[i] = r == 0 ? splat(part) * values[i] : multiply_add(splat(part), values[i], to[i]);
    };
    FF_UNROLL
    for (int k = 0; k < Taps::kPairs; ++k)
      add(even[k], parts[k][r], sums), add(odd[k], parts[k][mirror], differences);
  }
  FF_UNROLL
  for (int k = 0; k < Taps::kDepth; ++k) {
    const int other = Taps::kDepth - 1 - k, pair = smaller(k, other);
    float* to = in.low[k] + at;
    FF_UNROLL
    for (int i = 0; i < kLineVectors; ++i) {
      const Vec sum = k == other  ? even[pair][i]
                      : k < other ? even[pair][i] + odd[pair][i]
                                  : even[pair][i] - odd[pair][i];
      store(to + i * kLanes, other > 0 ? sum + load(to + i * kLanes) : sum);
    }
  }
}

// For all kExchangedRows rows of the output, without addends.
template <class InDepth, class OutDepth>
__attribute__((noinline)) void exchange_in_turns(const Incoming& in, InDepth in_depth,
                                                 const Outgoing& out, OutDepth out_depth) {
  constexpr Index kRun = Index{2} * kBurst;
  const Index first = floats_to_line(out.rows[0]), end = out.count - (out.count - first) % kBurst;
  for (float* row : out.rows) {
    if (first > 0) __builtin_prefetch(row, 1);
    if (floats_to_line(row + out.count) > 0) __builtin_prefetch(row + out.count - 1, 1);
  }
  Index read = floats_to_line(in.rows[0]) % kLanes;
  if (read > 0) receive_end(in, 0, read);
  const Index last_line = in.count - kLineFloats;
  for (Index run = first; run < end; run += kRun) {
    const Index stop = run + kRun < end ? run + kRun : end;
    _Pragma("GCC unroll 1") for (int r = 0; r < kExchangedRows; ++r) {
      _Pragma("GCC unroll 1") for (Index at = run; at < stop; at += kBurst) {
        send_burst(out_depth, out, r, at);
        if (read <= last_line) receive_line(in_depth, in, read), read += kLineFloats;
      }
    }
  }
  for (; read <= last_line; read += kLineFloats) receive_line(in_depth, in, read);
  for (; read < in.count; read += kLanes) receive_end(in, read, in.count - read);
  for (int r = 0; r < kExchangedRows; ++r) {
    if (first > 0) send_part(out, r, 0, first);
    if (end < out.count) send_part(out, r, end, out.count);
  }
}

}  // namespace ff::kernels
