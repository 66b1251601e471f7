// The vertical half of a 2D family, on a band of rows.
//
// A resampled axis decimates the columns, then the rows, runs both cores where there is least to
// do, and interpolates the rows, then the columns.
#pragma once

#include "kernels/image/family_rows.h"
#include "kernels/simd/denormals.h"

namespace ff::kernels {

// Decimates values `first` to `end` of the input's columns, through a fold.
inline Status fold_columns(const FamilyAxis& y, const Frame& frame, const FloatRows& low,
                           Index first, Index end) {
  const Fold& fold = y.fold;
  Array<RowTarget> targets;
  if (!targets.create(y.points())) return kNoMemory;
  const FlushDenormals flush;
  for (int top = 0; top < frame.height; top += kRowGroup) {
    const int run = top / Fold::kRun, part = top % Fold::kRun;
    const void* in[kRowGroup];
    for (int g = 0; g < kRowGroup; ++g) in[g] = frame.in_row(smaller(top + g, frame.height - 1));
    int count = 0;
    for (Index s = fold.first_shares[run]; s < fold.first_shares[run + 1]; ++s) {
      const Fold::Share& share = fold.shares[s];
      const auto [anchor, gain] = fold.points[share.point];
      targets[count++] = {low[share.point], share.weights + part, frame.in_row(anchor),
                          share.opens && part == 0, gain};
    }
    with_pixel(frame.type, [&](auto pixel) {
      spread_rows<decltype(pixel)>(in, targets.data(), count, first, end);
    });
  }
  flush.restore();
  return kDone;
}

class FamilyBand {
 public:
  // `folded` holds what fold_columns made, if the vertical axis folds.
  FamilyBand(const FamilyAxis& x, const FamilyAxis& y, const Frame& frame, const FloatRows* folded)
      : x_(x),
        y_(y),
        range_(*y.range),
        kernels_(range_.low_rate(frame.type)),
        frame_(frame),
        folded_(folded),
        across_(x, frame) {}

  Status run(int first_row, int end_row) {
    if (!create()) return kNoMemory;
    const FlushDenormals flush;
    y_.is_fir() ? run_fir(first_row, end_row) : run_resampled(first_row, end_row);
    flush.restore();
    finish_uncached_stores();
    return kDone;
  }

 private:
  bool spreads() const { return !y_.folds && range_.factor > kBatchedFactor; }

  bool create() {
    const Index values = across_.values(), short_values = across_.short_values();
    const int depth = range_.prefilter_depth;
    batch_ = y_.is_fir() ? fir_batch(y_.core_width) : y_.folds ? 1 : low_batch(range_.factor);
    const int inputs = y_.core_width + (batch_ + depth) * range_.factor;
    if (!across_.create() || !zeros_.create(frame_.border == kBorderZero ? values : 0) ||
        !work_.create(spreads() ? depth : batch_, values, across_.margin() + kShortestRow) ||
        !in_.create(inputs) || !narrow_.create(values < kShortestRow ? inputs : 0, kShortestRow)) {
      return false;
    }
    if (y_.is_fir()) return true;
    // Not for floats, where a weight of 0 would spread a NaN.
    cells_ = range_.write_two_cells != nullptr && !y_.folds && frame_.type != kFloat ? 2 : 1;
    depth_ = y_.depth + cells_ - 1;
    // With an FIR along the rows, what the core writes is finished, and has to be kept.
    const int cored = x_.is_fir() ? groups(depth_ + batch_ - 1, batch_) * batch_ : batch_;
    return short_.create(y_.core_width + batch_ - 1, short_values) &&
           cored_.create(cored, short_values) &&
           enlarged_.create(x_.is_fir() ? 0 : depth_, values) &&
           steps_.create(frame_.type == kFloat ? depth_ : 0, values) && targets_.create(depth) &&
           sources_.create(depth_) && weights_.create(OutputRows::kMost * depth_);
  }

  const void* input_row(Index y) const {
    const int inside = border_index(y, frame_.height, frame_.border);
    return inside < 0 ? zeros_.data() : frame_.in_row(inside);
  }

  // Fills the work rows from `count` rows of the input.
  void down_columns(Index top, int count, const float* taps) {
    const Index values = across_.values();
    for (int i = 0; i < count; ++i) {
      in_[i] = input_row(top + i);
      if (values < kShortestRow) in_[i] = std::memcpy(narrow_[i], in_[i], frame_.row_bytes());
    }
    range_.down_columns(in_.data(), frame_.type, taps, work_[0], work_.pitch(),
                        values < kShortestRow ? kShortestRow : values);
  }

  void run_fir(int first_row, int end_row) {
    for (int y = first_row; y < end_row; y += batch_) {
      down_columns(y + range_.start, batch_ + y_.core_width - 1, y_.core.data());
      for (int r = 0; r < batch_ && y + r < end_row; ++r)
        across_.run(work_[r], frame_.out_row(y + r), input_row(y + r + batch_ - range_.start));
    }
  }

  // From here on, cells and points count from the band's first.
  void run_resampled(int first_row, int end_row) {
    origin_ = y_.cell_of(first_row);
    for (int y = first_row, index = 0; y < end_row;) {
      const int cell = y_.cell_of(y) - origin_;
      while (index < cell + depth_) filter_row(index++);
      int end = y + 1;
      while (end < end_row && end < y + OutputRows::kMost &&
             y_.cell_of(end) - origin_ < cell + cells_)
        ++end;
      write(cell, y, end);
      y = end;
    }
  }

  Index top_of(int point) const { return range_.start + Index{origin_ + point} * range_.factor; }

  float* decimated_row(int point) {
    const int depth = range_.prefilter_depth;
    if (y_.folds) {
      // A copy, since other bands read it too, and a row's borders are written into it.
      std::memcpy(work_[point], (*folded_)[origin_ + point], across_.values() * sizeof(float));
    } else if (spreads()) {
      while (next_block_ < point + depth) spread_block(next_block_++);
    } else if (point % batch_ == 0) {
      down_columns(top_of(point), (batch_ - 1 + depth) * range_.factor, range_.prefilter);
    }
    return work_[point];
  }

  // Adds the `factor` input rows at the top of a point to every point that they are part of.
  void spread_block(int block) {
    const int factor = range_.factor, depth = range_.prefilter_depth;
    const int count = smaller(depth, block + 1);
    for (int phase = 0; phase < factor; phase += kRowGroup) {
      for (int g = 0; g < kRowGroup; ++g) in_[g] = input_row(top_of(block) + phase + g);
      for (int k = 0; k < count; ++k) {
        targets_[k] = {work_[block - k], range_.prefilter + k * factor + phase,
                       input_row(top_of(block - k) + depth * factor / 2), k == 0 && phase == 0, 1};
      }
      with_pixel(frame_.type, [&](auto pixel) {
        spread_rows<decltype(pixel)>(in_.data(), targets_.data(), count, 0, across_.values());
      });
    }
  }

  void run_core(int index) {
    const int inputs = y_.core_width + batch_ - 1;
    for (; next_point_ < index + inputs; ++next_point_)
      across_.shrink(decimated_row(next_point_), short_[next_point_]);
    for (int i = 0; i < inputs; ++i) in_[i] = short_[index + i];
    const auto core =
        y_.folds && y_.core_width == 1 ? mix_rows<1, 1, 1, float> : kernels_.column_core;
    core(in_.data(), y_.core.data(), cored_[index], cored_.pitch(),
         (across_.short_values() + kLanes - 1) & -kLanes);
  }

  float* filtered(int index) const { return x_.is_fir() ? cored_[index] : enlarged_[index]; }

  void filter_row(int index) {
    if (index % batch_ == 0) run_core(index);
    float* row = filtered(index);
    if (!x_.is_fir()) across_.enlarge(cored_[index], kFloat, row);
    if (frame_.type != kFloat || index == 0) return;
    const float* before = filtered(index - 1);
    float* step = steps_[index];
    for (Index at = 0, values = across_.values(); at < values; at += kLanes)
      store(step + at, load(row + at) - load(before + at));
  }

  // Floats are summed as the middle row, which is their anchor, and the steps from row to row.
  void write(int cell, int first_row, int end_row) {
    const int depth = depth_, middle = depth / 2;
    const bool anchors = frame_.type == kFloat;
    for (int k = 0; k < depth; ++k)
      sources_[k] = !anchors ? filtered(cell + k)
                    : k > 0  ? steps_[cell + k]
                             : filtered(cell + middle);
    OutputRows output = {{}, {}, weights_.data(), sources_.data()};
    const Index ahead =
        range_.start +
        Index{depth + y_.core_width + range_.prefilter_depth + 2 * batch_ - 4} * range_.factor;
    for (int r = 0; r < OutputRows::kMost; ++r) {
      const int row = output.rows[r] = smaller(first_row + r, end_row - 1);
      output.upcoming[r] = y_.folds ? sources_[0] : input_row(row + ahead);
      float* weights = &weights_[r * depth];
      weights[0] = weights[depth - 1] = 0;
      y_.weights_of(row, weights + (y_.cell_of(row) - origin_ - cell), 1);
      if (!anchors) continue;
      for (int k = depth - 2; k > middle; --k) weights[k] += weights[k + 1];
      float sum = 0;
      for (int k = 0; k <= middle; ++k) sum += std::exchange(weights[k], k == 0 ? 1 : -sum);
    }
    (cells_ == 2 ? range_.write_two_cells : y_.write)(frame_, output);
  }

  const FamilyAxis &x_, &y_;
  const ImageRange& range_;
  const LowRateKernels& kernels_;
  const Frame& frame_;
  const FloatRows* folded_;
  RowFilter across_;
  int cells_ = 1, depth_ = 0;  // of one write
  int batch_ = 1, origin_ = 0, next_point_ = 0, next_block_ = 0;
  Array<float> zeros_, weights_;
  Array<const void*> in_;
  Array<const float*> sources_;
  Array<RowTarget> targets_;
  FloatRows work_, narrow_, short_, cored_, enlarged_, steps_;
};

}  // namespace ff::kernels
