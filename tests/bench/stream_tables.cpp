#include "bench/stream_tables.h"

#include <sched.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <limits>
#include <numeric>

#include "bench/peers.h"

namespace ff::bench {
namespace {

constexpr int kCallback = 64;

// The fewest taps in a row that reach the SNR, which are all that a peer has to convolve.
std::vector<float> shortest_excerpt(const Grid& grid, double snr_db) {
  const std::vector<double>& taps = grid.values;
  std::vector<double> before(taps.size() + 1);
  for (std::size_t i = 0; i < taps.size(); ++i) before[i + 1] = before[i] + taps[i] * taps[i];
  const double needed = before.back() * (1 - std::pow(10, -snr_db / 10));
  std::size_t start = 0, length = taps.size();
  for (std::size_t first = 0, end = 1; end <= taps.size(); ++end) {
    while (first + 1 < end && before[end] - before[first + 1] >= needed) ++first;
    if (before[end] - before[first] >= needed && end - first < length) {
      start = first;
      length = end - first;
    }
  }
  return {taps.data() + start, taps.data() + start + length};
}

struct Standing {
  std::vector<std::string> cells;
  double merit = 0;
};

void print_trial(const Table& table, const Trial& trial,
                 const std::function<Standing(const Subject&)>& measure) {
  std::vector<Standing> standings(trial.subjects.size());
  std::ranges::transform(trial.subjects, standings.begin(), measure);
  std::ranges::sort(standings, {}, &Standing::merit);
  const auto print = [&](const std::string& name, std::vector<std::string> cells) {
    cells.insert(cells.begin(), name);
    table.print(cells);
  };
  if (standings.size() == 1) return print(trial.name, standings.front().cells);
  print(trial.name + ", median", standings[(standings.size() - 1) / 2].cells);
  print(trial.name + ", worst", standings.front().cells);
}

std::string millions(double rate) { return rate > 0 ? figure(rate / 1e6) : "-"; }

Standing in_long_calls(const Subject& subject) {
  const StreamFilter ours = subject.start(kLongCall, kUsualLatency);
  const double snr_db = stream_snr(subject.taps, ours.process, ours.latency);
  const std::vector<float> excerpt = shortest_excerpt(subject.taps, snr_db);
  Signal signal(kLongCall);
  const std::function<double()> rivals[] = {
      [&] { return signal.rate(ours.process, whole_cycle(subject.taps)); },
      fastest_overlap_save(FftLibrary::kFftw, excerpt),
      fastest_overlap_save(FftLibrary::kAvTx, excerpt)};
  const auto rates = best_rates(std::size(rivals), [&](std::size_t i) { return rivals[i](); });
  const double gain = rates[0] / rates[1];
  return {{std::to_string(subject.taps.width), fixed(snr_db, 0), std::to_string(excerpt.size()),
           millions(rates[0]), millions(rates[1]), millions(rates[2]), figure(gain)},
          gain};
}

// Keeps this thread, and those that it starts, on one core. Waking a thread on another core costs
// much CPU time in a virtual machine, which is no fault of zita-convolver's.
class OneCore {
 public:
  OneCore() {
    sched_getaffinity(0, sizeof allowed_, &allowed_);
    cpu_set_t here{};
    CPU_SET(sched_getcpu(), &here);
    sched_setaffinity(0, sizeof here, &here);
  }
  OneCore(const OneCore&) = delete;
  ~OneCore() { sched_setaffinity(0, sizeof allowed_, &allowed_); }

 private:
  cpu_set_t allowed_{};
};

Standing in_short_calls(const Subject& subject) {
  const OneCore one_core;
  const StreamFilter ours = subject.start(kCallback, 0);
  const double snr_db = stream_snr(subject.taps, ours.process, ours.latency);
  const std::vector<float> excerpt = shortest_excerpt(subject.taps, snr_db);
  const Process rivals[] = {ours.process, fastest_zita(excerpt, kCallback)};
  Signal signal(kCallback);
  const auto rates = best_rates(std::size(rivals), [&](std::size_t i) {
    return signal.cpu_rate(rivals[i], whole_cycle(subject.taps));
  });
  const double gain = rates[0] / rates[1];
  return {{std::to_string(subject.taps.width), fixed(snr_db, 0), std::to_string(excerpt.size()),
           std::to_string(ours.latency), millions(rates[0]), millions(rates[1]), figure(gain)},
          gain};
}

// The seconds that each call takes, in one run from a reset and once the history is full.
std::vector<double> call_seconds(const Subject& subject, const StreamFilter& filter, int call) {
  using Clock = std::chrono::steady_clock;
  using Seconds = std::chrono::duration<double>;
  constexpr int kLeastCalls = 4096;
  Signal signal(call);
  filter.reset();
  signal.feed(filter.process, subject.taps.width);
  std::vector<double> seconds(std::max(kLeastCalls, whole_cycle(subject.taps) / call));
  double reading = std::numeric_limits<double>::infinity();
  for (std::size_t i = 0; i < seconds.size(); ++i) {
    const int at = int(i % (signal.length() / call)) * call;
    const auto before = Clock::now(), start = Clock::now();
    filter.process(signal.in() + at, signal.out() + at, call);
    seconds[i] = Seconds(Clock::now() - start).count();
    reading = std::min(reading, Seconds(start - before).count());
  }
  for (double& taken : seconds) taken -= reading;
  return seconds;
}

Standing call_by_call(const Subject& subject, int call) {
  constexpr int kRuns = 5;
  const StreamFilter filter = subject.start(call, 0);
  std::vector<double> best, all;
  for (int run = 0; run < kRuns; ++run) {
    const std::vector<double> seconds = call_seconds(subject, filter, call);
    all.insert(all.end(), seconds.begin(), seconds.end());
    if (run == 0) best = seconds;
    for (std::size_t i = 0; i < best.size(); ++i) best[i] = std::min(best[i], seconds[i]);
  }
  const double mean = std::accumulate(best.begin(), best.end(), 0.0) / double(best.size());
  const double slowest = std::ranges::max(best);
  std::ranges::sort(all);
  return {{std::to_string(call), figure(mean * 1e6), figure(slowest * 1e6),
           fixed(slowest / mean, 1), figure(all[all.size() * 999 / 1000] * 1e6)},
          mean / slowest};
}

}  // namespace

void print_long_calls(const std::string& kind, const std::vector<Trial>& trials) {
  const Table table(
      "Million samples a second, in calls of " + std::to_string(kLongCall),
      {kind, "taps", "SNR, dB", "peers' taps", "ours", "FFTW", "av_tx", "times FFTW"});
  for (const Trial& trial : trials) print_trial(table, trial, in_long_calls);
}

void print_short_calls(const std::string& kind, const std::vector<Trial>& trials) {
  const Table table(
      "Million samples a second of CPU time, in calls of " + std::to_string(kCallback),
      {kind, "taps", "SNR, dB", "zita's taps", "our latency", "ours", "zita", "times zita"});
  for (const Trial& trial : trials) print_trial(table, trial, in_short_calls);
}

void print_slowest_calls(const std::string& kind, const std::vector<Trial>& trials,
                         const std::vector<int>& calls) {
  const Table table("Microseconds a call",
                    {kind, "call", "mean", "worst call", "times the mean", "99.9th percentile"});
  for (const Trial& trial : trials) {
    for (const int call : calls) {
      print_trial(table, trial,
                  [&](const Subject& subject) { return call_by_call(subject, call); });
    }
  }
}

}  // namespace ff::bench
