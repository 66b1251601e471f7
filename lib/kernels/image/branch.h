// One branch of a planned filter on a strip of columns, all but the last step down the columns.
// Each stage keeps its latest rows in a ring, and makes more when the next stage asks for them.
#pragma once

#include "kernels/image/across.h"
#include "kernels/image/columns_down.h"
#include "kernels/image/cores.h"

namespace ff::kernels::image {

// How a call's output is cut up. A cell of it is one block of a core that works in blocks.
struct Grid {
  int strip = 0, strips = 0;         // columns in each, and their number
  int top = 0, slab = 0, slabs = 0;  // likewise for the rows, from `top` on
};

class Branch {
 public:
  // `down` stands for the plan's vertical axis while the source is read.
  void lay_out(Workspace& workspace, const ImageBranch& plan, const Frame& source,
               const ImageAxis& down, const FftTile::Kernel& kernel, const Grid& grid, int height,
               bool is_anchored, Outbox& outbox) {
    plan_ = &plan, channels_ = source.channels, is_anchored_ = is_anchored;
    reads_floats_ = source.type == kFloat && !plan.x.resamples() && !plan.y.resamples();
    const bool is_fft = plan.core.kind == ImageCore::kFft;
    int columns = 0, points = 0;
    for (int x = 0; x < source.width; x += grid.strip) {
      const Extent extent = extent_of(x, smaller(x + grid.strip, source.width));
      const auto [first, end] = ColumnsDown::with_sources(extent.columns, source.width);
      columns = larger(columns, end - first), points = larger(points, extent.points);
    }
    const Index values = Index{points} * channels_;
    const int depth = plan.y.interpolator_depth, across = plan.x.resamples() ? Across::kRows : 1;
    batch_ = plan.core.works_in_blocks() ? grid.slab / plan.y.factor + depth - 1 : kCoreRows;
    window_ = is_fft ? kernel.height : is_separable() ? 1 : batch_ + plan.core.height - 1;
    columns_.lay_out(workspace, source, down, is_anchored,
                     plan.y.up(height - 1).end() + plan.core.height - 1,
                     plan.x.resamples() ? across : window_, columns);
    core_.lay_out(workspace, plan.core, kernel, channels_, is_anchored, batch_, values, outbox);
    // Earlier rows wait for the next stage, or in the outbox.
    const int waiting = plan.x.resamples()   ? across - 1
                        : plan.y.resamples() ? depth - 1
                                             : Outbox::kMostRows;
    cored_ = workspace.take_rows(is_fft ? 0 : batch_ + (plan.core.works_in_blocks() ? 0 : waiting),
                                 values);
    in_ = workspace.take<float*>(window_);
    out_ = workspace.take<float*>(batch_);
    if (!plan.x.resamples()) return;
    shrink_.lay_out(workspace, Index{columns} * channels_, values);
    shrunk_ = workspace.take_rows(window_ + across - 1, values);
    enlarge_.lay_out(workspace, values, Index{grid.strip} * channels_);
    enlarged_ = workspace.take_rows(depth + across - 1, Index{grid.strip} * channels_);
    spare_ = workspace.take_rows(1, Index{larger(grid.strip, points)} * channels_);
  }

  void start(int left, int right, int top, int bottom) {
    const ImageAxis& x = plan_->x;
    const Extent extent = extent_of(left, right);
    next_shrunk_ = next_taken_ = next_cored_ = next_enlarged_ = plan_->y.up(top).first;
    read_end_ = 0;
    end_ = plan_->y.up(bottom - 1).end();
    columns_.start(extent.columns, next_shrunk_,
                   !plan_->y.resamples() && (x.resamples() || plan_->core.works_in_blocks()));
    values_ = Index{extent.points} * channels_;
    if (!x.resamples()) return;
    shrink_.start(extent.points, extent.columns.first, channels_, is_anchored_, !x.is_folded,
                  [&](int i) { return x.down(extent.first_point + i); });
    enlarge_.start(right - left, extent.first_point, channels_, is_anchored_, true,
                   [&](int i) { return x.up(left + i); });
  }

  void produce_until(int end) {
    if (!plan_->x.resamples()) return core_until(end);
    while (next_enlarged_ < end) {
      const int last = smaller(next_enlarged_ + Across::kRows, end_);
      core_until(last);
      resample(enlarge_, next_enlarged_, last, enlarged_, [&](int row) { return cored(row); });
    }
    const int used = Across::kRows - (next_enlarged_ - end);
    read_end_ = smaller(next_shrunk_ + used, end_ + plan_->core.height - 1);
  }

  // The next batch is read in step with this one's output, so that both directions of memory work.
  void read_ahead() { columns_.produce_until(read_end_); }
  // Writes `out`, and if it can, reads a few rows ahead in the same loop.
  void exchange(const Outgoing& out) {
    static constexpr Incoming kNothing = {};
    if (columns_.finished() < read_end_ && columns_.exchange(out)) return;
    read_ahead();
    exchange_rows(kNothing, out);
  }

  const float* row(int index) const {
    return plan_->x.resamples() ? enlarged_[index] : cored(index);
  }
  ColumnsDown& columns() { return columns_; }

 private:
  struct Extent {
    int first_point, points;
    ColumnsDown::Columns columns;
  };

  bool is_separable() const { return plan_->core.kind == ImageCore::kSeparable; }
  float* low(int row) const { return plan_->x.resamples() ? shrunk_[row] : columns_.row(row); }
  float* cored(int row) const {
    return plan_->core.kind == ImageCore::kFft ? low(row) : cored_[row];
  }

  Extent extent_of(int left, int right) const {
    const ImageAxis& x = plan_->x;
    const int first = x.up(left).first, end = x.up(right - 1).end() + plan_->core.width - 1;
    ColumnsDown::Columns columns = {x.down(first).first, x.down(end - 1).end()};
    for (int i = first; x.is_folded && i < end; ++i)
      columns = {smaller(columns.first, x.down(i).first), larger(columns.end, x.down(i).end())};
    return {first, end - first, columns};
  }

  template <class Source>
  void resample(const Across& across, int& next, int end, const RowRing& to, const Source& source) {
    const float* in[Across::kRows];
    float* out[Across::kRows];
    for (int r = 0; r < Across::kRows; ++r) {
      in[r] = source(smaller(next + r, end - 1));
      out[r] = next + r < end ? to[next + r] : spare_[0];
    }
    across.run(in, out);
    next = end;
  }

  void shrink_until(int end) {
    if (!plan_->x.resamples()) return columns_.produce_until(end);
    while (next_shrunk_ < end) {
      // A batch ends with the rows that a batch of the way back needs, so none is read early.
      const int needed = next_enlarged_ + plan_->core.height - 1 - next_shrunk_;
      const int rows =
          plan_->core.works_in_blocks() ? Across::kRows : ((needed - 1) & (Across::kRows - 1)) + 1;
      const int last = smaller(next_shrunk_ + rows, end_ + plan_->core.height - 1);
      columns_.produce_until(last);
      resample(shrink_, next_shrunk_, last, shrunk_, [&](int row) { return columns_.row(row); });
    }
  }

  __attribute__((noinline)) void core_until(int end) {
    const ImageCore& core = plan_->core;
    while (next_cored_ < end) {
      const int first = next_cored_, rows = smaller(batch_, end_ - first);
      const int inputs = rows + core.height - 1;
      const Index out_values = values_ - (core.width - 1) * channels_;
      for (; is_separable() && next_taken_ < first + inputs; ++next_taken_) {
        shrink_until(next_taken_ + 1);
        const float* row = low(next_taken_);
        core_.take_row(next_taken_, row, out_values,
                       reads_floats_
                           ? static_cast<const float*>(columns_.upcoming(columns_.next_row(), 0))
                           : row);
      }
      shrink_until(first + inputs);
      for (int r = 0; r < window_; ++r) in_[r] = low(first + r);
      for (int r = 0; r < batch_; ++r) out_[r] = cored(first + r);
      core_.run({in_, out_, inputs, rows, values_, out_values}, first);
      next_cored_ += rows;
    }
  }

  const ImageBranch* plan_ = nullptr;
  int channels_ = 1, batch_ = 1, window_ = 1;  // rows that the core writes and reads at once
  bool is_anchored_ = false;
  bool reads_floats_ = false;  // the core's rows are plain copies of the source's
  ColumnsDown columns_;
  Across shrink_, enlarge_;
  CoreRunner core_;
  RowRing shrunk_, cored_, enlarged_, spare_;
  float** in_ = nullptr;
  float** out_ = nullptr;
  Index values_ = 0;  // of a row that the core reads
  int next_shrunk_ = 0, next_taken_ = 0, next_cored_ = 0, next_enlarged_ = 0, end_ = 0;
  int read_end_ = 0;  // of the points that may be read before they are needed
};

}  // namespace ff::kernels::image
