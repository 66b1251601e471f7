// A small blur of 8-bit pixels in 16-bit integers, of which a vector holds twice as many as floats.
//
// Values have 7 bits after the point and taps have 16. Each product is rounded down, and a sum
// starts with half a step for each of its products, so that the errors have a mean of zero.
#pragma once

#include "kernels/image/frame.h"
#include "kernels/image/image_plan.h"
#include "kernels/image/workspace.h"

namespace ff::kernels::image {

class ByteBlur {
 public:
  // Rounding the products adds at most 1/256 of a pixel's step for each tap and axis.
  static constexpr int kMostTaps = 25;

  // False unless the plan is one term of symmetric taps, none negative, that sum to 1.
  bool create(const ImagePlan& plan, const Frame& frame) {
    const auto& [x, y, core] = plan.main;
    if (FF_X86_LANES == 0 || frame.type != kUint8 || core.kind != ImageCore::kSeparable ||
        core.terms != 1 || x.resamples() || y.resamples() ||
        plan.detail.core.kind != ImageCore::kAbsent) {
      return false;
    }
    const double gain = down_.create(core.taps, core.height, y.start) *
                        across_.create(core.taps + core.height, core.width, x.start);
    return gain > 1 - 1e-5 && gain < 1 + 1e-5;
  }

  static constexpr int kStripValues = 8192;  // the rows in use then stay in the second cache

  Status run(const Frame& frame, int left, int right, int top, int bottom) const {
    const int channels = frame.channels, count = (right - left) * channels;
    const int first = left + across_.start, end = right + across_.start + 2 * across_.reach;
    const int values = (end - first) * channels, kept = 2 * down_.reach + kRows;
    RowRing ring, between;
    int* sources = nullptr;
    Workspace memory;
    if (!memory.create([&](Workspace& workspace) {
          ring = workspace.take_rows(kept, values / 2),
          between = workspace.take_rows(kRows, values / 2);
          sources = workspace.take<int>(values);
        })) {
      return kNoMemory;
    }
    // The values that lie side by side in the image, and where each of the others comes from.
    const int inside = smaller(values, larger(0, -first) * channels);
    const int beyond = larger(inside, (smaller(end, frame.width) - first) * channels);
    for (int i = 0; i < values; ++i) {
      const int x = border_index(first + i / channels, frame.width, frame.border);
      sources[i] = x < 0 ? -1 : x * channels + i % channels;
    }
    // The shortest sums have code of their own, since a loop's overhead would show.
    constexpr decltype(&ByteBlur::blur_down<0>) kDown[] = {
        &ByteBlur::blur_down<0>, &ByteBlur::blur_down<1>, &ByteBlur::blur_down<2>,
        &ByteBlur::blur_down<3>};
    constexpr decltype(&ByteBlur::blur_across<0>) kAcross[] = {
        &ByteBlur::blur_across<0>, &ByteBlur::blur_across<1>, &ByteBlur::blur_across<2>,
        &ByteBlur::blur_across<3>};
    const auto down = kDown[down_.reach < length(kDown) ? down_.reach : 0];
    const auto across = kAcross[across_.reach < length(kAcross) ? across_.reach : 0];
    const Word* rows[kMostTaps + kRows];
    Word* sums[kRows];
    for (int r = 0; r < kRows; ++r) sums[r] = reinterpret_cast<Word*>(between[r]);
    for (int y = top, read = 0; y < bottom; y += kRows) {
      for (; read < y - top + kept; ++read) {
        const int row = border_index(top + down_.start + read, frame.height, frame.border);
        auto* to = reinterpret_cast<Word*>(ring[read]);
        if (row < 0) {
          std::memset(to, 0, values * sizeof(Word));
        } else {
          widen(static_cast<const std::uint8_t*>(frame.in_row(row)), sources, inside, beyond,
                values, to);
        }
        for (int j = 0; j + 1 < kept && read > 0; ++j) rows[j] = rows[j + 1];
        for (int j = read > 0 ? kept - 1 : 0; j < kept; ++j) rows[j] = to;
      }
      (this->*down)(rows + down_.reach, sums, values);
      for (int r = 0; r < kRows && y + r < bottom; ++r) {
        constexpr int kAhead = 4;
        const int soon =
            smaller(larger(top + down_.start + read - kRows + kAhead + r, 0), frame.height - 1);
        const Index at = Index{left} * channels;
        (this->*across)(
            sums[r] + across_.reach * channels, channels, count,
            static_cast<std::uint8_t*>(frame.out_row(y + r)) + at,
            static_cast<const char*>(frame.in_row(soon)) + at,
            static_cast<const char*>(frame.out_row(smaller(y + r + kRows, bottom - 1))) + at);
      }
    }
    memory.destroy();
    return kDone;
  }

 private:
  static constexpr int kWords = 2 * kLanes, kRows = kRegisters / 8;
  typedef std::uint16_t Word __attribute__((may_alias));
  using Words = std::uint16_t __attribute__((vector_size(4 * kLanes)));

  struct Taps {
    int start = 0, reach = 0;
    Words from_middle[kMostTaps / 2 + 1] = {};

    // Returns the sum that the taps had, or 0 if they do not suit.
    double create(const float* taps, int count, int first) {
      if (count > kMostTaps || count % 2 == 0) return 0;
      start = first, reach = count / 2;
      double sum = 0, outside = 0;
      for (int j = 0; j < count; ++j) sum += taps[j];
      // Rounding the running sum keeps the whole at 1.
      for (int j = 0, given = 0; j <= reach && sum != 0; ++j) {
        const double tap = taps[j] / sum, skew = tap - taps[count - 1 - j] / sum;
        if (tap < 0 || skew > 1e-6 || skew < -1e-6) return 0;
        outside += tap;
        const int weight = j < reach ? (int(outside * 131072) + 1) / 2 - given : 65536 - 2 * given;
        from_middle[reach - j] = Words{} + std::uint16_t(larger(0, smaller(weight, 65535)));
        given += weight;
      }
      return sum;
    }
  };

  static FF_INLINE Words load_words(const Word* from) {
    Words words;
    std::memcpy(&words, from, sizeof words);
    return words;
  }
  static FF_INLINE void store_words(Word* to, Words words) {
    std::memcpy(to, &words, sizeof words);
  }

  // The upper halves of the products.
  static FF_INLINE Words times(Words a, [[maybe_unused]] Words b) {
#if FF_X86_LANES >= 8
    asm("vpmulhuw {%2, %1, %0|%0, %1, %2}" : "=v"(a) : "v"(a), "v"(b));
#elif FF_X86_LANES == 4
    asm("pmulhuw {%1, %0|%0, %1}" : "+x"(a) : "x"(b));
#endif
    return a;
  }

  static FF_INLINE Words widened(const std::uint8_t* from) {
    const auto& bytes = *reinterpret_cast<const std::uint8_t(*)[kWords]>(from);
    Words words = {};
#if FF_X86_LANES >= 8
    asm("vpmovzxbw {%1, %0|%0, %1}" : "=v"(words) : "m"(bytes));
#elif FF_X86_LANES == 4
    asm("movq {%1, %0|%0, %1}\n\tpunpcklbw {%2, %0|%0, %2}"
        : "=&x"(words)
        : "m"(bytes), "x"(Words{}));
#else
    words[0] = bytes[0];
#endif
    return words << 7;
  }

  struct HalvesInOrder {
    static constexpr int source(int lane) {
      return lane % (kLanes / 2) / 2 * 4 + lane / (kLanes / 2) * 2 + lane % 2;
    }
  };

  static FF_INLINE Vec narrowed(Words a, Words b) {
    a >>= 7, b >>= 7;
#if FF_X86_LANES >= 8
    asm("vpackuswb {%1, %0, %0|%0, %0, %1}" : "+v"(a) : "v"(b));
#elif FF_X86_LANES == 4
    asm("packuswb {%1, %0|%0, %1}" : "+x"(a) : "x"(b));
#endif
#if FF_X86_LANES == 8  // g++ would move single lanes, which is slower
    asm("vpermq {$0xd8, %0, %0|%0, %0, 0xd8}" : "+x"(a));
    return Vec(a);
#else
    return shuffle<HalvesInOrder>(Vec(a), Vec(a));
#endif
  }

  static void widen(const std::uint8_t* row, const int* sources, int inside, int beyond, int values,
                    Word* to) {
    if (beyond - inside < kWords) inside = beyond = 0;
    if (inside < beyond) {
      const std::uint8_t* from = row + sources[inside];
      const Index last = beyond - inside - kWords;
      _Pragma("GCC unroll 4") for (Index at = 0; at < last; at += kWords) {
        // At a line for each turn, the processor's own prefetching falls behind.
        if constexpr (kLanes == 16)
          __builtin_prefetch(from + at + 512), __builtin_prefetch(to + inside + at + 256, 1);
        store_words(to + inside + at, widened(from + at));
      }
      store_words(to + inside + last, widened(from + last));
    }
    for (int i = 0; i < inside; ++i) to[i] = sources[i] < 0 ? 0 : row[sources[i]] << 7;
    for (int i = beyond; i < values; ++i) to[i] = sources[i] < 0 ? 0 : row[sources[i]] << 7;
  }

  // Round the kRows rows from given[0] on, which share most of their loads.
  template <int Reach>
  void blur_down(const Word* const* given, Word* const* out, Index count) const {
    constexpr int kVectors = 2;
    const Taps taps = down_;
    const Index reach = Reach > 0 ? Reach : taps.reach;
    const Word* rows_here[kMostTaps + kRows];
    std::memcpy(rows_here, given - reach, (2 * reach + kRows) * sizeof *given);
    const Word* const* rows = rows_here + reach;
    const Words bias = Words{} + std::uint16_t((reach + 1) / 2);
    Word* to[kRows];
    std::memcpy(to, out, sizeof to);
    for (Index at = 0; at < count; at += kVectors * kWords) {
      // Row by row, and in each the vectors side by side.
      constexpr int kAll = kRows * kVectors;
      const auto read = [&](Index row, int k) FF_INLINE_LAMBDA {
        return Words(pinned(Vec(load_words(rows[row] + at + k % kVectors * kWords))));
      };
      Words above[kAll], below[kAll], sums[kAll];
      FF_UNROLL
      for (int k = 0; k < kAll; ++k) {
        above[k] = below[k] = read(k / kVectors, k);
        sums[k] = bias + times(above[k], taps.from_middle[0]);
      }
      _Pragma("GCC unroll 4") for (Index j = 1; j <= reach; ++j) {
        FF_UNROLL
        for (int k = 0, last = kAll - 1; k < kAll; ++k, --last) {
          above[last] = last < kVectors ? read(-j, last) : above[last - kVectors];
          below[k] = last < kVectors ? read(kRows - 1 + j, k) : below[k + kVectors];
        }
        FF_UNROLL
        for (int k = 0; k < kAll; ++k) sums[k] += times(above[k] + below[k], taps.from_middle[j]);
      }
      FF_UNROLL
      for (int k = 0; k < kAll; ++k)
        store_words(to[k / kVectors] + at + k % kVectors * kWords, sums[k]);
    }
  }

  // Meanwhile it fetches the rows that are read and written soon.
  template <int Reach>
  void blur_across(const Word* in, Index channels, Index count, std::uint8_t* out,
                   const char* next_in, const char* next_out) const {
    constexpr int kVectors = 4, kTile = kVectors * kWords, kHalfStep = 64;
    const Taps taps = across_;
    const Index reach = Reach > 0 ? Reach : taps.reach;
    const Words bias = Words{} + std::uint16_t((reach + 1) / 2 + kHalfStep);
    std::uint8_t rest[kTile];
    for (Index at = 0; at < count; at += kTile) {
      FF_UNROLL
      for (int line = 0; line < kTile; line += 64)
        __builtin_prefetch(next_in + at + line, 0, 2),
            __builtin_prefetch(next_out + at + line, 1, 2);
      const Word *left = in + at, *right = left;
      Words sums[kVectors];
      FF_UNROLL
      for (int i = 0; i < kVectors; ++i)
        sums[i] = bias + times(load_words(left + i * kWords), taps.from_middle[0]);
      _Pragma("GCC unroll 3") for (Index j = 1; j <= reach; ++j) {
        left -= channels, right += channels;
        FF_UNROLL
        for (int i = 0; i < kVectors; ++i)
          sums[i] += times(load_words(left + i * kWords) + load_words(right + i * kWords),
                           taps.from_middle[j]);
      }
      std::uint8_t* to = at + kTile <= count ? out + at : rest;
      FF_UNROLL
      for (int i = 0; i < kVectors; i += 2) {
        const Vec bytes = narrowed(sums[i], sums[i + 1]);
        std::memcpy(to + i * kWords, &bytes, sizeof bytes);
      }
    }
    if (count % kTile != 0) std::memcpy(out + count / kTile * kTile, rest, count % kTile);
  }

  Taps down_, across_;
};

}  // namespace ff::kernels::image
