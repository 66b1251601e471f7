#include "schedule/fuse_firs.h"

#include <algorithm>

#include "dsp/taps.h"

namespace ff::lowering {
namespace {

// In multiply-adds, with what storing and reloading a signal costs.
std::size_t work(const FirOp& fir) { return 3 + fir.taps.size() * (fir.spacing() > 0 ? 1 : 2); }

void absorb(Stage& stage, const Stage& before) {
  const FirOp& first = *before.as<FirOp>();
  if (first.taps.size() == 1) {
    const bool movable = before.axis == stage.axis || before.offset == 0;
    if (!movable || !fold_gain(stage, first.taps.front())) return;
    stage.offset += before.offset;
    stage.in = before.in;
  } else if (const auto* second = stage.as<FirOp>();
             second != nullptr && before.axis == stage.axis) {
    Stage fused = fir_stage(convolve(dense_taps(first), dense_taps(*second)), 1, stage.axis,
                            before.offset + stage.offset, before.in);
    fused.addend = stage.addend;
    if (work(*fused.as<FirOp>()) < work(first) + work(*second)) stage = fused;
  }
}

}  // namespace

void fuse_firs(Schedule& schedule) {
  // The search prices many thousands of designs, and most have nothing to fuse.
  const auto may_absorb = [&](const Stage& stage) {
    if (stage.in == 0) return false;
    const Stage& before = schedule.stages[stage.in - 1];
    const auto* fir = before.as<FirOp>();
    return fir != nullptr &&
           (fir->taps.size() == 1 || (stage.as<FirOp>() != nullptr && stage.axis == before.axis));
  };
  if (std::ranges::none_of(schedule.stages, may_absorb)) return;
  rewrite(schedule, [&](Stage stage, int signal, Schedule& result) {
    if (stage.in > 0) {
      const Stage& before = result.stages[stage.in - 1];
      const auto* fir = before.as<FirOp>();
      const bool shared = schedule.uses(schedule.stages[signal - 1].in) > 1;
      if (fir != nullptr && before.addend == kNoSignal && (!shared || fir->taps.size() == 1))
        absorb(stage, before);
    }
    return result.append(std::move(stage));
  });
}

}  // namespace ff::lowering
