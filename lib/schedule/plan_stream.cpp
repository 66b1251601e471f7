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

// As long as the signals between the stages fit the first-level cache, and the slowest of them
// still has whole vectors. An FFT wants several transforms at a time.
int choose_chunk(const Schedule& schedule, const std::vector<int>& shifts) {
  constexpr double kCachedFloats = 4096;
  double load = 0;
  for (int signal = 1; signal < schedule.output(); ++signal) load += 1.0 / (1 << shifts[signal]);
  int chunk = 8192;
  while (chunk > 1024 && chunk * load > kCachedFloats) chunk /= 2;
  for (const Stage& stage : schedule.stages) {
    if (const auto* fft = stage.as<FftOp>()) chunk = std::max({chunk, 16384, 4 * fft->size});
  }
  return std::max(chunk, kWidestVector << std::ranges::max(shifts));
}

}  // namespace

void plan_stream(Schedule& schedule, int latency, int call) {
  const std::vector<int> shifts = rate_shifts(schedule, Axis::x);
  // A delay is cheapest where the tree has it. It moves to the input only to make up for an
  // advance.
  std::vector<int> lead = leads(schedule, shifts, 0);
  if (lead.front() > latency) lead = leads(schedule, shifts, INT_MIN);
  lead.front() = latency;

  schedule.chunk = choose_chunk(schedule, shifts);
  schedule.block = kWidestVector;
  std::vector<StreamSignal>& signals = schedule.stream_signals;
  for (std::size_t signal = 0; signal < shifts.size(); ++signal)
    signals.push_back({shifts[signal], lead[signal]});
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
    const int warm_up =
        span.down <= 4 ? span.nearest / span.up + (kWidestVector + 1) * span.down : INT_MIN;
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
