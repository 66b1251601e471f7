// Finished rows of floats on their way to a large image. A busy loop sends a few lines at each
// turn, so that memory works while it computes.
#pragma once

#include "kernels/image/write_rows.h"

namespace ff::kernels::image {

class Outbox {
 public:
  static constexpr int kMostRows = 8, kPiece = 8 * kLanes;

  // `to` starts a cache line, and `count` is a multiple of kPiece. `from` has to stay as it is
  // until the next flush.
  void add(const float* from, Destination<float> to, Index count) {
    if (rows_ == kMostRows) flush();
    queue_[rows_++] = {from, to.row, to.upcoming, count};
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
    next_ = rows_ = 0;
  }

 private:
  struct Row {
    const float* from;
    float* to;
    const float* upcoming;
    Index count;
  };

  Row queue_[kMostRows] = {};
  int rows_ = 0, next_ = 0;
  Index at_ = 0;
};

}  // namespace ff::kernels::image
