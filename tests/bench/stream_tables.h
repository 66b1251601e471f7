// The tables that generated 1D filters and ffconv's plans share.
#pragma once

#include "bench/bench.h"

namespace ff::bench {

// A filter, and how to get a stream of it for calls of some length.
struct Subject {
  Grid taps;
  std::function<StreamFilter(int call, int max_latency)> start;
};

// One row; or, with several subjects, a row for the median one and another for the worst.
struct Trial {
  std::string name;
  std::vector<Subject> subjects;
};

// Against overlap-save over FFTW and av_tx. `kind` heads the column of names.
void print_long_calls(const std::string& kind, const std::vector<Trial>& trials);
// Against zita-convolver.
void print_short_calls(const std::string& kind, const std::vector<Trial>& trials);
// How unevenly the work falls on calls of each length.
void print_slowest_calls(const std::string& kind, const std::vector<Trial>& trials,
                         const std::vector<int>& calls);

}  // namespace ff::bench
