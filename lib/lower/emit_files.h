// The two generated files: the C interface round a program and the kernels that it uses.
#pragma once

#include <string>

#include "lower/emit_program.h"
#include "lower/lower.h"

namespace ff::lowering {

// The definitions of a program and its kernels, in an anonymous namespace, followed by the macro
// FF_CALL(f(...)), which calls Filter::f of the version that suits the CPU.
std::string emit_implementation(const ProgramText& program, bool dispatch);

GeneratedCode emit_files(const ProgramText& program, const std::string& structure, int dims,
                         int latency, const LowerOptions& options);

}  // namespace ff::lowering
