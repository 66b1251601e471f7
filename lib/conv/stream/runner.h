// A design's part, ready to run.
#pragma once

#include "conv/stream/history.h"
#include "kernels/fft/fft_blocks.h"
#include "kernels/fft/fft_convolver.h"
#include "kernels/stream/core.h"
#include "kernels/stream/sparse.h"

namespace stream {

using Convolver = fft::Convolver<fft::VectorBlocks>;

inline fft::Responses responses_of(const Part& part, const Matrix& matrix) {
  return {part.taps.data(), part.width, matrix.settings, matrix.outputs, matrix.inputs, part.width};
}

class Runner {
 public:
  Runner(const Part& part, const Matrix& matrix)
      : kind_(part.kind), offset_(part.offset), width_(part.width), delays_(part.delays) {
    if (!is_fft()) {
      taps_ = part.taps;
      return;
    }
    const int* depths[ff_layout::kMostLevels] = {};
    for (std::size_t k = 0; k < part.depths.size(); ++k)
      if (!part.depths[k].empty()) depths[k] = part.depths[k].data();
    require_memory(filter_.create(responses_of(part, matrix), part.layout, depths));
  }

  bool exists() const { return kind_ != Part::Kind::none; }
  bool is_fft() const { return kind_ == Part::Kind::fft; }
  int offset() const { return offset_; }
  const ff_layout::Layout& layout() const { return filter_.layout; }
  // How many samples before `in` run() reads.
  int history() const { return offset_ + (is_fft() ? layout().history() : width_ + kLanes); }

  // A stream's own state for this part, which only an FFT has.
  std::unique_ptr<Convolver> make_state() const {
    if (!is_fft()) return nullptr;
    auto convolver = std::make_unique<Convolver>();
    require_memory(convolver->create(filter_));
    return convolver;
  }

  // All but an FFT work in whole vectors.
  FF_INLINE void run(Convolver* state, const float* in, float* out, int count) const {
    in -= offset_;
    if (kind_ == Part::Kind::fir) {
      run_fir(in, taps_.data(), width_, out, count);
    } else if (kind_ == Part::Kind::sparse) {
      run_sparse(in, out, count);
    } else {
      state->run(&in, &out, count);
    }
  }

 private:
  __attribute__((noinline)) void run_sparse(const float* in, float* out, int count) const {
    Sparse<RunTimeSpec>::run(Weights<int>{taps_.data(), int(taps_.size())}, delays_.data(), in,
                             nullptr, out, count);
  }

  Part::Kind kind_;
  int offset_, width_;
  std::vector<float> taps_;
  std::vector<int> delays_;
  fft::Filter<fft::VectorBlocks> filter_;
};

}  // namespace stream
