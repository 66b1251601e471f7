// The first stage of a planned filter, and the only one that knows of pixel types and borders. It
// decimates down the columns, or with a factor of 1 just converts.
#pragma once

#include "kernels/image/exchange.h"
#include "kernels/image/image_plan.h"
#include "kernels/image/mix.h"
#include "kernels/image/workspace.h"

namespace ff::kernels::image {

// Values of the image's rows, and where they go in a row of floats.
struct Segment {
  Index from, to, count;
};

// Adds a few rows of the image to each low-rate row that they are part of. So every pixel is read
// and converted once.
class RowSpreader {
 public:
  static constexpr int kMostRows = kExchangedRows;

  const Frame* frame = nullptr;
  const void* zeros = nullptr;
  bool is_anchored = false;
  const Segment* segments = nullptr;
  int segment_count = 0;

  const void* input_row(int y) const {
    const int inside = border_index(y, frame->height, frame->border);
    return inside < 0 ? zeros : frame->in_row(inside);
  }

  void begin(int top, int end) {
    for (int y = top; y < end; ++y) in_[y - top] = input_row(y);
    mix_.in = in_;
    mix_.inputs = end - top;
    mix_.ahead = smaller(4, frame->height) * frame->in_stride;
  }

  // The rows have the run's weights from `offset` on.
  void add_to(float* out, const WeightedRun& run, int offset, bool adds) {
    const bool has_anchor = is_anchored && frame->type == kFloat && run.count > 1;
    if (has_anchor) finish();
    mix_.weights[targets_] = run.weights + offset;
    mix_.out[targets_] = out;
    mix_.adds[targets_++] = adds;
    mix_.opens = offset == 0;
    mix_.anchor =
        has_anchor ? static_cast<const float*>(input_row(run.first + run.anchor())) : nullptr;
    if (has_anchor || targets_ == Mix::kMostRows) finish();
  }

  void finish() {
    for (int i = 0; targets_ > 0 && i < segment_count; ++i)
      mix_pixels(mix_, targets_, frame->type, segments[i].from, segments[i].to, segments[i].count);
    targets_ = 0;
  }

 private:
  const void* in_[kMostRows] = {};
  Mix mix_ = {};
  int targets_ = 0;
};

// Every point of a folded axis, for values `first` to `end` of the rows. `low` starts as zeros.
inline void fold_columns(const Frame& frame, const ImageAxis& y, int points, bool is_anchored,
                         const RowRing& low, const void* zeros, Index first, Index end) {
  const Segment segment = {first, first, end - first};
  RowSpreader spreader;
  spreader.frame = &frame, spreader.zeros = zeros, spreader.is_anchored = is_anchored;
  spreader.segments = &segment, spreader.segment_count = 1;
  // With the wrapping border a run goes on past the end, which is the start again.
  const int turns = frame.border == kBorderWrap ? 2 : 1, outside = turns == 2 ? 0 : 1;
  for (int top = -outside, bottom = 0; top < frame.height + outside; top = bottom) {
    bottom = smaller(top + RowSpreader::kMostRows, frame.height + outside);
    for (int i = 0; i < turns * points; ++i) {
      const WeightedRun run = y.down(i / turns);
      const int shift = i % turns * frame.height;
      const int edge = (run.first - shift > top ? run.first : run.end()) - shift;
      if (edge > top) bottom = smaller(bottom, edge);
    }
    spreader.begin(top, bottom);
    for (int i = 0; i < turns * points; ++i) {
      const WeightedRun run = y.down(i / turns);
      const int offset = top + i % turns * frame.height - run.first;
      if (offset >= 0 && offset < run.count) spreader.add_to(low[i / turns], run, offset, true);
    }
    spreader.finish();
  }
}

class ColumnsDown {
 public:
  struct Columns {
    int first, end;
  };

  // Widens some columns, so that those outside the image can be copied from those inside.
  static Columns with_sources(Columns columns, int width) {
    const auto [first, end] = columns;
    return {end > width ? smaller(first, larger(0, 2 * width - end - 1)) : first,
            first < 0 ? larger(end, smaller(width, 1 - first)) : end};
  }

  // The latest `kept` rows stay. There are `points` in all, of at most `columns` with their
  // sources.
  void lay_out(Workspace& workspace, const Frame& frame, const ImageAxis& y, bool is_anchored,
               int points, int kept, int columns) {
    frame_ = &frame, y_ = &y, points_ = points;
    can_exchange_ = frame.type == kFloat && !is_anchored && fills_exchange(y.factor) &&
                    y.points == nullptr && y.prefilter_depth <= kExchangedDepth;
    const Index values = Index{columns} * frame.channels;
    ring_ = workspace.take_rows(kept + y.prefilter_depth - 1, values + 16);
    copies_ = workspace.take<Copy>(values);
    segments_ = workspace.take<Segment>(3);
    spreader_.frame = &frame, spreader_.is_anchored = is_anchored, spreader_.segments = segments_;
    spreader_.zeros = workspace.take<char>(frame.border == kBorderZero ? frame.row_bytes() : 0);
  }

  // From now on, row(i) starts at the first of these columns, and `point` is the next row. Either
  // that start is aligned, or the first column that is read from the image.
  void start(Columns needed, int point, bool aligns_start) {
    const int width = frame_->width, channels = frame_->channels;
    const auto [first, end] = with_sources(needed, width);
    const int left = larger(first, 0), right = smaller(end, width);
    const int aligned = aligns_start ? needed.first : left;
    const Index pad = Index{first - aligned} * channels & 15;
    const auto place = [&, first = first](int x) { return pad + Index{x - first} * channels; };
    origin_ = place(needed.first);
    int& count = spreader_.segment_count;
    segments_[0] = {Index{left} * channels, place(left), Index{right - left} * channels};
    // Whole vectors are quicker to read, where the image has them.
    if (const Index whole = padded(segments_[0].count);
        segments_[0].from + whole <= Index{width} * channels)
      segments_[0].count = whole;
    count = 1, copy_count_ = 0;
    const auto outside = [&](int from, int to) {
      if (from >= to) return;
      if (frame_->border == kBorderWrap && right - left < width) {
        segments_[count++] = {Index{border_index(from, width, kBorderWrap)} * channels, place(from),
                              Index{to - from} * channels};
        return;
      }
      for (int x = from; x < to; ++x) {
        const int source = border_index(x, width, frame_->border);
        for (int c = 0; c < channels; ++c)
          copies_[copy_count_++] = {source < 0 ? -1 : int(place(source)) + c, int(place(x)) + c};
      }
    };
    outside(needed.first, smaller(needed.end, 0));
    outside(larger(needed.first, width), needed.end);
    // Rows are grouped by where the runs end, and listed runs end at places of their own.
    if (y_->points != nullptr) point = larger(0, point - y_->prefilter_depth);
    finished_ = opened_ = point;
    next_row_ = y_->down(point).first;
  }

  float* row(int point) const { return ring_[point] + origin_; }
  int finished() const { return finished_; }

  void produce_until(int end) {
    static constexpr Outgoing kNothing = {};
    for (end = smaller(end, points_); finished_ < end;)
      if (!exchange(kNothing)) spread_rows();
  }

  // Reads the next few rows while it writes `out`. False if they do not suit that.
  bool exchange(const Outgoing& out) {
    if (!kCanExchange || !can_exchange_ || finished_ == points_ || spreader_.segment_count > 1)
      return false;
    const int top = next_row_, end = open_rows();
    const Segment& segment = segments_[0];
    Incoming in = {};
    for (int r = 0; r < kExchangedRows; ++r) {
      in.rows[r] = static_cast<const float*>(upcoming(smaller(top + r, end - 1), 0));
      in.upcoming[r] = static_cast<const float*>(upcoming(end + r, 0));
    }
    for (in.count = segment.count; finished_ + in.depth < opened_; ++in.depth) {
      const WeightedRun run = y_->down(finished_ + in.depth);
      in.low[in.depth] = ring_[finished_ + in.depth] + segment.to;
      for (int y = top; y < end; ++y) in.weights[in.depth][y - top] = run.weights[y - run.first];
      in.begun += int(top > run.first);
    }
    exchange_rows(in, out);
    finish_rows(end);
    return true;
  }

  // Where a row of the input is read, or would be by a strip that lies `ahead` values further on.
  const void* upcoming(int row, Index ahead) const {
    const Index first = segments_[0].from + ahead;
    return static_cast<const char*>(spreader_.input_row(row)) +
           (first < Index{frame_->width} * frame_->channels ? first : 0) * frame_->pixel_bytes();
  }
  int next_row() const { return next_row_; }

 private:
  struct Copy {
    int from, to;
  };

  // A short piece of a row ends before the processor has noticed it.
  FF_INLINE void fetch(int row) const {
    const Index bytes = segments_[0].count * frame_->pixel_bytes();
    if (bytes > 2100 || (Mix::kFetches && y_->prefilter_depth > 1)) return;
    const auto* piece = static_cast<const char*>(upcoming(row, 0));
    for (Index at = 0; at < bytes; at += 64) __builtin_prefetch(piece + at);
  }

  // Returns the end of the next few rows of the input, which are all part of the same points.
  int open_rows() {
    while (opened_ < points_ && y_->down(opened_).first <= next_row_) ++opened_;
    const int end = smaller(next_row_ + RowSpreader::kMostRows, y_->down(finished_).end());
    return opened_ < points_ ? smaller(end, y_->down(opened_).first) : end;
  }

  __attribute__((noinline)) void spread_rows() {
    const int top = next_row_, end = open_rows();
    spreader_.begin(top, end);
    for (int y = top; y < end; ++y) fetch(y + RowSpreader::kMostRows);
    for (int point = finished_; point < opened_; ++point) {
      const WeightedRun run = y_->down(point);
      spreader_.add_to(ring_[point], run, top - run.first, top > run.first);
    }
    spreader_.finish();
    finish_rows(end);
  }

  void finish_rows(int end_row) {
    next_row_ = end_row;
    for (; finished_ < opened_ && y_->down(finished_).end() <= next_row_; ++finished_) {
      float* row = ring_[finished_];
      row[ring_.pitch - 1] = 0;
      for (const Copy *copy = copies_, *end = copy + copy_count_; copy < end; ++copy)
        row[copy->to] = row[copy->from < 0 ? ring_.pitch - 1 : copy->from];
    }
  }

  const Frame* frame_ = nullptr;
  const ImageAxis* y_ = nullptr;
  RowSpreader spreader_;
  RowRing ring_;
  Segment* segments_ = nullptr;
  Copy* copies_ = nullptr;
  Index origin_ = 0, copy_count_ = 0;
  int points_ = 0, finished_ = 0, opened_ = 0, next_row_ = 0;
  bool can_exchange_ = false;
};

}  // namespace ff::kernels::image
