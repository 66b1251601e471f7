// The scheduled form as C++ types over lib/runtime.
#pragma once

#include <string>
#include <vector>

#include "lower/schedule.h"

namespace ff::lowering {

// Code that defines the type `Filter`, and the runtime headers that it needs.
struct ProgramText {
  std::vector<std::string> headers;
  std::string code;
};

ProgramText emit_stream_program(const Schedule& schedule);
ProgramText emit_image_program(const Schedule& schedule);
ProgramText emit_image_fft(const Fft& fft);

// One range of a family. It defines `Program` and `Taps::series`, and no `Filter`.
ProgramText emit_range_program(const Schedule& schedule, int dims,
                               const std::vector<double>& series);

}  // namespace ff::lowering
