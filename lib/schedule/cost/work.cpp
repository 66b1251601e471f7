#include "schedule/cost/work.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "design/bounds.h"
#include "design/towers.h"
#include "dsp/taps.h"
#include "schedule/cost/fft_cost.h"

namespace ff {
namespace {

constexpr double kCachedRows = 96;  // of the image's width

// Where in a design a node stands, along x and y.
struct Place {
  std::array<int, 2> factor = {1, 1}, spacing = {1, 1};
  std::array<double, 2> halo = {0, 0};  // full-rate samples that later stages need beyond the image
  bool packed = false;                  // no columns beyond the image are computed yet
};

class Counter {
 public:
  Counter(int dims, int lanes, int call) : dims_(dims), lanes_(lanes), call_(call) {}

  WorkVector work = {};

  void add(Work kind, double amount) { work[int(kind)] += amount; }

  void count(const Node& node, Place place) {
    const auto* resample = node.as<Resample>();
    if (place.packed && !(resample != nullptr && resample->axis == Axis::y)) {
      place.packed = false;
      add(Work::kLayoutPass, share(place) + share(with_halo(place, node)));
    }
    match(
        node, [&](const Fir& fir) { count_fir(fir.axis, fir.width, place); },
        [&](const Fft& fft) { count_fft(fft, place); },
        [&](const Tiir& tiir) { count_tiir(tiir, place); },
        [&](const Sparse& sparse) {
          count_rows(sparse.axis, sparse.count, place);
          if (sparse.axis == Axis::y) add_ring(sparse.width, place, sparse.count / 8.0);
        },
        [&](const Cascade& cascade) { count_cascade(cascade, place); },
        [&](const Sum& sum) {
          for (const Node& child : sum.children) count(child, place);
          add(Work::kFirTap, double(sum.children.size() - 1) * share(place));  // the addends
        },
        [&](const Stride& stride) { count_stride(stride, place); },
        [&](const Resample& op) { count_resample(op, place); });
  }

 private:
  // The samples computed at a place, for each sample of the output.
  double share(const Place& place) const {
    const double rate = 1.0 / place.factor[0] / place.factor[1];
    if (dims_ == 1) return rate;
    return rate * (1 + place.halo[1] / kImageSide) *
           (place.packed ? 1 : 1 + place.halo[0] / kImageSide);
  }

  // How often a kernel is started, in vectors of work.
  double starts(const Place& place) const {
    constexpr double kChunk = 4096;
    return dims_ == 1 ? lanes_ / std::min<double>(kChunk, call_)
                      : lanes_ / kImageSide / place.factor[1] * (1 + place.halo[1] / kImageSide);
  }

  Place with_halo(Place place, const Node& later) const {
    for (int a = 0; dims_ == 2 && a < 2; ++a) {
      place.halo[a] += (support(later, Axis(a)).width() - 1.0) * place.factor[a] * place.spacing[a];
    }
    return place;
  }

  void add_stage(Work pass, const Place& place) {
    add(Work::kStage, starts(place));
    add(pass, share(place));
  }

  void add_ring(double rows, const Place& place, double passes = 1) {
    const double excess = rows / place.factor[0] / kCachedRows;
    if (excess > 1) add(Work::kRingSpill, passes * share(place) * (1 - 1 / excess));
  }

  void count_rows(Axis axis, int taps, const Place& place) {
    add_stage(axis == Axis::x ? Work::kFirPass : Work::kVerticalFirPass, place);
    add(axis == Axis::x ? Work::kWindowTap : Work::kVerticalRowTap, taps * share(place));
  }

  void count_fir(Axis axis, int taps, const Place& place) {
    const int spacing = place.spacing[int(axis)];
    if (axis == Axis::y) {
      add_stage(Work::kVerticalFirPass, place);
      add(Work::kVerticalFirTap, taps * share(place));
      add_ring((taps + 12.0) * spacing, place);
      if (taps > 2 * kCachedRows) add(Work::kVerticalRowTap, taps / 16.0 * share(place));
    } else if (spacing > lanes_) {
      count_rows(axis, taps, place);
    } else {
      add_stage(Work::kFirPass, place);
      add(Work::kFirTap, taps * share(place));
      add(Work::kWarmUpTap, taps * starts(place));
    }
  }

  void count_fft(const Fft& fft, const Place& place) {
    if (dims_ == 2) {
      add(Work::kFftw, fft_image_cost(fft.width, fft.height, fft.size));
      return;
    }
    const int call = std::max(1, call_ / place.factor[0]);
    add_stage(Work::kFirPass, place);
    add(fft.size > 0 ? Work::kFftw : Work::kFft,
        fft_stream_cost(fft.width, fft.size, call, lanes_) * share(place));
  }

  void count_tiir(const Tiir& tiir, const Place& place) {
    const int spacing = place.spacing[int(tiir.axis)];
    if (tiir.axis == Axis::y) {
      add_stage(Work::kVerticalTiirPass, place);
      add_ring((tiir.causal ? 1.0 : 3.0) * tiir.width * spacing, place);
      if (!tiir.causal) add(Work::kVerticalRowTap, 4 * share(place));
      return;
    }
    add_stage(Work::kTiirPass, place);
    add(Work::kRung, 2 * std::max(0, 4 - std::countr_zero(unsigned(spacing))) * share(place));
    add(Work::kWarmUpTap, 40 * starts(place));
    // Every row is seeded.
    if (dims_ == 2)
      add(Work::kWindowTap, 2.0 * std::max(16, spacing) / lanes_ * tiir.width * starts(place));
  }

  // The lowering runs the rows first.
  void count_cascade(const Cascade& cascade, Place place) {
    for (const bool vertical : {true, false}) {
      for (auto child = cascade.children.rbegin(); child != cascade.children.rend(); ++child) {
        if ((dims_ == 2 && works_along(*child, Axis::y)) != vertical) continue;
        count(*child, place);
        place = with_halo(place, *child);
      }
    }
  }

  void count_stride(const Stride& stride, Place place) {
    int& spacing = place.spacing[int(stride.axis)];
    if (stride.axis == Axis::x && spacing <= 8) add_stage(Work::kTowerPass, place);
    for (int level = 1; level < stride.factor; level *= 2, spacing *= 2) {
      if (stride.axis == Axis::x && spacing <= 8) {
        add(Work::kRung, stride.tower.order * share(place));
      } else {
        count_fir(stride.axis, stride.tower.order + 1, place);
      }
    }
    count(*stride.child, place);
  }

  void count_resample(const Resample& op, const Place& place) {
    const int factor = op.factor, axis = int(op.axis);
    const int before = ceil_div(width(op.prefilter, factor), factor),
              after = ceil_div(width(op.interpolator, factor), factor);
    Place low = place;
    low.halo[axis] += double(after) * factor * place.factor[axis];
    low.factor[axis] *= factor;
    count(*op.child, low);
    Place input = with_halo(low, *op.child);
    input.factor = place.factor;
    if (op.axis == Axis::y) {
      add_stage(Work::kVerticalDownPass, input);
      // Its partial sums are loaded and stored once for each group of input rows.
      add(Work::kVerticalDownTap, before * share(input));
      add(Work::kVerticalRowTap, 2.0 * before / std::min(factor, 8) * share(input));
      add_stage(Work::kVerticalUpPass, place);
      add(Work::kVerticalUpTap, after * share(place));
      return;
    }
    add_stage(factor == 2   ? Work::kDown2Pass
              : factor == 4 ? Work::kDown4Pass
                            : Work::kDownPass,
              input);
    add(Work::kDownTap, before * share(input));
    add(Work::kDeepDownTap, std::max(0, before - 5) * share(input));
    if (lanes_ == 16 && factor <= 4 && before <= 12) {
      add(Work::kWarmUpTap, before * factor * starts(place));
    } else {
      add(Work::kDownWindow, std::min(before, std::max(1, lanes_ / factor)) * share(input));
    }
    add_stage(factor == 2   ? Work::kUp2Pass
              : factor == 4 ? Work::kUp4Pass
              : factor == 8 ? Work::kUp8Pass
                            : Work::kUpPass,
              place);
    add(Work::kUpTap, after * share(place));
  }

  int dims_, lanes_, call_;
};

}  // namespace

const char* work_name(Work kind) {
  static constexpr std::array<const char*, kWorkKinds> kNames = {"call",
                                                                 "stage",
                                                                 "fir_pass",
                                                                 "fir_tap",
                                                                 "window_tap",
                                                                 "warm_up_tap",
                                                                 "down2_pass",
                                                                 "down4_pass",
                                                                 "down_pass",
                                                                 "down_tap",
                                                                 "deep_down_tap",
                                                                 "down_window",
                                                                 "up2_pass",
                                                                 "up4_pass",
                                                                 "up8_pass",
                                                                 "up_pass",
                                                                 "up_tap",
                                                                 "input_wait",
                                                                 "output_wait",
                                                                 "tiir_pass",
                                                                 "rung",
                                                                 "tower_pass",
                                                                 "fft",
                                                                 "fftw",
                                                                 "layout_pass",
                                                                 "vertical_fir_pass",
                                                                 "vertical_fir_tap",
                                                                 "vertical_row_tap",
                                                                 "vertical_down_pass",
                                                                 "vertical_down_tap",
                                                                 "vertical_up_pass",
                                                                 "vertical_up_tap",
                                                                 "vertical_tiir_pass",
                                                                 "ring_spill"};
  return kNames[int(kind)];
}

WorkVector subtree_work(const Node& subtree, int dims, int lanes, int call) {
  Counter counter(dims, lanes, call);
  counter.count(subtree, {});
  return counter.work;
}

WorkVector design_work(const Node& tree, const Shape& shape, int lanes) {
  Counter counter(shape.dims, lanes, shape.call);
  counter.count(tree, {.packed = shape.dims == 2});
  counter.add(Work::kCall, 1);
  if (const auto* outer = tree.as<Resample>()) {
    const auto idle = [&](const RateFilter& filter, int busy_taps) {
      return std::max(0, busy_taps - ceil_div(width(filter, outer->factor), outer->factor));
    };
    counter.add(Work::kInputWait, idle(outer->prefilter, 3));
    counter.add(Work::kOutputWait, idle(outer->interpolator, 4));
  }
  return counter.work;
}

}  // namespace ff
