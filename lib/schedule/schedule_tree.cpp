#include "schedule/schedule_tree.h"

#include <array>
#include <bit>

#include "design/towers.h"
#include "dsp/taps.h"

namespace ff::lowering {
namespace {

using Spacing = std::array<int, 2>;

// Levels up to this spacing are shifted within registers; wider ones load their taps.
constexpr int kWidestRung = 8;

std::vector<double> whole_phases(std::vector<double> taps, int factor) {
  taps.resize(std::size_t(ceil_div(int(taps.size()), factor)) * factor);
  return taps;
}

class Scheduler {
 public:
  Schedule schedule;

  // Appends stages for node(in) + addend, and returns their result.
  int add(const Node& node, int in, int addend, Spacing spacing) {
    const auto fir = [&](const auto& op, const std::vector<double>& taps) {
      const int step = spacing[int(op.axis)];
      return append(fir_stage(taps, step, op.axis, op.offset * step, in), addend);
    };
    return match(
        node, [&](const Fir& op) { return fir(op, op.taps); },
        [&](const Fft& op) {
          return append({FftOp{op.taps, op.size}, Axis::x, op.offset, in}, addend);
        },
        [&](const Tiir& op) {
          const int step = spacing[int(op.axis)];
          return append({TiirOp{step, op.width, op.causal, op.coefficients.value()}, op.axis,
                         op.offset * step, in},
                        addend);
        },
        [&](const Sparse& op) {
          return fir(op, dense_taps({op.delays, op.gains}));
        },
        [&](const Cascade& op) {
          for (const Node& child : op.children) {
            in = add(child, in, &child == &op.children.back() ? addend : kNoSignal, spacing);
          }
          return in;
        },
        [&](const Sum& op) {
          for (const Node& child : op.children) addend = add(child, in, addend, spacing);
          return addend;
        },
        [&](const Stride& op) { return add_stride(op, in, addend, spacing); },
        [&](const Resample& op) {
          DownOp down = {op.factor, whole_phases(prefilter_taps(op), op.factor)};
          UpOp up = {op.factor, whole_phases(interpolator_taps(op), op.factor)};
          const int low = add(*op.child, schedule.append({std::move(down), op.axis, op.offset, in}),
                              kNoSignal, spacing);
          return append({std::move(up), op.axis, 0, low}, addend);
        });
  }

 private:
  int append(Stage stage, int addend) {
    const bool cannot_add = stage.as<FftOp>() || (stage.as<TiirOp>() && stage.axis == Axis::y);
    if (addend != kNoSignal && cannot_add) {
      const Axis axis = stage.axis;
      stage = fir_stage({1}, 1, axis, 0, schedule.append(stage));
    }
    stage.addend = addend;
    return schedule.append(std::move(stage));
  }

  int add_stride(const Stride& stride, int in, int addend, Spacing spacing) {
    const int finest = spacing[int(stride.axis)];
    spacing[int(stride.axis)] *= stride.factor;
    int signal = add(*stride.child, in, kNoSignal, spacing);
    TowerOp rungs = {finest, {}};
    for (int level = std::countr_zero(unsigned(stride.factor)) - 1; level >= 0; --level) {
      std::vector<double> taps = tower_level(stride.tower, level);
      for (double& tap : taps) tap *= 2;
      const int offset = level == 0 ? stride.offset * finest : 0;
      if (stride.axis == Axis::y || finest << level > kWidestRung) {
        signal = append(fir_stage(taps, finest << level, stride.axis, offset, signal),
                        level == 0 ? addend : kNoSignal);
        continue;
      }
      rungs.levels.insert(rungs.levels.begin(), taps);
      if (level == 0) signal = append({rungs, stride.axis, offset, signal}, addend);
    }
    return signal;
  }
};

}  // namespace

Schedule schedule_tree(const Node& tree) {
  Scheduler scheduler;
  scheduler.schedule.stages.reserve(8);
  scheduler.add(tree, 0, kNoSignal, {1, 1});
  return std::move(scheduler.schedule);
}

}  // namespace ff::lowering
