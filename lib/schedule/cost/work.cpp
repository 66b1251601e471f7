#include "schedule/cost/work.h"

#include <algorithm>
#include <cmath>

#include "schedule/cost/fft_cost.h"
#include "schedule/cost/places.h"
#include "schedule/cost/stand_ins.h"
#include "schedule/fold_low_rates.h"
#include "schedule/fuse_firs.h"
#include "schedule/order_children.h"
#include "schedule/passes.h"
#include "schedule/planned_tree.h"
#include "schedule/schedule_tree.h"

namespace ff {
namespace {

using namespace lowering;

constexpr double kCachedRows = 96;  // of the image's width
constexpr double kUsualChunk = 4096;

class Counter {
 public:
  Counter(int dims, int lanes, int call) : dims_(dims), lanes_(lanes), call_(call) {}

  WorkVector work = {};

  void add(Work kind, double amount) { work[int(kind)] += amount; }

  void count(const Schedule& schedule) {
    const std::vector<Place> places = places_of(schedule, dims_);
    choose_path(schedule, places);
    const bool is_folded = short_calls_ && count_fold(schedule, places);
    for (int signal = 1; signal <= schedule.output(); ++signal) {
      if (is_folded && signal > 1 && signal < schedule.output()) continue;
      const Stage& stage = schedule.stages[signal - 1];
      const Place& out = places[signal];
      std::visit(
          Overloaded{
              [&](const FirOp& fir) { count_fir(fir, stage.axis, out); },
              [&](const TowerOp& tower) { count_tower(tower, out); },
              [&](const TiirOp& tiir) { count_tiir(tiir, stage.axis, out); },
              [&](const FftOp& fft) { count_fft(fft, out); },
              [&](const DownOp& down) {
                count_down(down, stage.axis, {places[stage.in].factor, out.halo, out.packed});
              },
              [&](const UpOp& up) { count_up(up, stage.axis, out); },
              [&](const SplitOp&) { add(Work::kLayoutPass, share(out)); },
              [&](const MergeOp&) { add(Work::kLayoutPass, share(out)); }},
          stage.op);
      if (stage.addend != kNoSignal) add(Work::kFirTap, share(out));
    }
    if (!short_calls_) return;
    add(Work::kShortTap, work[int(Work::kFirTap)] + work[int(Work::kWindowTap)] +
                             work[int(Work::kDownTap)] + work[int(Work::kUpTap)]);
  }

  void count_call() {
    add(Work::kCall, 1);
    add(short_calls_ ? Work::kShortCall : Work::kBriefChunk, extra_starts());
  }

 private:
  // The lengths are those of kernels/stream/stream.h.
  void choose_path(const Schedule& schedule, const std::vector<Place>& places) {
    using kernels::kShortCall;
    int longest = kShortCall, shortest = kShortCall / 2;
    for (int signal = 1; signal <= schedule.output(); ++signal) {
      const Stage& stage = schedule.stages[signal - 1];
      const int factor = places[signal].factor[0];
      if (factor >= kShortCall) shortest = kShortCall;
      if (stage.in == 0 && (factor > 1 || stage.as<FftOp>()))
        longest = std::max(longest, factor > 1 && factor <= 8 ? 2 * kShortCall : 4 * kShortCall);
    }
    short_calls_ = call_ <= longest && call_ % shortest == 0;
  }

  // Several stages between two ends may run as one matrix, which costs what a FIR of its width
  // does.
  bool count_fold(const Schedule& schedule, const std::vector<Place>& places) {
    const int factor = places[1].factor[0], outputs = kernels::kShortCall / factor;
    if (!has_two_ends(schedule) || !is_foldable(schedule, 1, schedule.output() - 1)) return false;
    const std::vector<double> halos = halos_of(schedule, Axis::x);
    const int width = int(halos[1] - halos[schedule.output() - 1]) / factor + 1;
    if (outputs * (width + outputs - 1) > kernels::most_folded(lanes_)) return false;
    count_dense_fir(width, places[1]);
    return true;
  }

  // Whether a stage runs as the straight-line code of a short call.
  bool is_short(const Place& place) const {
    return short_calls_ && place.factor[0] <= kernels::kShortCall;
  }

  // The samples of the stream for which the stages are started once.
  double piece() const {
    return short_calls_ ? call_ / std::ceil(1.0 * call_ / kernels::kShortCall) : call_;
  }

  // How often they are started for each sample, beyond what long calls need.
  double extra_starts() const { return std::max(0.0, 1 / piece() - 1 / kUsualChunk); }

  // The samples computed at a place, for each sample of the output.
  double share(const Place& place) const {
    const double rate = 1.0 / place.factor[0] / place.factor[1];
    if (dims_ == 2) {
      return rate * (1 + place.halo[1] / kImageSide) *
             (place.packed ? 1 : 1 + place.halo[0] / kImageSide);
    }
    if (is_short(place)) return rate;
    // A kernel that gets any sample computes whole vectors.
    const double samples = piece() * rate;
    return std::min(1.0, samples) * std::ceil(samples / lanes_) * lanes_ / piece();
  }

  // How often a kernel is started, in vectors of work.
  double starts(const Place& place) const {
    if (dims_ == 2) return lanes_ / kImageSide / place.factor[1] * (1 + place.halo[1] / kImageSide);
    return lanes_ / (is_short(place) ? kUsualChunk : std::min(kUsualChunk, piece()));
  }

  void add_stage(Work pass, const Place& place) {
    add(Work::kStage, dims_ == 1 ? lanes_ / kUsualChunk : starts(place));
    add(is_short(place) ? Work::kShortStage : Work::kBriefStage, extra_starts());
    add(pass, share(place));
  }

  void add_short_loads(double loads, const Place& place) {
    if (is_short(place)) add(Work::kShortLoad, loads * extra_starts());
  }

  void add_ring(double rows, const Place& place, double passes = 1) {
    const double excess = rows / place.factor[0] / kCachedRows;
    if (excess > 1) add(Work::kRingSpill, passes * share(place) * (1 - 1 / excess));
  }

  void count_fir(const FirOp& fir, Axis axis, const Place& place) {
    const double taps = double(fir.taps.size());
    const int spacing = fir.spacing();
    if (axis == Axis::x && spacing > 0 && spacing <= lanes_) return count_dense_fir(taps, place);
    add_stage(axis == Axis::x ? Work::kFirPass : Work::kVerticalFirPass, place);
    if (axis == Axis::y && spacing == 0) {
      add(Work::kVerticalRowTap, taps * share(place));
      add_ring(fir.delays.back() + 1, place, taps / 8);
    } else if (axis == Axis::y) {
      add(Work::kVerticalFirTap, taps * share(place));
      add_ring((taps + 12) * spacing, place);
      if (taps > 2 * kCachedRows) add(Work::kVerticalRowTap, taps / 16 * share(place));
    } else {
      add(Work::kWindowTap, taps * share(place));
    }
  }

  void count_dense_fir(double taps, const Place& place) {
    add_stage(Work::kFirPass, place);
    add(Work::kFirTap, taps * share(place));
    add(Work::kWarmUpTap, taps * starts(place));
    if (!is_short(place)) add(Work::kBriefTap, taps * extra_starts());
    add_short_loads(taps * std::min(1.0, 2 * piece() * share(place) / lanes_), place);
  }

  void count_tower(const TowerOp& tower, const Place& place) {
    add_stage(Work::kTowerPass, place);
    add(Work::kRung,
        double(tower.levels.size() * (tower.levels.front().size() - 1)) * share(place));
  }

  void count_fft(const FftOp& fft, const Place& place) {
    const int call = std::max(1, call_ / place.factor[0]);
    add_stage(Work::kFirPass, place);
    add(fft.size > 0 ? Work::kFftw : Work::kFft,
        fft_stream_cost(int(fft.taps.size()), fft.size, call, lanes_) / place.factor[0]);
  }

  void count_tiir(const TiirOp& tiir, Axis axis, const Place& place) {
    if (axis == Axis::y) {
      add_stage(Work::kVerticalTiirPass, place);
      add_ring((tiir.causal ? 1.0 : 3.0) * tiir.width * tiir.spacing, place);
      if (!tiir.causal) add(Work::kVerticalRowTap, 4 * share(place));
      return;
    }
    add_stage(Work::kTiirPass, place);
    add(Work::kRung, 2 * tiir.doublings(axis) * share(place));
    add(Work::kWarmUpTap, 40 * starts(place));
    if (short_calls_) add(Work::kShortRecursion, extra_starts());
    // Every row is seeded.
    if (dims_ == 2)
      add(Work::kWindowTap, 2.0 * std::max(16, tiir.spacing) / lanes_ * tiir.width * starts(place));
  }

  void count_down(const DownOp& down, Axis axis, const Place& input) {
    const int factor = down.factor, depth = int(down.taps.size()) / factor;
    if (axis == Axis::y) {
      add_stage(Work::kVerticalDownPass, input);
      // Its partial sums are loaded and stored once for each group of input rows.
      add(Work::kVerticalDownTap, depth * share(input));
      add(Work::kVerticalRowTap, 2.0 * depth / std::min(factor, 8) * share(input));
      return;
    }
    add_stage(factor == 2   ? Work::kDown2Pass
              : factor == 4 ? Work::kDown4Pass
                            : Work::kDownPass,
              input);
    add(Work::kDownTap, depth * share(input));
    add_short_loads(2.0 * depth * std::max(1, factor / lanes_), input);
    const bool by_phases = lanes_ == 16 && factor <= 4 && depth <= 12;
    add(Work::kDeepDownTap, std::max(0, depth - (by_phases ? 12 / factor : 5)) * share(input));
    if (by_phases) {
      add(Work::kWarmUpTap, depth * factor * starts(input));
    } else {
      add(Work::kDownWindow, std::min(depth, std::max(1, lanes_ / factor)) * share(input));
    }
  }

  void count_up(const UpOp& up, Axis axis, const Place& place) {
    const int depth = int(up.taps.size()) / up.factor;
    add_stage(axis == Axis::y  ? Work::kVerticalUpPass
              : up.factor == 2 ? Work::kUp2Pass
              : up.factor == 4 ? Work::kUp4Pass
              : up.factor == 8 ? Work::kUp8Pass
                               : Work::kUpPass,
              place);
    add(axis == Axis::y ? Work::kVerticalUpTap : Work::kUpTap, depth * share(place));
    add_short_loads(depth * (1.0 + std::max(1, up.factor / lanes_)), place);
  }

  int dims_, lanes_, call_;
  bool short_calls_ = false;
};

// Where one resampler holds all else, its two ends wait for the caller's memory.
void count_waits(const Schedule& schedule, Counter& counter) {
  const auto changes_layout = [](const Stage& stage) {
    return stage.as<SplitOp>() != nullptr || stage.as<MergeOp>() != nullptr;
  };
  const int input = changes_layout(schedule.stages.front()) ? 1 : 0;
  const Stage &first = schedule.stages[input],
              &last =
                  schedule.stages[schedule.output() - 1 - changes_layout(schedule.stages.back())];
  const auto* down = first.as<DownOp>();
  const auto* up = last.as<UpOp>();
  if (down == nullptr || up == nullptr || schedule.uses(input) > 1) return;
  counter.add(Work::kInputWait, std::max(0, 3 - int(down->taps.size()) / down->factor));
  counter.add(Work::kOutputWait, std::max(0, 4 - int(up->taps.size()) / up->factor));
}

// These have no schedule.
bool count_whole_image(const Node& tree, const Shape& shape, int lanes, Counter& counter) {
  if (shape.dims == 1) return false;
  if (const PlannedTree planned = as_planned(tree, shape); !planned.empty()) {
    counter.add(Work::kFftw, planned_cost(planned, lanes));
    return true;
  }
  const Fft* fft = tree.as<Fft>();
  if (fft != nullptr) counter.add(Work::kFftw, fft_image_cost(fft->width, fft->height, fft->size));
  return fft != nullptr;
}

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
                                                                 "ring_spill",
                                                                 "brief_chunk",
                                                                 "brief_stage",
                                                                 "brief_tap",
                                                                 "short_call",
                                                                 "short_stage",
                                                                 "short_tap",
                                                                 "short_load",
                                                                 "short_recursion"};
  return kNames[int(kind)];
}

// Of the passes, only those that need no surroundings.
WorkVector subtree_work(const Node& subtree, int dims, int lanes, int call) {
  Counter counter(dims, lanes, call);
  if (subtree.as<Fft>() != nullptr && count_whole_image(subtree, {dims, 1, 1}, lanes, counter))
    return counter.work;
  Node tree = with_stand_ins(subtree);
  order_children(tree);
  Schedule schedule = schedule_tree(tree);
  fuse_firs(schedule);
  counter.count(schedule);
  return counter.work;
}

WorkVector design_work(const Node& tree, const Shape& shape, int lanes) {
  Counter counter(shape.dims, lanes, shape.call);
  if (!count_whole_image(tree, shape, lanes, counter)) {
    const Schedule schedule = make_stages(with_stand_ins(tree), shape);
    counter.count(schedule);
    count_waits(schedule, counter);
  }
  counter.count_call();
  return counter.work;
}

}  // namespace ff
