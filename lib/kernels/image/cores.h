// What runs between a planned filter's resamplers: rows of floats in, and fewer rows out.
#pragma once

#include "kernels/image/fft_tile.h"
#include "kernels/image/image_plan.h"
#include "kernels/simd/accumulate.h"

namespace ff::kernels::image {

constexpr int kCoreRows = 8;  // are computed together, so that they share their loads

// Some rows of a kernel: out[r] = sum of taps[j width + i] in[r + j], shifted by i pixels.
struct FirPass {
  const float* const* in;
  float* const* out;
  const float* taps;
  int width, channels;
  bool adds;
};

template <int Height>
void run_fir_pass(const FirPass& given, Index count) {
  const FirPass pass = given;
  for (Index at = 0; at < count; at += kLanes) {
    Vec sums[kCoreRows] = {};
    if (pass.adds) {
      FF_UNROLL
      for (int r = 0; r < kCoreRows; ++r) sums[r] = load(pass.out[r] + at);
    }
    Index from = at;
    const float* taps = pass.taps;
    do {
      const float* const* in = opaque(pass.in);
      accumulate<1, Height>(
          sums,
          [&](int v, int /*residue*/) FF_INLINE_LAMBDA { return load(in[v + Height - 1] + from); },
          [&](int c)
              FF_INLINE_LAMBDA { return splat(taps[(Height - 1 - c) * Index{pass.width}]); });
      from += pass.channels;
    } while (++taps < pass.taps + pass.width);
    FF_UNROLL
    for (int r = 0; r < kCoreRows; ++r) store(pass.out[r] + at, sums[r]);
  }
}

// A kernel of any height, in passes whose taps fit into the registers.
inline void run_fir(FirPass pass, int height, Index count) {
  constexpr decltype(&run_fir_pass<1>) kPasses[] = {
      run_fir_pass<1>, run_fir_pass<2>, run_fir_pass<3>, run_fir_pass<4>,
      run_fir_pass<5>, run_fir_pass<6>, run_fir_pass<7>};
  for (int passes = groups(height, length(kPasses)); passes > 0; --passes, pass.adds = true) {
    const int rows = groups(height, passes);
    kPasses[rows - 1](pass, count);
    height -= rows, pass.in += rows, pass.taps += Index{rows} * pass.width;
  }
}

class CoreRunner {
 public:
  // A block has at most `rows` rows of output, from rows of `values` inputs.
  void lay_out(Workspace& workspace, const ImageCore& core, const FftTile::Kernel& kernel,
               int channels, bool is_anchored, int rows, Index values) {
    core_ = &core, channels_ = channels, is_anchored_ = is_anchored;
    const int between = core.kind == ImageCore::kRuns        ? rows + core.height
                        : core.kind == ImageCore::kSeparable ? kCoreRows
                                                             : 0;
    between_ = workspace.take_rows(between, values);
    rows_ = workspace.take<float*>(between);
    for (int r = 0; rows_ != nullptr && r < between; ++r) rows_[r] = between_[r];
    inputs_ = workspace.take<const void*>(larger(core.terms, larger(core.width, core.height)));
    if (core.works_in_blocks()) nearest_ = workspace.take<int>(values);
    if (core.kind == ImageCore::kFft) tile_.lay_out(workspace, kernel, channels);
  }

  // A core that does not work in blocks may read and write as for kCoreRows rows.
  void run(Block block) {
    switch (core_->kind) {
      case ImageCore::kDirect:
        return run_fir({block.in, block.out, core_->taps, core_->width, channels_, false},
                       core_->height, block.out_values);
      case ImageCore::kSeparable:
        return run_terms(block);
      case ImageCore::kSparse:
        return run_sparse(block.in, block);
      default:
        if (run_whole(block)) return;
        // Otherwise one bad value would spoil the whole block.
        block.scale = has_huge_input(block) ? 0x1p-64F : 1;
        run_whole(block);
        spoil_outputs(block);
    }
  }

 private:
  Mix mix_of(const float* taps, int count, float* out, bool adds) const {
    const auto* middle = static_cast<const float*>(inputs_[count / 2]);
    return {inputs_, count, {taps}, {out}, {adds}, is_anchored_ && count > 1 ? middle : nullptr};
  }

  void run_terms(const Block& block) {
    const int width = core_->width, height = core_->height;
    const float* taps = core_->taps;
    for (int term = 0; term < core_->terms; ++term, taps += height + width) {
      if (!is_anchored_)
        run_fir({block.in, rows_, taps, 1, channels_, false}, height, block.in_values);
      for (int r = 0; r < block.out_rows; ++r) {
        float* between = rows_[is_anchored_ ? 0 : r];
        if (is_anchored_) {
          for (int j = 0; j < height; ++j) inputs_[j] = block.in[r + j];
          mix_row(mix_of(taps, height, between, false), block.in_values);
        }
        for (int i = 0; i < width; ++i) inputs_[i] = between + i * channels_;
        mix_row(mix_of(taps + height, width, block.out[r], term > 0), block.out_values);
      }
    }
  }

  void run_sparse(const float* const* in, const Block& block) {
    for (int r = 0; r < block.out_rows; ++r) {
      const int* place = core_->places;
      for (int t = 0; t < core_->terms; ++t, place += 2)
        inputs_[t] = in[r + place[1]] + place[0] * channels_;
      mix_row(mix_of(core_->taps, core_->terms, block.out[r], false), block.out_values);
    }
  }

  // False if something was not finite.
  __attribute__((noinline)) bool run_whole(const Block& block) {
    if (core_->kind == ImageCore::kFft) return tile_.correlate(block);
    for (int r = 0; r < block.in_rows; ++r) {
      const float *in = block.in[r], *above = rows_[r];
      float* sums = rows_[r + 1];
      for (Index at = 0; at < block.in_values; at += kLanes)
        store(sums + at, load(above + at) + block.cleaned(load(in + at)));
    }
    IntVec spoilt = {};
    for (Index at = 0; at < block.in_values; at += kLanes)
      spoilt |= not_finite(load_up_to(rows_[block.in_rows] + at, block.in_values - at));
    run_sparse(rows_, block);
    return !any_lane(spoilt);
  }

  static bool has_huge_input(const Block& block) {
    IntVec huge = {};
    for (int r = 0; r < block.in_rows; ++r) {
      for (Index at = 0; at < block.in_values; at += kLanes) {
        const Vec values = load_up_to(block.in[r] + at, block.in_values - at);
        huge |= ((IntVec(values) & 0x7f800000) > 0x5f800000) & ~not_finite(values);
      }
    }
    return any_lane(huge);
  }

  // Undoes the scale, and makes a NaN of each output whose kernel covers an input that was dropped.
  void spoil_outputs(const Block& block) const {
    constexpr std::uint32_t kExponent = 0x7f800000, kNan = 0x7fc00000;
    const int reach = (core_->width - 1) * channels_, none = block.in_rows + core_->height;
    const float gain = 1 / block.scale;
    for (Index at = 0; at < block.out_values; ++at) nearest_[at] = none;
    for (int r = block.in_rows - 1; r >= 0; --r) {
      for (int c = 1; c <= channels_; ++c) {
        for (Index at = block.in_values - c, bad = 2 * block.in_values; at >= 0; at -= channels_) {
          std::uint32_t bits = 0;
          std::memcpy(&bits, block.in[r] + at, sizeof bits);
          if ((bits & kExponent) == kExponent) bad = at;
          if (bad - at <= reach) nearest_[at] = r;
        }
      }
      for (Index at = 0; r < block.out_rows && at < block.out_values; ++at) {
        block.out[r][at] *= gain;
        if (nearest_[at] - r < core_->height) std::memcpy(block.out[r] + at, &kNan, sizeof kNan);
      }
    }
  }

  const ImageCore* core_ = nullptr;
  int channels_ = 1;
  bool is_anchored_ = false;
  RowRing between_;
  float** rows_ = nullptr;  // of between_
  const void** inputs_ = nullptr;
  int* nearest_ = nullptr;  // for each column, the first row from here on with a bad input in reach
  FftTile tile_;
};

}  // namespace ff::kernels::image
