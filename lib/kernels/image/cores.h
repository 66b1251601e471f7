// What runs between a planned filter's resamplers: rows of floats in, and fewer rows out.
#pragma once

#include "kernels/image/along_row.h"
#include "kernels/image/fft_tile.h"
#include "kernels/image/image_plan.h"
#include "kernels/image/mix.h"
#include "kernels/image/outbox.h"
#include "kernels/simd/accumulate.h"

namespace ff::kernels::image {

constexpr int kCoreRows = 8;  // are computed together, so that they share their loads

// Some rows of a kernel: out[r][x] = sum of taps[j down + i across] in[r + j][x + i shift].
struct FirPass {
  const float* const* in;
  float* const* out;
  const float* taps;
  Index down, across, width, shift;
  bool adds;
  Outbox* outbox;
};

// Eight sums only just hide the latency of the multipliers, so more registers hold more of them.
constexpr int kFirVectors = kRegisters / 16;

template <int Height>
void run_fir_pass(const FirPass& given, Index first, Index end, bool bypasses) {
  constexpr int kWide = kFirVectors;
  const FirPass pass = given;
  for (Index at = first; at < end; at += kWide * kLanes) {
    Vec sums[kWide][kCoreRows] = {};
    repeat<kWide>([&](auto /*i*/) FF_INLINE_LAMBDA { pass.outbox->send_piece(); });
    if (pass.adds) {
      FF_UNROLL
      for (int k = 0; k < kWide * kCoreRows; ++k)
        sums[k % kWide][k / kWide] = load(pass.out[k / kWide] + at + k % kWide * kLanes);
    }
    Index from = at;
    const float* taps = pass.taps;
    do {
      const float* const* in = opaque(pass.in);
      repeat<kWide>([&](auto i) FF_INLINE_LAMBDA {
        accumulate<1, Height>(
            sums[i],
            [&](int v, int /*residue*/)
                FF_INLINE_LAMBDA { return load(in[v + Height - 1] + from + i * kLanes); },
            [&](int c) FF_INLINE_LAMBDA { return splat(taps[(Height - 1 - c) * pass.down]); });
      });
      from += pass.shift, taps += pass.across;
    } while (from < at + pass.width * pass.shift);
    if (Outbox::kCanBeBypassed && bypasses) {
      const Outbox::Bypass& to = pass.outbox->bypass;
      FF_UNROLL
      for (int k = 0; k < kWide * kCoreRows; ++k) {
        const Index place = at + k % kWide * kLanes;
        __builtin_prefetch(to.upcoming[k / kWide] + place, 0, 2);
        store_uncached(to.rows[k / kWide] + place, sums[k % kWide][k / kWide]);
      }
      continue;
    }
    FF_UNROLL
    for (int k = 0; k < kWide * kCoreRows; ++k)
      store(pass.out[k / kWide] + at + k % kWide * kLanes, sums[k % kWide][k / kWide]);
  }
}

// A kernel of any height, in passes whose taps fit into the registers.
inline void run_fir(FirPass pass, int height, Index count) {
  constexpr decltype(&run_fir_pass<1>) kPasses[] = {
      run_fir_pass<1>, run_fir_pass<2>, run_fir_pass<3>, run_fir_pass<4>,
      run_fir_pass<5>, run_fir_pass<6>, run_fir_pass<7>};
  for (int passes = groups(height, length(kPasses)); passes > 0; --passes, pass.adds = true) {
    const int rows = groups(height, passes);
    if (const Outbox::Bypass& to = pass.outbox->bypass; passes == 1 && to.end > 0) {
      // The start comes last, since its overshoot would be added to again.
      kPasses[rows - 1](pass, to.first, to.end, true);
      kPasses[rows - 1](pass, to.end, count, false);
      kPasses[rows - 1](pass, 0, to.first, false);
    } else {
      kPasses[rows - 1](pass, 0, count, false);
    }
    height -= rows, pass.in += rows, pass.taps += rows * pass.down;
  }
}

class CoreRunner {
 public:
  // A block has at most `rows` rows of output, from rows of `values` inputs.
  void lay_out(Workspace& workspace, const ImageCore& core, const FftTile::Kernel& kernel,
               int channels, bool is_anchored, int rows, Index values, Outbox& outbox) {
    core_ = &core, outbox_ = &outbox, channels_ = channels, is_anchored_ = is_anchored;
    const bool is_separable = core.kind == ImageCore::kSeparable;
    const int between = core.kind == ImageCore::kRuns ? rows + core.height
                        : is_separable                ? rows + core.height - 1
                                                      : 0;
    term_pitch_ = RowRing::pitch_for(values);
    between_ =
        workspace.take_rows(between, values + (is_separable ? core.terms - 1 : 0) * term_pitch_);
    rows_ = workspace.take<float*>(between);
    for (int r = 0; rows_ != nullptr && r < between; ++r) rows_[r] = between_[r];
    inputs_ = workspace.take<const void*>(larger(core.terms, larger(core.width, core.height)));
    if (core.works_in_blocks()) {
      nearest_ = workspace.take<int>(values);
      is_spoilt_ = workspace.take<bool>(rows * values);
    }
    if (core.kind == ImageCore::kFft) tile_.lay_out(workspace, kernel, channels);
  }

  // A separable core is given each row once, before the blocks that need it, and filters along it.
  // Its terms share those loads, which are the ones that are not aligned.
  void take_row(int index, const float* row, Index out_values, const float* upcoming) {
    const int width = core_->width, most = is_anchored_ ? 1 : Mix::kMostRows;
    for (int i = 0; i < width; ++i) inputs_[i] = row + i * channels_;
    Mix mix = mix_of(nullptr, width, nullptr, false);
    for (int first = 0; first < core_->terms; first += most) {
      const int terms = smaller(most, core_->terms - first);
      for (int t = 0; t < terms; ++t) {
        mix.weights[t] = taps_of(first + t) + core_->height;
        mix.out[t] = between_[index] + (first + t) * term_pitch_;
      }
      if constexpr (kLanes == 16) {
        // More terms make enough use of each load as it is.
        if (terms <= 2 && !is_anchored_) {
          (terms == 1 ? along_row<1> : along_row<2>)(mix, channels_, padded(out_values), upcoming);
          continue;
        }
      }
      mix_pixels(mix, terms, kFloat, 0, 0, padded(out_values));
    }
  }

  // A core that works in blocks changes its input. Any other may write kCoreRows rows.
  void run(const Block& block, int first_row) {
    switch (core_->kind) {
      case ImageCore::kDirect:
        return run_fir({block.in, block.out, core_->taps, core_->width, 1, core_->width, channels_,
                        false, outbox_},
                       core_->height, block.out_values);
      case ImageCore::kSeparable:
        return run_terms(block, first_row);
      case ImageCore::kSparse:
        return run_sparse(block.in, block);
      default:
        return run_block(block);
    }
  }

 private:
  Mix mix_of(const float* taps, int count, float* out, bool adds) const {
    const auto* middle = static_cast<const float*>(inputs_[count / 2]);
    return {inputs_, count, {taps}, {out}, {adds}, is_anchored_ && count > 1 ? middle : nullptr};
  }

  const float* taps_of(int term) const {
    return core_->taps + Index{term} * (core_->height + core_->width);
  }

  // The terms of a row lie side by side, so they are summed like the columns of a direct kernel.
  void run_terms(const Block& block, int first) {
    const int height = core_->height;
    for (int r = 0; r < between_.rows; ++r) rows_[r] = between_[first + r];
    if (!is_anchored_) {
      return run_fir({rows_, block.out, core_->taps, 1, height + core_->width, core_->terms,
                      term_pitch_, false, outbox_},
                     height, block.out_values);
    }
    for (int term = 0; term < core_->terms; ++term) {
      for (int r = 0; r < block.out_rows; ++r) {
        for (int j = 0; j < height; ++j) inputs_[j] = rows_[r + j] + term * term_pitch_;
        mix_row(mix_of(taps_of(term), height, block.out[r], term > 0), block.out_values);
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

  // One value that is huge or not finite would spoil the whole block.
  __attribute__((noinline)) void run_block(const Block& block) {
    const bool is_wild = has_wild_input(block);
    const float scale = is_wild ? tame(block) : 1;
    if (core_->kind == ImageCore::kFft) {
      tile_.correlate(block);
    } else {
      for (int r = 0; r < block.in_rows; ++r) {
        const float *in = block.in[r], *above = rows_[r];
        float* sums = rows_[r + 1];
        for (Index at = 0; at < block.in_values; at += kLanes)
          store(sums + at, load(above + at) + load(in + at));
      }
      run_sparse(rows_, block);
    }
    const bool* is_spoilt = is_spoilt_;
    for (int r = 0; is_wild && r < block.out_rows; ++r) {
      for (float *out = block.out[r], *end = out + block.out_values; out < end; ++out) {
        *out *= 1 / scale;
        if (*is_spoilt++) std::memcpy(out, &kNan, sizeof kNan);
      }
    }
  }

  // Values are told by their bits, which holds under -ffast-math too.
  static constexpr int kExponent = 0x7f800000, kHuge = 0x5f800000, kNan = 0x7fc00000;

  static bool has_wild_input(const Block& block) {
    IntVec wild = {};
    for (int r = 0; r < block.in_rows; ++r) {
      float* row = block.in[r];
      store(row + block.in_values, Vec{});
      for (Index at = 0; at < block.in_values; at += kLanes)
        wild |= (IntVec(load(row + at)) & kExponent) > kHuge;
    }
    int any = 0;
    for (int i = 0; i < kLanes; ++i) any |= wild[i];
    return any != 0;
  }

  // Drops the inputs that are not finite, and notes the outputs whose kernel covers one. Returns
  // what it has multiplied the others by.
  float tame(const Block& block) const {
    const int reach = (core_->width - 1) * channels_;
    bool has_huge = false;
    for (Index at = 0; at < block.out_values; ++at) nearest_[at] = block.in_rows;
    for (int r = block.in_rows - 1; r >= 0; --r) {
      for (int c = 1; c <= channels_; ++c) {
        for (Index at = block.in_values - c, bad = 2 * block.in_values; at >= 0; at -= channels_) {
          int bits = 0;
          std::memcpy(&bits, block.in[r] + at, sizeof bits);
          if ((bits & kExponent) == kExponent) {
            bad = at, block.in[r][at] = 0;
          } else if ((bits & kExponent) > kHuge) {
            has_huge = true;
          }
          if (bad - at <= reach) nearest_[at] = r;
        }
      }
      for (Index at = 0; r < block.out_rows && at < block.out_values; ++at)
        is_spoilt_[r * block.out_values + at] = nearest_[at] - r < core_->height;
    }
    constexpr float kScale = 0x1p-64F;
    for (int r = 0; has_huge && r < block.in_rows; ++r) {
      for (Index at = 0; at < block.in_values; ++at) block.in[r][at] *= kScale;
    }
    return has_huge ? kScale : 1;
  }

  const ImageCore* core_ = nullptr;
  int channels_ = 1;
  bool is_anchored_ = false;
  RowRing between_;
  Index term_pitch_ = 0;
  float** rows_ = nullptr;  // of between_
  const void** inputs_ = nullptr;
  int* nearest_ = nullptr;  // for each column, the first row from here on with a bad input in reach
  bool* is_spoilt_ = nullptr;  // of each output
  FftTile tile_;
  Outbox* outbox_ = nullptr;
};

}  // namespace ff::kernels::image
