// Our FFT takes most of a file's time to compile, and is the same for every design. So where many
// are compiled, it goes into a library of its own.
#pragma once

#include <string>

#include "emit/emit_program.h"

namespace ff::lowering {

// Makes the program call that library instead. False if the program has no use for it.
bool link_fft(ProgramText& program);

// What such a program's file has to begin with.
std::string fft_declarations();

std::string fft_library_source();

}  // namespace ff::lowering
