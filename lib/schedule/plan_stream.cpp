#include "schedule/plan_stream.h"

#include <algorithm>
#include <climits>

#include "dsp/taps.h"

namespace ff::lowering {
namespace {

// How early each signal must be computed, if none is to be later than `least`.
std::vector<int> leads(const Schedule& schedule, const std::vector<int>& shifts, int least) {
  std::vector<int> lead(shifts.size(), least);
  lead.back() = 0;
  for (int signal = schedule.output(); signal > 0; --signal) {
    const Stage& stage = schedule.stages[signal - 1];
    lead[stage.in] =
        std::max(lead[stage.in], lead[signal] - stage.offset * (1 << shifts[stage.in]));
    if (stage.addend != kNoSignal) lead[stage.addend] = std::max(lead[stage.addend], lead[signal]);
  }
  return lead;
}

// Between two ends, signals are computed as soon as their input is there. The first outputs of a
// short call then do not wait for its input. An interpolator that works on each phase apart loses
// its aligned loads by that, which only short calls repay.
void hasten_low_rates(const Schedule& schedule, const std::vector<int>& shifts, int call,
                      std::vector<int>& lead) {
  const int factor = 1 << shifts[1], slowest = 1 << std::ranges::max(shifts);
  if (!has_two_ends(schedule) || (factor <= kernels::kMostPhases && call > kernels::kShortCall))
    return;
  // By whole samples of the slowest signal, and no sooner than a call of whole samples needs.
  const int slack = lead[0] + schedule.stages.front().offset - lead[1];
  const int sooner = floor_div(slack + factor - 1, slowest) * slowest - (factor - 1);
  for (int signal = 1; signal < schedule.output(); ++signal) lead[signal] += std::max(0, sooner);
}

bool is_fft(const Stage& stage) { return stage.as<FftOp>() != nullptr; }

// A signal is local if no FFT writes it, reads it, or runs between its stage and its readers.
void mark_local_signals(Schedule& schedule) {
  int last_fft = 0;
  for (int signal = 1; signal <= schedule.output(); ++signal) {
    const Stage& stage = schedule.stages[signal - 1];
    if (is_fft(stage)) last_fft = signal;
    schedule.stream_signals[signal].is_local = signal > last_fft && signal < schedule.output();
    for (const int source : {stage.in, stage.addend}) {
      if (source != kNoSignal && source < last_fft)
        schedule.stream_signals[source].is_local = false;
    }
  }
}

// As long as the local signals fit the first-level cache, and the slowest signal still has whole
// vectors. Where two ends share a loop, the first and the last piece do not, so pieces are shorter.
int choose_piece(const Schedule& schedule) {
  constexpr double kCachedFloats = 4096;
  double load = 0;
  int slowest = 0;
  for (const StreamSignal& signal : schedule.stream_signals) {
    if (signal.is_local) load += 1.0 / (1 << signal.shift);
    slowest = std::max(slowest, signal.shift);
  }
  int piece = 8192;
  if (has_two_ends(schedule) || std::ranges::any_of(schedule.stages, is_fft))
    piece = slowest <= 3 ? 2048 : slowest <= 6 ? 4096 : piece;
  while (piece > 1024 && piece * load > kCachedFloats) piece /= 2;
  return std::max(piece, kWidestVector << slowest);
}

// An FFT wants several transforms at a time.
int choose_chunk(const Schedule& schedule) {
  int chunk = schedule.piece;
  for (const Stage& stage : schedule.stages) {
    if (const auto* fft = stage.as<FftOp>()) chunk = std::max({chunk, 16384, 4 * fft->size});
  }
  return chunk;
}

}  // namespace

void plan_stream(Schedule& schedule, int latency, int call) {
  const std::vector<int> shifts = rate_shifts(schedule, Axis::x);
  // A delay is cheapest where the tree has it. It moves to the input only to make up for an
  // advance.
  std::vector<int> lead = leads(schedule, shifts, 0);
  if (lead.front() > latency) lead = leads(schedule, shifts, INT_MIN);
  lead.front() = latency;
  hasten_low_rates(schedule, shifts, call, lead);

  std::vector<StreamSignal>& signals = schedule.stream_signals;
  for (std::size_t signal = 0; signal < shifts.size(); ++signal)
    signals.push_back({shifts[signal], lead[signal]});
  mark_local_signals(schedule);
  schedule.piece = choose_piece(schedule);
  schedule.chunk = choose_chunk(schedule);
  schedule.block = kWidestVector;
  for (int signal = 1; signal <= schedule.output(); ++signal) {
    Stage& stage = schedule.stages[signal - 1];
    if (auto* fft = stage.as<FftOp>())
      fft->call = std::max(1, std::min(call, schedule.chunk) >> shifts[signal]);
    const Reach span = reach(stage, Axis::x);
    stage.skew = floor_mod(floor_div(signals[signal].first_sample() * span.down, span.up) -
                               signals[stage.in].first_sample(),
                           kWidestVector);
    const auto reads = [&](int source, int back, int beyond) {
      const int earlier = ceil_div(lead[source] - lead[signal], 1 << shifts[source]);
      signals[source].history = std::max(signals[source].history, earlier + back);
      signals[source].overshoot = std::max(signals[source].overshoot, beyond);
    };
    // Kernels load up to two vectors further back than they need, and small decimators a whole
    // tile.
    const int warm_up = span.down <= kernels::kMostPhases
                            ? span.nearest / span.up + (kWidestVector + 1) * span.down
                            : INT_MIN;
    reads(stage.in, std::max(floor_div(span.farthest, span.up) + 2 * kWidestVector + 2, warm_up),
          (kWidestVector + 1) * span.down + kWidestVector);
    reads(signal, span.up - 1, span.up);
    if (stage.addend != kNoSignal) reads(stage.addend, span.up - 1, span.up);
    if (stage.in == 0) {
      // An FFT reads past the end of its input, so it never works on the caller's memory.
      schedule.block =
          std::max(schedule.block, stage.as<FftOp>() ? schedule.chunk : kWidestVector * span.down);
    }
  }
}

}  // namespace ff::lowering
