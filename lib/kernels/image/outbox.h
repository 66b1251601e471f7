// Finished rows of floats on their way to a large image. A busy loop sends a few lines at each
// turn, so that memory works while it computes.
#pragma once

#include "kernels/image/mix.h"

namespace ff::kernels::image {

class Outbox {
 public:
  static constexpr int kMostRows = 8, kPiece = 8 * kLanes;

  // Where a vector fills a cache line, the loop does better to store its sums past the caches
  // itself.
  static constexpr bool kCanBeBypassed = kLanes == 16;
  struct Bypass {
    float* rows[kMostRows];
    const float* upcoming[kMostRows];
    Index first, end;  // the values that the loop writes, of the rows that are added next
  };
  Bypass bypass = {};

  // `from` has to stay as it is until kMostRows more rows have been added.
  void add(const float* from, Destination<float> to, Index count) {
    if (added_ == kMostRows) flush();
    ++added_;
    Index first = bypass.first, end = bypass.end;
    if (end == 0) {
      first = count < 16 ? count : floats_to_line(to.row), end = count - (count - first) % kPiece;
      if (first < end) queue_[rows_++] = {from + first, to.row + first, to.upcoming, end - first};
    }
    std::memcpy(to.row, from, first * sizeof(float));
    std::memcpy(to.row + end, from + end, (count - end) * sizeof(float));
  }

  FF_INLINE void send_piece() {
    if (next_ == rows_) return;
    const Row row = queue_[next_];
    const Index at = at_;
    FF_UNROLL
    for (int i = 0; i < kPiece; i += kLanes) {
      if (i % 16 == 0) __builtin_prefetch(row.upcoming + at + i, 0, 2);
      store_uncached(row.to + at + i, load(row.from + at + i));
    }
    at_ = at + kPiece < row.count ? at + kPiece : 0;
    if (at_ == 0) ++next_;
  }

  __attribute__((noinline)) void flush() {
    while (next_ < rows_) send_piece();
    next_ = rows_ = added_ = 0;
  }

 private:
  struct Row {
    const float* from;
    float* to;
    const float* upcoming;
    Index count;
  };

  Row queue_[kMostRows] = {};
  int added_ = 0, rows_ = 0, next_ = 0;
  Index at_ = 0;
};

}  // namespace ff::kernels::image
