// Exact convolution of a stream through FFTs, with no latency.
//
// FftConvolver, here, needs no library and chooses its own sizes: use it for a `size` of 0.
// FftwConvolver, in fft_fftw_stream.h, has the same interface and does long calls by FFTW
// overlap-save at the stated size. Only that header and fft_image.h need FFTW.
#pragma once

#include "kernels/fft/fft_blocks.h"
#include "kernels/fft/fft_head.h"
#include "kernels/fft/fft_tail.h"

namespace ff::kernels {
namespace fft {

// Short calls go through partitions that grow eightfold from one level to the next. In long calls
// `Blocks` stands in for the levels within its reach, which catch up when calls are short again.
template <class Blocks>
class Convolver {
 public:
  // How many samples before `in` run() reads.
  static constexpr int history(int width, int /*size*/) {
    return round_up(memory(width) + Head::kBlock + Head::kHistory, 16);
  }

  // False if there is no memory.
  bool create(const float* taps, int width, int size) {
    const int reach = Blocks::reach(width);
    memory_ = memory(width);
    tails_used_ = tails_within_reach_ = 0;
    for (; level_end(tails_used_, width) < width; ++tails_used_) {
      const int end = level_end(tails_used_ + 1, width);
      if (!tails_[tails_used_].create(taps, end, tail_block(tails_used_))) return false;
      if (end <= reach) ++tails_within_reach_;
    }
    return head_.create(taps, level_end(0, width)) && blocks_.create(taps, reach, size);
  }

  void reset() {
    head_.reset();
    for (int k = 0; k < tails_used_; ++k) tails_[k].reset();
    long_run_ = 0;
  }

  // out[i] is the sum of taps[j] in[i - j]. `position` counts the samples since the reset. A vector
  // past the end of `in` must be readable, and `out` must not overlap it.
  void run(const float* in, float* out, std::uint64_t position, int count) {
    if (count >= blocks_.shortest_call()) {
      // Catching up costs memory_ samples' work, so the levels rest only once as many have come.
      long_run_ = smaller(long_run_ + count, memory_);
    } else {
      if (long_run_ == memory_) catch_up(in, position);
      long_run_ = 0;
    }
    if (long_run_ == memory_) {
      blocks_.run(in, out, count);
    } else {
      run_within_reach(in, out, count);
    }
    for (int k = tails_within_reach_; k < tails_used_; ++k) tails_[k].run(in, out, count);
  }

 private:
  static constexpr int kMostTails = 4;

  static constexpr int tail_block(int tail) { return 512 << (3 * tail); }

  // Level 0 is the head. A further level pays only if it replaces more than 16 partitions.
  static constexpr int level_end(int level, int width) {
    return level == kMostTails || width <= 4 * tail_block(level) ? width : 2 * tail_block(level);
  }

  // The state of the levels within reach depends on no more than this many samples.
  static constexpr int memory(int width) {
    int level = 0;
    while (level_end(level, width) < Blocks::reach(width)) ++level;
    const int block = level == 0 ? Head::kBlock : tail_block(level - 1);
    return round_up(Blocks::reach(width), block) + block;
  }

  void run_within_reach(const float* in, float* out, int count) {
    head_.run(in, out, count);
    for (int k = 0; k < tails_within_reach_; ++k) tails_[k].run(in, out, count);
  }

  // Replays the history, and enough more that the head's blocks line up with the caller's again.
  void catch_up(const float* in, std::uint64_t position) {
    constexpr int kPiece = 512;
    alignas(64) float unused[kPiece];
    const int more = int((position - head_.filled()) % Head::kBlock);
    for (int left = memory_ + more; left > 0; left -= kPiece)
      run_within_reach(in - left, unused, smaller(left, kPiece));
  }

  Blocks blocks_;
  Head head_;
  Tail tails_[kMostTails];
  int tails_used_ = 0, tails_within_reach_ = 0;
  int memory_ = 0;
  int long_run_ = 0;  // samples since the last short call, up to memory_
};

}  // namespace fft

using FftConvolver = fft::Convolver<fft::VectorBlocks>;

}  // namespace ff::kernels
