// A 1D family: a program for each range of the parameter, all with the same latency.
#pragma once

#include "kernels/simd/aligned.h"
#include "kernels/simd/series.h"
#include "kernels/stream/core.h"
#include "kernels/stream/stream.h"

namespace ff::kernels {

struct StreamRange {
  Series series;
  std::size_t bytes;
  void (*start)(void* memory);
  void (*tune)(void* stream, const Series& series, double value);
  void (*process)(void* stream, const float* in, float* out, std::size_t size);
};

template <class Program>
struct RangeStream {
  using State = Stream<Program>;

  static void start(void* memory) { (new (memory) State)->create(); }
  static void tune(void* stream, const Series& series, double value) {
    series.evaluate(value, static_cast<State*>(stream)->template kernel<Program::core>().taps);
  }
  static void process(void* stream, const float* in, float* out, std::size_t size) {
    static_cast<State*>(stream)->process(in, out, size);
  }
};

template <class Program>
constexpr StreamRange stream_range(Series series) {
  using Range = RangeStream<Program>;
  return {series, sizeof(Stream<Program>), Range::start, Range::tune, Range::process};
}

// The program of the current range follows this object in memory.
template <class Family>
class alignas(64) FamilyStream {
 public:
  static void* create(float value) {
    if (!covers(value)) return nullptr;
    std::size_t bytes = 0;
    for (const StreamRange& range : Family::ranges)
      bytes = range.bytes > bytes ? range.bytes : bytes;
    auto* state = make_aligned<FamilyStream>(bytes);
    if (state != nullptr) set(state, value);
    return state;
  }

  static void destroy(void* state) { free_aligned(static_cast<FamilyStream*>(state)); }

  static void reset(void* state) {
    FamilyStream& self = *static_cast<FamilyStream*>(state);
    std::memset(self.history_, 0, sizeof self.history_);
    self.restart();
  }

  static int set(void* state, float value) {
    if (!covers(value)) return 1;
    FamilyStream& self = *static_cast<FamilyStream*>(state);
    const StreamRange* range = &Family::ranges[range_of(Family::ranges, value)];
    self.value_ = value;
    if (std::exchange(self.range_, range) == range) {
      range->tune(&self + 1, range->series, value);
    } else {
      self.restart();
    }
    return 0;
  }

  static void process(void* state, const float* in, float* out, std::size_t size) {
    if (size == 0) return;
    FamilyStream& self = *static_cast<FamilyStream*>(state);
    for (std::size_t at = size > kHistory ? size - kHistory : 0; at < size;) {
      const std::size_t room = kHistory - self.oldest_, count = size - at < room ? size - at : room;
      std::memcpy(self.history_ + self.oldest_, in + at, count * sizeof(float));
      self.oldest_ = count == room ? 0 : self.oldest_ + count;
      at += count;
    }
    self.range_->process(&self + 1, in, out, size);
  }

 private:
  static constexpr std::size_t kPiece = 256, kHistory = groups(Family::history, kPiece) * kPiece;

  static bool covers(float value) {
    return value >= float(Family::from) && value <= float(Family::to);
  }

  // The new program hears the recent input again, so it takes over without a gap.
  void restart() {
    range_->start(this + 1);
    range_->tune(this + 1, range_->series, value_);
    for (std::size_t at = 0; at < kHistory; at += kPiece) {
      float piece[kPiece];
      for (std::size_t i = 0; i < kPiece; ++i) piece[i] = history_[(oldest_ + at + i) % kHistory];
      range_->process(this + 1, piece, piece, kPiece);
    }
  }

  float history_[kHistory] = {};
  std::size_t oldest_ = 0;
  const StreamRange* range_ = nullptr;
  float value_ = 0;
};

}  // namespace ff::kernels
