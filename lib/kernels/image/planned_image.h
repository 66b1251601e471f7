// Runs an ImagePlan: cuts the output into strips and slabs, and shares those among threads.
// The cuts do not depend on the number of threads, and so neither does the result.
#pragma once

#include "kernels/image/branch.h"
#include "kernels/image/byte_blur.h"
#include "kernels/image/image_cost.h"
#include "kernels/image/shares.h"
#include "kernels/simd/denormals.h"

namespace ff::kernels::image {

class PlannedImage {
 public:
  // Writes rows `first_row` to `end_row`, of a frame that has passed its check.
  static Status run(const ImagePlan& plan, const Frame& frame, const Team& team, int first_row,
                    int end_row) {
    PlannedImage image(plan, frame, first_row, end_row);
    Workspace shared;
    if (!shared.create([&](Workspace& workspace) { image.lay_out(workspace); })) return kNoMemory;
    const Status status = plan.main.y.is_folded ? image.run_folded(team) : image.run_apart(team);
    shared.destroy();
    return status;
  }

 private:
  PlannedImage(const ImagePlan& plan, const Frame& frame, int first_row, int end_row)
      : plan_(plan),
        main_(plan.main),
        frame_(frame),
        first_row_(first_row),
        end_row_(end_row),
        is_anchored_(plan.is_anchored &&
                     (frame.type == kFloat || has_long_sums(plan.main, frame))) {
    constexpr int kStripValues = 2048, kRunsStripValues = 512, kSlabRows = 16, kRunsSlabRows = 96;
    const ImageAxis &x = main_.x, &y = main_.y;
    const int width = main_.core.width + x.interpolator_depth - 1;
    const int height = main_.core.height + y.interpolator_depth - 1;
    grid_.top = first_row / y.factor * y.factor;
    const int columns = groups(frame.width, x.factor), rows = groups(end_row - grid_.top, y.factor);
    // In cells of a factor's pixels. A strip computes the columns that it shares with the next too.
    const int values = y.factor < 4 ? kStripValues * y.factor : 4 * kStripValues;
    int strip = groups(values, frame.channels * x.factor), slab = groups(kSlabRows, y.factor);
    if (main_.core.kind == ImageCore::kRuns)
      strip = kRunsStripValues / frame.channels, slab = larger(kRunsSlabRows, height);
    strip = x.points != nullptr ? columns : larger(strip, 12 * (width + x.prefilter_depth - 2));
    if (main_.core.kind == ImageCore::kFft) {
      const FftTileShape tile =
          best_fft_tile(width, height, columns, rows, frame.channels, y.factor);
      kernel_.width = tile.width, kernel_.height = tile.height;
      strip = tile.width - width + 1, slab = tile.height - height + 1;
    }
    grid_.strip = evenly(columns, strip, groups(16, x.factor)) * x.factor;
    grid_.strips = groups(frame.width, grid_.strip);
    grid_.slab = evenly(rows, slab, 1) * y.factor;
    grid_.slabs = groups(end_row - grid_.top, grid_.slab);
  }

  // Their rounding would show in 16 bits, and they run at a rate where anchors cost little.
  static bool has_long_sums(const ImageBranch& branch, const Frame& frame) {
    return frame.type == kUint16 && larger(branch.x.factor, branch.y.factor) > 8;
  }

  // The size of the fewest equal parts, which is a multiple of `step` if that fits.
  static int evenly(int total, int most, int step) {
    const int size = groups(total, groups(total, most));
    return smaller(groups(size, step) * step, most);
  }

  int folded_points() const { return main_.y.up(frame_.height - 1).end() + main_.core.height - 1; }

  void lay_out(Workspace& workspace) {
    if (main_.core.kind == ImageCore::kFft) kernel_.lay_out(workspace);
    if (!main_.y.is_folded) return;
    folded_ = workspace.take_rows(folded_points(), Index{frame_.width} * frame_.channels, 0);
    zeros_ = workspace.take<char>(frame_.row_bytes());
  }

  Status run_apart(const Team& team) {
    if (main_.core.kind == ImageCore::kFft && !transform_kernel()) return kNoMemory;
    return with_images_apart(frame_,
                             [&](const Frame& apart) { return share(apart, main_.y, team); });
  }

  // All input is read before any output is written, so the images may overlap as they are.
  Status run_folded(const Team& team) {
    constexpr int kPart = 64, kPartsAtOnce = 32;
    const int values = frame_.width * frame_.channels;
    in_parallel(frame_, groups(values, kPart), team, 1, [&](int first, int end) {
      const FlushDenormals flush;
      for (; first < end; first += kPartsAtOnce) {
        fold_columns(frame_, main_.y, folded_points(), is_anchored_, folded_, zeros_, first * kPart,
                     smaller(smaller(first + kPartsAtOnce, end) * kPart, values));
      }
      flush.restore();
      return kDone;
    });
    Frame low = frame_;
    low.in = folded_.values, low.in_stride = folded_.pitch * Index{sizeof(float)};
    low.height = folded_.rows, low.type = kFloat;
    return share(low, ImageAxis(), team);
  }

  bool transform_kernel() const {
    const ImageCore& core = main_.core;
    FftTile tile;
    RowRing ring;
    float** rows = nullptr;
    Workspace own;
    if (!own.create([&](Workspace& workspace) {
          tile.lay_out(workspace, kernel_, 1);
          ring = workspace.take_rows(kernel_.height, core.width);
          rows = workspace.take<float*>(kernel_.height);
        })) {
      return false;
    }
    for (int y = 0; y < kernel_.height; ++y) rows[y] = ring[y];
    for (int y = 0; y < core.height; ++y)
      std::memcpy(rows[y], core.taps + Index{y} * core.width, core.width * sizeof(float));
    const FlushDenormals flush;
    tile.transform_kernel({rows, rows, core.height, 0, core.width, 0});
    flush.restore();
    own.destroy();
    return true;
  }

  Status share(const Frame& source, const ImageAxis& down, const Team& team) const {
    const double effort = main_.core.works_in_blocks() ? 8 : 2;
    return in_parallel(frame_, grid_.strips * grid_.slabs, team, effort,
                       [&](int first, int end) { return run_cells(source, down, first, end); });
  }

  // What one thread works with.
  struct Worker {
    Branch main, detail;
    Outbox outbox;
    const void** inputs = nullptr;
    float* weights = nullptr;
  };

  static constexpr int kRowsAtOnce = kExchangedRows;
  struct OutputRow {
    void* out;
    const void* upcoming;  // a row of the input that is read soon
    const float *weights, *detail;
  };

  bool has_detail() const { return plan_.detail.core.kind != ImageCore::kAbsent; }

  Status run_cells(const Frame& source, const ImageAxis& down, int first, int end) const {
    Worker worker;
    Workspace own;
    if (!own.create([&](Workspace& workspace) {
          for (int i = 0; i < (has_detail() ? 2 : 1); ++i) {
            (i == 0 ? worker.main : worker.detail)
                .lay_out(workspace, i == 0 ? main_ : plan_.detail, source,
                         i == 0 ? down : plan_.detail.y, kernel_, grid_, frame_.height,
                         is_anchored_, worker.outbox);
          }
          worker.inputs = workspace.take<const void*>(main_.y.interpolator_depth + 1);
          worker.weights = workspace.take<float>(main_.y.interpolator_depth + 1);
        })) {
      return kNoMemory;
    }
    const FlushDenormals flush;
    // Blocks count along each slab, which stays on the same pages of memory. Other cells count down
    // each strip, and run as one.
    const bool in_blocks = main_.core.works_in_blocks();
    for (int count = 1; first < end; first += count) {
      const int strip = in_blocks ? first % grid_.strips : first / grid_.slabs;
      const int slab = in_blocks ? first / grid_.strips : first % grid_.slabs;
      if (!in_blocks) count = smaller(end - first, grid_.slabs - slab);
      const int left = strip * grid_.strip;
      run_part(worker, left, smaller(left + grid_.strip, frame_.width), top_of(slab),
               top_of(slab + count));
    }
    flush.restore();
    finish_uncached_stores();
    own.destroy();
    return kDone;
  }

  bool uses_outbox() const {
    return (main_.core.kind == ImageCore::kDirect || main_.core.kind == ImageCore::kSeparable) &&
           !main_.x.resamples() && !main_.y.resamples() && !has_detail() && !is_anchored_ &&
           frame_.type == kFloat && frame_.is_large();
  }

  // Lets the core write the whole lines of its next rows, if they all have them at the same places.
  void open_bypass(Worker& worker, int y, int bottom, Index first, Index count) const {
    Outbox::Bypass& bypass = worker.outbox.bypass = {};
    if (y + kCoreRows > bottom || frame_.out_stride % kCacheLine != 0 || count < Outbox::kPiece)
      return;
    for (int r = 0; r < kCoreRows; ++r) {
      const int next = main_.y.down(y + r + kCoreRows + main_.core.height - 1).first;
      bypass.rows[r] = static_cast<float*>(frame_.out_row(y + r)) + first;
      bypass.upcoming[r] = static_cast<const float*>(worker.main.columns().upcoming(next, 0));
    }
    bypass.first = floats_to_line(bypass.rows[0]);
    bypass.end = count - (count - bypass.first) % (kFirVectors * kLanes);
  }

  int top_of(int slab) const {
    return larger(first_row_, smaller(grid_.top + slab * grid_.slab, end_row_));
  }

  void run_part(Worker& worker, int left, int right, int top, int bottom) const {
    worker.main.start(left, right, top, bottom);
    if (has_detail()) worker.detail.start(left, right, top, bottom);
    const Index first = Index{left} * frame_.channels,
                count = Index{right - left} * frame_.channels;
    ColumnsDown& reader = worker.main.columns();
    for (int y = top, fetched = INT32_MIN; y < bottom;) {
      const WeightedRun cell = main_.y.up(y);
      if (Outbox::kCanBeBypassed && uses_outbox() && (y - top) % kCoreRows == 0)
        open_bypass(worker, y, bottom, first, count);
      worker.main.produce_until(cell.end());
      for (int k = 0; k < cell.count; ++k) worker.inputs[k] = worker.main.row(cell.first + k);
      if (exchange(worker, y, bottom, first, count)) continue;
      worker.main.read_ahead();
      OutputRow rows[kRowsAtOnce];
      int found = 0;
      for (WeightedRun run = cell; found < kRowsAtOnce && run.first == cell.first;
           run = main_.y.up(y)) {
        if (has_detail()) worker.detail.produce_until(y + 1);
        // The outbox runs a batch late.
        fetched = larger(fetched + 1, reader.next_row() + (uses_outbox() ? kCoreRows : 0));
        rows[found++] = {
            static_cast<char*>(frame_.out_row(y)) + first * frame_.pixel_bytes(),
            main_.core.works_in_blocks() ? reader.upcoming(y, count) : reader.upcoming(fetched, 0),
            run.weights, has_detail() ? worker.detail.row(y) : nullptr};
        if (++y == bottom) break;
      }
      with_pixel(frame_.type, [&](auto pixel) {
        write<decltype(pixel)>(worker, rows, found, cell.count, count);
      });
    }
    worker.outbox.flush();
  }

  // Writes some rows from y on while it reads others, and moves y past them. False if it cannot.
  bool exchange(Worker& worker, int& y, int bottom, Index first, Index count) const {
    const WeightedRun cell = main_.y.up(y);
    if (!kCanExchange || !suits_exchange(frame_, count) || is_anchored_ ||
        main_.y.points != nullptr || !fills_exchange(main_.y.factor) ||
        main_.core.works_in_blocks() || cell.count > kExchangedDepth)
      return false;
    Outgoing out = {};
    for (; out.height < kExchangedRows && y + out.height < bottom; ++out.height) {
      const WeightedRun run = main_.y.up(y + out.height);
      if (run.first != cell.first) break;
      out.rows[out.height] = static_cast<float*>(frame_.out_row(y + out.height)) + first;
      if (has_detail()) {
        worker.detail.produce_until(y + out.height + 1);
        out.addends[out.height] = worker.detail.row(y + out.height);
      }
      for (int k = 0; k < cell.count; ++k) out.weights[k][out.height] = run.weights[k];
    }
    out.depth = cell.count, out.count = count;
    for (int k = 0; k < cell.count; ++k) out.low[k] = worker.main.row(cell.first + k);
    worker.main.exchange(out);
    y += out.height;
    return true;
  }

  // Rows that are made of the same inputs take turns, in pieces that stay in the first cache.
  template <class Pixel>
  void write(Worker& worker, const OutputRow* rows, int row_count, int depth, Index count) const {
    constexpr bool kIsFloat = std::is_same_v<Pixel, float>;
    const Index piece = row_count == 1 ? count : 4096 / (depth + 1) / 128 * 128 + 128;
    Mix mix = {worker.inputs, depth + (has_detail() ? 1 : 0), {}};
    if (kIsFloat && is_anchored_ && depth > 1)
      mix.anchor = static_cast<const float*>(worker.inputs[depth / 2]);
    for (Index at = 0; at < count; at += piece) {
      for (const OutputRow* row = rows; row < rows + row_count; ++row) {
        mix.weights[0] = row->weights;
        if (has_detail()) {
          for (int k = 0; k < depth; ++k) worker.weights[k] = row->weights[k];
          worker.inputs[depth] = row->detail, worker.weights[depth] = 1,
          mix.weights[0] = worker.weights;
        }
        // Pieces meet where cache lines do.
        const Index skew = kIsFloat ? floats_to_line(row->out) : 0;
        const Index from = at == 0 ? 0 : at + skew,
                    end = at + piece + skew < count ? at + piece + skew : count;
        if (from >= end) continue;
        const Destination<Pixel> to = {static_cast<Pixel*>(row->out) + from, frame_.is_large(),
                                       static_cast<const Pixel*>(row->upcoming) + from};
        if constexpr (kIsFloat) {
          if (uses_outbox())
            return worker.outbox.add(static_cast<const float*>(mix.in[0]), to, count);
          if (mix.anchor != nullptr) {
            write_mix<float, true>(mix, from, to, end - from);
            continue;
          }
        }
        write_mix(mix, from, to, end - from);
      }
    }
  }

  const ImagePlan& plan_;
  const ImageBranch& main_;
  const Frame& frame_;
  int first_row_, end_row_;
  bool is_anchored_;
  Grid grid_;
  FftTile::Kernel kernel_;
  RowRing folded_;
  const void* zeros_ = nullptr;
};

// A band for ImageFilter, of a plan that is known when the file is compiled.
template <class Spec>
struct PlannedBand {
  static Status run(const Frame& frame, int first_row, int end_row) {
    return PlannedImage::run(Spec::plan, frame, Team(), first_row, end_row);
  }
};

// The whole of a frame that has passed its check.
inline Status run_planned(const ImagePlan& plan, const Frame& frame, const Team& team) {
  ByteBlur blur;
  if (!blur.create(plan, frame)) return PlannedImage::run(plan, frame, team, 0, frame.height);
  return with_images_apart(frame, [&](const Frame& apart) {
    return in_parallel(apart, apart.height, team, 1, [&](int top, int bottom) {
      Status status = kDone;
      const int strip = ByteBlur::kStripValues / apart.channels;
      for (int left = 0; left < apart.width && status == kDone; left += strip)
        status = blur.run(apart, left, smaller(left + strip, apart.width), top, bottom);
      return status;
    });
  });
}

}  // namespace ff::kernels::image
