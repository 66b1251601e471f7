// Schedules a tree, and counts the work of each stage, kind by kind.
#pragma once

#include <array>

#include "design/tree.h"
#include "design/validate.h"

namespace ff {

// A "pass" is what a kernel costs per sample whatever its taps, and a "tap" is one multiply-add.
enum class Work {
  kCall,  // 1 for every design
  kStage,
  kFirPass,
  kFirTap,
  kWindowTap,  // a tap with a load of its own
  kWarmUpTap,  // computed again at the start of every chunk or row
  kDown2Pass,
  kDown4Pass,
  kDownPass,
  kDownTap,
  kDeepDownTap,  // once the partial sums or the taps crowd the registers
  kDownWindow,
  kUp2Pass,
  kUp4Pass,
  kUp8Pass,
  kUpPass,
  kUpTap,
  kInputWait,   // taps that a first stage could do for free while it waits for memory
  kOutputWait,  // and a last stage
  kTiirPass,
  kRung,
  kTowerPass,
  kFft,
  kFftw,
  kLayoutPass,
  kVerticalFirPass,
  kVerticalFirTap,
  kVerticalRowTap,
  kVerticalDownPass,
  kVerticalDownTap,
  kVerticalUpPass,
  kVerticalUpTap,
  kVerticalTiirPass,
  kRingSpill,  // passes whose rows no longer fit the second-level cache
  // What calls of a few hundred samples or fewer add. Long calls have none of these.
  kBriefChunk,
  kBriefStage,
  kBriefTap,   // of a FIR that gets too few samples to hide the latency of its sums
  kShortCall,  // through the straight-line code for 32 and 64 samples
  kShortStage,
  kShortTap,
  kShortLoad,  // of weights or of history, which a loop would hold in registers
  kShortRecursion,
};
inline constexpr int kLongCallKinds = int(Work::kBriefChunk);
inline constexpr int kWorkKinds = int(Work::kShortRecursion) + 1;

// As in the files of weights.
const char* work_name(Work kind);

// Amounts per output sample, or the nanoseconds that one unit of each takes.
using WorkVector = std::array<double, kWorkKinds>;

// For a subtree alone, and for a whole design. `lanes` is the vector width.
WorkVector subtree_work(const Node& subtree, int dims, int lanes, int call = kLongCall);
WorkVector design_work(const Node& tree, const Shape& shape, int lanes);

}  // namespace ff
