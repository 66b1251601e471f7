// The loops of the Python package that would be too slow in Python. _native.py declares them.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <iterator>
#include <limits>
#include <memory>
#include <new>

#include "conv/ffconv.h"
#include "kernels/image/border.h"

namespace {

using Index = std::ptrdiff_t;

struct Survey {
  double low, high;  // NaN aside
  double typical;    // a magnitude that seven in eight of the sampled non-zeros reach
  double zeros;      // their share of the sample
  bool finite;
};

template <class Value>
void find_range(const Value* values, Index count, Survey& survey) {
  typedef Value Vector __attribute__((vector_size(16)));
  constexpr int kLanes = 16 / sizeof(Value), kChains = 4;
  constexpr Value kInfinity = std::numeric_limits<Value>::infinity();
  Vector low[kChains], high[kChains], spoilt[kChains] = {};
  std::fill_n(low, kChains, Vector{} + kInfinity);
  std::fill_n(high, kChains, Vector{} - kInfinity);
  const auto take = [&](const Value* from) {
#pragma GCC unroll 4
    for (int chain = 0; chain < kChains; ++chain) {
      Vector next;
      std::memcpy(&next, from + chain * kLanes, sizeof next);
      low[chain] = next < low[chain] ? next : low[chain];
      high[chain] = next > high[chain] ? next : high[chain];
      spoilt[chain] += next * 0;
    }
  };
  Value last[kChains * kLanes];
  const Index whole = count - count % (kChains * kLanes);
  for (Index i = 0; i < whole; i += kChains * kLanes) take(values + i);
  std::fill(std::copy(values + whole, values + count, last), std::end(last), values[0]);
  take(last);

  survey = {kInfinity, -kInfinity, 0, 0, true};
  for (int i = 0; i < kChains * kLanes; ++i) {
    survey.low = std::min<double>(survey.low, low[i / kLanes][i % kLanes]);
    survey.high = std::max<double>(survey.high, high[i / kLanes][i % kLanes]);
    survey.finite &= spoilt[i / kLanes][i % kLanes] == 0;
  }
}

template <class Value>
void survey_values(const Value* values, Index count, bool whole, Survey& survey) {
  constexpr int kSample = 64;
  Value sample[kSample];
  // Steps of the golden ratio fall in line with no width of row.
  for (std::uint32_t i = 0; i < kSample; ++i)
    sample[i] = values[Index(0x1p-32 * std::uint32_t(i * 0x9e3779b9U) * double(count))];
  find_range(whole ? values : sample, whole ? count : kSample, survey);
  if (!survey.finite) return;
  Value* end = std::remove(sample, sample + kSample, Value(0));
  survey.zeros = 1 - double(end - sample) / kSample;
  survey.typical = std::max(-survey.low, survey.high);
  if (end == sample) return;
  std::transform(sample, end, sample, [](Value value) { return std::abs(value); });
  Value* eighth = sample + (end - sample) / 8;
  std::nth_element(sample, eighth, end);
  survey.typical = *eighth;
}

// Always inlined with a fixed count, or g++ would not vectorise it at -O2.
template <class Integer>
[[gnu::always_inline]] inline void truncate_some(const float* __restrict in, Index count,
                                                 float error, Integer* __restrict out) {
  constexpr std::int32_t kTooLarge = 0x4f000000;  // 2^31, whose conversion is undefined, as NaN's
  for (Index i = 0; i < count; ++i) {
    float value = in[i] + std::copysign(error, in[i]);
    std::int32_t bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    bits &= -std::int32_t((bits & INT32_MAX) < kTooLarge);
    std::memcpy(&value, &bits, sizeof bits);
    out[i] = Integer(std::int32_t(value));
  }
}

template <class Integer>
void truncate(const float* __restrict in, Index count, float error, Integer* __restrict out) {
  constexpr Index kBatch = 64;
  for (; count >= kBatch; count -= kBatch, in += kBatch, out += kBatch)
    truncate_some(in, kBatch, error, out);
  truncate_some(in, count, error, out);
}

struct Line {
  const float* samples;
  Index size;
  int border;

  void copy(Index first, Index end, float* to) const {
    const Index inside = std::clamp<Index>(0, first, end), after = std::clamp(size, first, end);
    copy_border(first, inside, to);
    if (inside < after) std::copy(samples + inside, samples + after, to + (inside - first));
    copy_border(after, end, to + (after - first));
  }

  void copy_border(Index first, Index end, float* to) const {
    if (border == FFCONV_BORDER_ZERO) {
      std::fill(to, to + (end - first), 0.0F);
      return;
    }
    for (Index i = first; i < end; ++i)
      *to++ = samples[ff::kernels::border_index(i, int(size), border)];
  }
};

}  // namespace

extern "C" {

// Looks at every value if `whole`, and otherwise only at a sample. `count` is at least 1.
FFCONV_API void fast_filters_survey(const void* values, Index count, int value_size, bool whole,
                                    Survey* survey) {
  if (value_size == sizeof(float)) {
    survey_values(static_cast<const float*>(values), count, whole, *survey);
  } else {
    survey_values(static_cast<const double*>(values), count, whole, *survey);
  }
}

// To integers of 1 or 2 bytes, which wrap round. A value within `error` of a whole becomes that.
FFCONV_API void fast_filters_truncate(const float* in, Index count, float error, void* out,
                                      int integer_size) {
  if (integer_size == 1) {
    truncate(in, count, error, static_cast<std::uint8_t*>(out));
  } else {
    truncate(in, count, error, static_cast<std::uint16_t*>(out));
  }
}

// Writes samples `start` to `start + count - 1` of the convolution of each of `lines` lines.
FFCONV_API int fast_filters_lines(const ffconv_plan* plan, Index taps, const float* in, Index size,
                                  float* out, Index out_stride, Index lines, Index start,
                                  Index count, int border) {
  // The stream gets samples `first` to `end - 1`, and its output counts from `kept` on.
  const Index kept = start + ffconv_latency(plan), end = kept + count;
  Index first = start - (taps - 1);
  if (border == FFCONV_BORDER_ZERO) first = std::clamp<Index>(0, first, start);

  Index block = 1 << 14;
  while (block < 2 * taps) block *= 2;
  const std::unique_ptr<float[]> scratch(new (std::nothrow) float[std::min(block, end - first)]);
  if (scratch == nullptr) return FFCONV_NO_MEMORY;
  ffconv_stream* stream = nullptr;
  if (const int status = ffconv_stream_create(&stream, plan)) return status;

  for (Index index = 0; index < lines; ++index, in += size, out += out_stride) {
    if (index > 0) ffconv_stream_reset(stream);
    for (Index at = first, next = 0; at < end; at = next) {
      const Index blocks = at >= kept && at >= 0 ? (std::min(size, end) - at) / block : 0;
      if (blocks > 0) {
        next = at + blocks * block;
        ffconv_process(stream, in + at, out + (at - kept), next - at);
        continue;
      }
      next = std::min(at + block, end);
      Line{in, size, border}.copy(at, next, scratch.get());
      ffconv_process(stream, scratch.get(), scratch.get(), next - at);
      const Index from = std::max(at, kept);
      if (from < next) std::copy_n(&scratch[from - at], next - from, out + (from - kept));
    }
  }
  ffconv_stream_destroy(stream);
  return FFCONV_OK;
}

}  // extern "C"
