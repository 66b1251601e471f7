// Reads rows of the input in the very loop that writes rows of the output. The uncached stores set
// the pace of that loop, and the reading hides behind them.
#pragma once

#include "kernels/image/write_rows.h"
#include "kernels/simd/aligned.h"
#include "kernels/simd/sizes.h"

namespace ff::kernels {

// Narrower vectors fill a line in several stores, and rows side by side are then slow. Generated
// code has exchange_turns.h for them, which gains nothing without constant depths.
constexpr bool kCanExchange = kLanes == 16;

// Rows of the output, as sums of rows at a lower rate.
struct Outgoing {
  float* rows[kExchangedRows];
  const float* addends[kExchangedRows];  // or null
  const float* low[kExchangedDepth];
  float weights[kExchangedDepth][kExchangedRows];
  int depth, height;  // how many low rows and rows there are
  Index count;        // of values in each
};

// Rows of the input, to be added to rows at a lower rate. Spare rows need a weight of 0.
struct Incoming {
  const float *rows[kExchangedRows], *upcoming[kExchangedRows];
  float* low[kExchangedDepth];
  float weights[kExchangedDepth][kExchangedRows];
  int depth, begun;  // the first `begun` low rows hold a sum already
  Index count;
};

template <int Vectors, class Write>
FF_INLINE void send_columns(const Outgoing& out, Index at, const Write& write) {
  Vec sums[kExchangedRows][Vectors] = {};
  Index k = 0;
  do {
    Vec values[Vectors];
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i) values[i] = pinned(load(out.low[k] + at + i * kLanes));
    FF_UNROLL
    for (int r = 0; r < kExchangedRows; ++r) {
      const Vec weight = splat(out.weights[k][r]);
      FF_UNROLL
      for (int i = 0; i < Vectors; ++i) sums[r][i] = multiply_add(weight, values[i], sums[r][i]);
    }
    k = opaque(k + 1);
  } while (k < out.depth);
  repeat<kExchangedRows>([&](auto r) FF_INLINE_LAMBDA {
    if (r >= out.height) return;
    if (const float* addend = out.addends[r]) {
      FF_UNROLL
      for (int i = 0; i < Vectors; ++i) sums[r][i] += load(addend + at + i * kLanes);
    }
    float* to = opaque(out.rows[r] + at);
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i) write(to + i * kLanes, sums[r][i]);
  });
}

// At most a vector.
__attribute__((noinline)) inline void send_end(const Outgoing& out, Index at, Index count) {
  send_columns<1>(out, at, [&](float* to, Vec value) FF_INLINE_LAMBDA {
    count < kLanes ? store_some_uncached(to, value, count) : store_uncached(to, value);
  });
}

template <int Vectors, class Read>
FF_INLINE void receive_columns(const Incoming& in, Index at, const Read& read) {
  Vec values[kExchangedRows][Vectors];
  FF_UNROLL
  for (int r = 0; r < kExchangedRows; ++r) {
    const float* from = opaque(in.rows[r] + at);
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i) values[r][i] = read(from + i * kLanes);
  }
  Index k = 0;
  do {
    float* to = in.low[k] + at;
    Vec sums[Vectors] = {};
    if (k < in.begun) {
      FF_UNROLL
      for (int i = 0; i < Vectors; ++i) sums[i] = load(to + i * kLanes);
    }
    FF_UNROLL
    for (int r = 0; r < kExchangedRows; ++r) {
      const Vec weight = splat(in.weights[k][r]);
      FF_UNROLL
      for (int i = 0; i < Vectors; ++i) sums[i] = multiply_add(weight, values[r][i], sums[i]);
    }
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i) store(to + i * kLanes, sums[i]);
    k = opaque(k + 1);
  } while (k < in.depth);
}

// At most a vector. The rest of that vector gets nothing added.
__attribute__((noinline)) inline void receive_end(const Incoming& in, Index at, Index count) {
  receive_columns<1>(in, at,
                     [&](const float* from) FF_INLINE_LAMBDA { return load_up_to(from, count); });
}

// The loops multiply for all their rows, so a resampler has to have enough of them in a phase.
constexpr bool fills_exchange(int factor) { return 2 * factor >= kExchangedRows; }

// For writing `count` values of each row.
inline bool suits_exchange(const Frame& frame, Index count) {
  return frame.type == kFloat && frame.is_large() && count >= kLanes &&
         frame.out_stride % kCacheLine == 0;
}

// Either side may have a count of 0.
__attribute__((noinline)) inline void exchange_rows(const Incoming& in, const Outgoing& out) {
  constexpr int kVectors = 2, kStep = kVectors * kLanes, kAhead = 8 * kLanes;
  const Index first = out.count > 0 ? floats_to_line(out.rows[0]) : 0;
  // Loads of the image that span two lines cost more than those of the low rows do.
  const Index lead = in.count >= kLanes ? floats_to_line(in.rows[0]) : 0;
  const Index read = (in.count - lead) / kStep * kStep,
              written = (out.count - first) / kStep * kStep;
  if (lead > 0) receive_end(in, 0, lead);
  for (Index at = 0; at < read || at < written; at += kStep) {
    if (at < written) {
      send_columns<kVectors>(*opaque(&out), first + at, [&](float* to, Vec value) FF_INLINE_LAMBDA {
        store_uncached(to, value);
      });
    }
    if (at >= read) continue;
    receive_columns<kVectors>(*opaque(&in), lead + at, [&](const float* from) FF_INLINE_LAMBDA {
      __builtin_prefetch(from + kAhead);
      return load(from);
    });
    // Each of the last steps fetches the start of a row, for which the next call would wait.
    if (const Index left = (read - at) / kStep; left <= kExchangedRows) {
      FF_UNROLL
      for (int i = 0; i < kAhead; i += kLanes) __builtin_prefetch(in.upcoming[left - 1] + i, 0, 2);
    }
  }
  for (Index at = lead + read; at < in.count; at += kLanes) receive_end(in, at, in.count - at);
  if (first > 0) send_end(out, 0, first);
  for (Index at = first + written; at < out.count; at += kLanes) send_end(out, at, out.count - at);
}

}  // namespace ff::kernels
