// 1D designs against FFTW overlap-save, direct convolution and zita-convolver.
#include <algorithm>
#include <array>
#include <bit>
#include <chrono>
#include <limits>
#include <numeric>

#include "base/error.h"
#include "bench/peers.h"
#include "cli/options.h"
#include "design/bounds.h"
#include "kernels/fft/fft_fftw_stream.h"
#include "measure/compiled.h"

namespace ff::bench {
namespace {

constexpr int kCalls[] = {64, 256, 16384};
constexpr int kBuffer = 16384;
// Every partitioned method repeats its pattern of work within this many samples.
constexpr int kPass = 1 << 16;
// Past these widths a method would take seconds a pass, and nobody would use it.
constexpr int kWidestDirect = 8192, kWidestUnpartitioned = 1 << 15;
constexpr double kNever = std::numeric_limits<double>::infinity();

struct Result {
  double mean = kNever, worst = kNever;  // seconds a call
  double snr_db = 0;
};

// Of each call its best time over several passes, so that the worst is the method's own doing and
// not an interrupt's.
std::vector<double> call_seconds(const Process& process, const float* in, float* out, int call) {
  using Clock = std::chrono::steady_clock;
  using Seconds = std::chrono::duration<double>;
  std::vector<double> best(kPass / call, kNever);
  double reading = kNever;
  for (int pass = 0; pass < 5; ++pass) {
    for (int at = 0; at < kPass; at += call) {
      const auto before = Clock::now(), start = Clock::now();
      process(in + at % kBuffer, out + at % kBuffer, call);
      best[at / call] = std::min(best[at / call], Seconds(Clock::now() - start).count());
      reading = std::min(reading, Seconds(start - before).count());
    }
  }
  for (double& seconds : best) seconds -= reading;
  return best;
}

// Replaces `best` if this is faster. `process` cuts what it is given into calls.
void try_method(const Target& target, const Process& process, int call, int latency, Result& best) {
  // The clock is too coarse for a single call that is quicker than this.
  constexpr double kTimedAlone = 2e-6;
  Noise in(kBuffer), out(kBuffer);
  const std::vector<double> calls = call_seconds(process, in.data(), out.data(), call);
  double mean = std::accumulate(calls.begin(), calls.end(), 0.0) / double(calls.size());
  if (mean < kTimedAlone) {
    mean = best_seconds([&] {
             for (int at = 0; at < kPass; at += kBuffer) process(in.data(), out.data(), kBuffer);
           }) *
           call / kPass;
  }
  if (mean >= best.mean) return;
  best = {mean, std::ranges::max(calls), stream_snr(target, process, call, latency)};
}

// Generated code does not stop to measure a large transform. The peer should have its best plan,
// which FFTW then remembers.
void measure_plans(int size) {
  kernels::Array<fftwf_complex> from, to;
  if (!from.create(size) || !to.create(size)) throw Error("out of memory");
  for (const int sign : {FFTW_FORWARD, FFTW_BACKWARD}) {
    fftwf_destroy_plan(fftwf_plan_dft_1d(size, from.data(), to.data(), sign, FFTW_MEASURE));
  }
}

// Plain overlap-save: at least one whole transform for every call.
class OverlapSave {
 public:
  OverlapSave(const Target& target, int size)
      : history_(target.shape.width - 1), samples_(history_ + kPass), filled_(history_) {
    const std::vector<float> taps(target.taps.values.begin(), target.taps.values.end());
    measure_plans(size);
    if (!blocks_.create(taps.data(), int(taps.size()), size)) throw Error("out of memory");
  }

  void process(const float* in, float* out, int count) {
    if (filled_ + count > int(samples_.size())) {
      std::copy_n(samples_.begin() + (filled_ - history_), history_, samples_.begin());
      filled_ = history_;
    }
    std::copy_n(in, count, samples_.begin() + filled_);
    blocks_.run(&samples_[filled_], out, count);
    filled_ += count;
  }

  // With all input at hand and no limit on latency, so that no transform is part empty.
  double best_rate(int size) {
    const int count = 2 * (size - history_);
    Noise in(history_ + count), out(count);
    return count / best_seconds([&] { blocks_.run(in.data() + history_, out.data(), count); });
  }

 private:
  kernels::fft::FftwBlocks blocks_;
  int history_;
  std::vector<float> samples_;
  int filled_;
};

double best_fftw_rate(const Target& target) {
  const int least = int(std::bit_ceil(unsigned(std::max(target.shape.width * 3 / 2, 256))));
  double best = 0;
  // Sizes far past the cache gain nothing, and take long to plan.
  const int most = std::clamp(1 << 16, least, 8 * least);
  for (int size = least; size <= most; size *= 2) {
    best = std::max(best, OverlapSave(target, size).best_rate(size));
  }
  return best;
}

void try_fftw(const Target& target, int call, Result& best) {
  const int width = target.shape.width;
  if (width > kWidestUnpartitioned && call < kBuffer) return;
  const int whole_call = int(std::bit_ceil(unsigned(width + call / 2)));
  const int least = std::min(whole_call, int(std::bit_ceil(unsigned(std::max(2 * width, 256)))));
  for (int size = least; size <= std::min(whole_call, 4 * least); size *= 2) {
    OverlapSave fftw(target, size);
    const Process process = [&](const float* in, float* out, int n) {
      for (int at = 0; at < n; at += call) fftw.process(in + at, out + at, call);
    };
    try_method(target, process, call, 0, best);
  }
}

struct Method {
  std::string name;
  std::function<void(int call, Result& best)> measure;
  std::array<Result, std::size(kCalls)> results{};
};

Method tree_method(const std::string& name, const Node& tree, const Target& target) {
  return {name, [&target, filter = compile_design(tree, target.shape), delay = latency(tree)](
                    int call, Result& best) {
            try_method(target, stream_function(filter, call), call, delay, best);
          }};
}

std::vector<Method> methods_for(const Design& design) {
  const Target& target = *design.target;
  const int width = target.shape.width;
  std::vector<Method> methods = {
      tree_method("this design", design.tree, target),
      {"FFTW overlap-save", [&target](int call, Result& best) { try_fftw(target, call, best); }}};
  if (width <= kWidestDirect) {
    methods.push_back(tree_method(
        "direct", Fir{.width = width, .taps = target.taps.values, .target_term = 0}, target));
  }
  methods.push_back({"zita-convolver", [&target](int call, Result& best) {
                       for_each_zita(target, call, [&](const Process& zita) {
                         try_method(target, zita, call, 0, best);
                       });
                     }});
  return methods;
}

void print_method(const Table& table, const Method& method, double fftw_rate) {
  std::vector<std::string> cells = {method.name, ""};
  double snr_db = kNever;
  for (std::size_t i = 0; i < std::size(kCalls); ++i) {
    const Result& result = method.results[i];
    if (result.mean == kNever) {
      cells.insert(cells.end(), 3, "-");
      continue;
    }
    snr_db = std::min(snr_db, result.snr_db);
    cells.insert(cells.end(), {figure(kCalls[i] / result.mean / 1e6), figure(result.mean * 1e6),
                               figure(result.worst * 1e6)});
  }
  cells[1] = fixed(snr_db, 1);
  cells.push_back(fixed(kBuffer / method.results.back().mean / fftw_rate, 2));
  table.print(cells);
}

void compare(const Design& design) {
  // A busy spell on a shared machine lasts seconds, and should not fall on one method alone.
  constexpr int kTurns = 4;
  const Target& target = *design.target;
  std::vector<Method> methods = methods_for(design);
  double fftw_rate = 0;
  for (int turn = 0; turn < kTurns; ++turn) {
    fftw_rate = std::max(fftw_rate, best_fftw_rate(target));
    for (Method& method : methods) {
      for (std::size_t i = 0; i < std::size(kCalls); ++i)
        method.measure(kCalls[i], method.results[i]);
    }
  }

  std::vector<std::string> headings = {"", "SNR dB"};
  for (const int call : kCalls) {
    headings.insert(headings.end(), {std::to_string(call) + ": M/s", "mean", "worst"});
  }
  headings.emplace_back("x FFTW");
  const Table table(design.name + ", " + std::to_string(target.shape.width) +
                        " taps; FFTW on long blocks " + figure(fftw_rate / 1e6) + " M/s",
                    headings);
  for (const Method& method : methods) print_method(table, method, fftw_rate);
}

}  // namespace

void compare_streams(const std::vector<Design>& designs) {
  print_output(
      "For each call length: million samples a second, and the mean and the worst call in\n"
      "microseconds. Peers add no latency and run in their fastest set-up, which for\n"
      "zita-convolver may use more threads. The last column sets the longest calls against FFTW\n"
      "overlap-save with no limit on latency.\n");
  for (const Design& design : designs) {
    if (design.target->shape.dims == 1) compare(design);
  }
}

}  // namespace ff::bench
