// The scheduled form as C++ types over lib/kernels.
#pragma once

#include <string>
#include <vector>

#include "schedule/planned_tree.h"
#include "schedule/schedule.h"

namespace ff::lowering {

// Code that defines the type `Filter`, and the kernel headers that it needs.
struct ProgramText {
  std::vector<std::string> headers;
  std::string code;
};

ProgramText emit_stream_program(const Schedule& schedule);
// A pixel takes `effort` times as long as copying it.
ProgramText emit_image_program(const Schedule& schedule, int effort);
ProgramText emit_planned_image(const PlannedTree& planned, int effort);
// Through FFTW.
ProgramText emit_image_fft(const Fft& fft, int effort);

// One range of a 1D family. It defines `Program` and `Taps::series`, and no `Filter`.
ProgramText emit_range_program(const Schedule& schedule, const std::vector<double>& series);

// A struct's constant array.
std::string floats_line(const std::string& name, const std::vector<double>& values);
std::string doubles_line(const std::string& name, const std::vector<double>& values);

}  // namespace ff::lowering
