// What the planner decides for a stream, and what it is asked.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "kernels/fft/fft_layout.h"

namespace ffconv {

// Longer calls are cut to this length.
constexpr int kLongCall = 16384;

constexpr int usual_call(int hint) { return hint == 0 || hint > kLongCall ? kLongCall : hint; }

// The taps of a bank are indexed [setting][output][input][tap].
struct Matrix {
  int settings = 1, outputs = 1, inputs = 1;

  int sums() const { return settings * outputs; }  // each has to meet the floor
  int responses() const { return sums() * inputs; }
};

class Analyser;
struct Design;

// Sets the depths of the full-rate part, an FFT of an excerpt of `taps`, so that its late
// partitions drop what bins they can. Each sum's error, the excerpt's included, stays within its
// budget. Returns those errors, or nothing if it drops nothing.
using Thin = std::vector<double>(Design& design, const float* taps, int count,
                                 const std::vector<double>& budgets);
// For responses of up to `size` taps, a power of two from 512 on.
using MakeAnalyser = std::unique_ptr<Analyser>(int size);

struct Wishes {
  int lanes = 8;
  int call = kLongCall;  // as usual_call() gives it
  int latency = 0;       // the most
  // The planner has no FFT of its own. Without `thin`, it drops no bins.
  MakeAnalyser* make_analyser = nullptr;
  Thin* thin = nullptr;
  // Limits on resampled designs, for a caller that cannot run them all.
  bool powers_of_two = false;
  int most_factor = 1 << 20, most_values = 1 << 30;
  int most_taps = 0;  // of the caller's response, which sets the memory that a plan may take
};

// A filter at one rate, which begins `offset` samples late.
struct Part {
  enum class Kind { none, fir, sparse, fft };

  Kind kind = Kind::none;
  int offset = 0, width = 0;
  std::vector<float> taps = {};
  std::vector<int> delays = {};  // of sparse taps, after the offset
  ff_layout::Layout layout = {};
  std::vector<std::vector<int>> depths = {};  // of each level's bins, or empty where it keeps all
  double cost = 0;                            // cycles a sample
};

// Down: v[m] = sum of prefilter[j] x[m factor - 1 - j]. The way up uses the same taps in reverse.
struct Resampler {
  int factor;
  std::vector<float> prefilter;
};

// The output is the sum of the full-rate part and of the core, which runs inside the resamplers.
struct Design {
  Matrix matrix = {};
  Part full_rate = {};
  std::vector<Resampler> resamplers = {};  // the outermost first
  Part core = {};
  int latency = 0;
  double gain = 1;   // of the output, for taps too large or small to work with as they are
  double error = 0;  // the most of any sum, as a share of its energy
  double cost = 0;   // cycles a sample
};

// One line, in the manner of a record's structure.
std::string structure_of(const Design& design);

}  // namespace ffconv
