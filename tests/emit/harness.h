// Builds generated code with a driver, runs it as a program, and compares it with the interpreter.
#pragma once

#include <string>
#include <vector>

#include "support/random_tree.h"

namespace ff::test {

struct Toolchain {
  std::string command;                        // compiler and flags
  std::vector<std::string> emulators = {""};  // each runs a stream; "" is this CPU
  bool dispatch = false;
};

// Every way to build that this machine can run: each vector width, both compilers, the sanitizers,
// and NEON under emulation.
std::vector<Toolchain> toolchains();
Toolchain sanitizing_toolchain(const std::string& target = "-march=native");
// This CPU's own vectors, and eight lanes if those are wider.
std::vector<std::string> wide_targets();

// The largest error over several ways to call the filter, relative to the output's peak.
double stream_error(const RandomDesign& design, const Toolchain& toolchain, int samples = 40000);
double image_error(const RandomDesign& design, const Toolchain& toolchain);

}  // namespace ff::test
