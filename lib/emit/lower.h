// From a fitted tree to C++.
#pragma once

#include <functional>
#include <string>

#include "design/tree.h"
#include "design/validate.h"

namespace ff {

struct LowerOptions {
  std::string name = "filter";  // a C identifier
  bool dispatch = false;        // pick SSE2, AVX2 or AVX-512 when the code runs
  bool links_fft = false;       // leave our FFT to a library; not with `dispatch`
  // Is given the scheduled form as text, after each pass.
  std::function<void(const std::string&)> dump = {};
};

struct GeneratedCode {
  std::string header;  // NAME.h
  std::string source;  // NAME.cpp, which does not need the header
  bool needs_fftw = false;
  int latency = 0;
  std::string library = {};  // the source of a library that it has to be linked with, if any
};

// Throws a UsageError unless the name can prefix C functions and name files.
void check_filter_name(const std::string& name);

// The tree has all its taps, the target's included.
GeneratedCode lower(const Node& tree, const Shape& shape, const LowerOptions& options = {});

}  // namespace ff
