// The scheduled form: a list of stages, each of which becomes one kernel.
//
// Signal 0 is the input, stage i writes signal i + 1, and the last signal is the output.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <variant>
#include <vector>

#include "design/tree.h"
#include "kernels/simd/sizes.h"

namespace ff::lowering {

using kernels::kWidestVector;

struct FirOp {
  std::vector<int> delays;  // ascending from 0
  std::vector<double> taps;

  // The distance between neighbouring taps if it is constant and a power of two, or else 0.
  int spacing() const;
};

// FIRs in series, spacing 2^level apart.
struct TowerOp {
  int spacing = 1;
  std::vector<std::vector<double>> levels;
};

struct TiirOp {
  int spacing = 1, width = 2;
  bool causal = true;
  Tiir::Coefficients recursion;
  // Set by look_ahead:
  std::vector<double> taps = {};      // at 0, 1, width and width + 1 times the spacing
  std::vector<double> rungs = {};     // two for each doubling of the lag
  std::vector<double> feedback = {};  // at one and two lags
  int seed_interval = 0;

  // Along rows, the lag is doubled until it spans the widest vector.
  int doublings(Axis axis) const;
  int lag() const { return spacing << rungs.size() / 2; }
};

struct FftOp {
  std::vector<double> taps;
  int size = 0;
  int call = 0;  // the usual number of samples that it gets at a time; set by plan_stream
};

// In both, the number of taps is a multiple of the factor.
struct DownOp {
  int factor = 2;
  std::vector<double> taps;
};
struct UpOp {
  int factor = 2;
  std::vector<double> taps;
};

struct SplitOp {};  // from the image's layout to planes with borders
struct MergeOp {};  // and back

inline constexpr int kNoSignal = -1;

struct Stage {
  std::variant<FirOp, TowerOp, TiirOp, FftOp, DownOp, UpOp, SplitOp, MergeOp> op;
  Axis axis = Axis::x;
  int offset = 0;  // delays the input
  int in = 0;
  int addend = kNoSignal;  // a signal that is added to the result
  int skew = 0;            // where the input usually starts, in floats after an aligned address
  int batch = 1;           // rows produced at a time

  template <class Op>
  Op* as() {
    return std::get_if<Op>(&op);
  }
  template <class Op>
  const Op* as() const {
    return std::get_if<Op>(&op);
  }
};

// As the kernels' Signal and RowSignal, which say what the fields mean.
struct StreamSignal {
  int shift = 0, lead = 0, history = 0, period = 0;
  std::int64_t start = 0;
  int overshoot = kWidestVector;  // how far kernels read or write past the newest sample
  bool is_local = false;          // it is written and read a piece at a time

  int first_sample() const { return (lead + (1 << shift) - 1) >> shift; }  // from time 0 on
};
struct RowSignal {
  bool packed = false;
  int rows = 0, margin = 0, warm_up = 0, host = 0;
};

// In a short call, one matrix leads from signal `in` to signal `out`. There is none without taps.
struct Fold {
  int in = 0, out = 0, outputs = 0;
  int oldest = 0;                 // the first column's sample, relative to the call's first
  std::vector<double> taps = {};  // a row for each output
  std::vector<int> replay = {};   // by signal, the time that a long call must compute again
};

struct Schedule {
  std::vector<Stage> stages;

  // Set by plan_stream, fold_low_rates and place_signals:
  std::vector<StreamSignal> stream_signals = {};
  int chunk = 0, piece = 0, block = 0;
  std::int64_t memory = 0;
  Fold fold = {};

  // Set by choose_layouts, plan_rings and share_rings:
  std::vector<RowSignal> row_signals = {};
  int look_ahead = 0;
  int read_ahead = 0;  // rows that the first stage may produce before they are asked for

  // Returns the signal that the stage writes.
  int append(Stage stage);
  int output() const { return int(stages.size()); }
  int uses(int signal) const;
};

// Taps as a stage, without the zeros that need no multiplication.
Stage fir_stage(const std::vector<double>& taps, int spacing, Axis axis, int offset, int in);
std::vector<double> dense_taps(const FirOp& fir);

// Multiplies what the stage makes of its input, or returns false if it cannot take a gain of 0.
bool fold_gain(Stage& stage, double gain);

// Builds a new schedule. `replace` gets each stage, with its inputs renumbered, appends what stands
// for it, and returns the signal that holds the result. Stages that nothing uses are dropped.
// Meanwhile the old schedule still says which signals each stage reads, but has lost its taps.
void rewrite(Schedule& schedule,
             const std::function<int(Stage, int old_signal, Schedule&)>& replace);

// Output i reads inputs (i down - farthest) / up to (i down - nearest) / up, rounded down.
struct Reach {
  int down = 1, up = 1, nearest = 0, farthest = 0;
};
Reach reach(const Stage& stage, Axis axis);

// For each signal, log2 of how much lower its rate is than the input's.
std::vector<int> rate_shifts(const Schedule& schedule, Axis axis);

// Whether a stream has stages between a decimator that alone reads the input and an interpolator
// by the same factor that alone writes the output, and none of them is an FFT.
bool has_two_ends(const Schedule& schedule);

// The name of the stage's kernel, such as "VerticalDown".
std::string kernel_name(const Stage& stage);

}  // namespace ff::lowering
