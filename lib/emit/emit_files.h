// The two generated files: the C interface round a program and the kernels that it uses.
#pragma once

#include <string>

#include "emit/emit_program.h"
#include "emit/lower.h"

namespace ff::lowering {

// The definitions of a program and its kernels, in an anonymous namespace, followed by the macro
// FF_CALL(f(...)), which calls Filter::f of the version that suits the CPU.
std::string emit_implementation(const ProgramText& program, bool dispatch);

// The C functions, with "@" for the filter's name.
struct Interface {
  std::string declarations, definitions;
};

// The strings are those of NAME_create.
Interface stream_interface(int latency, const std::string& parameters = "void",
                           const std::string& arguments = "");
Interface image_interface();

inline constexpr const char* kImageCodes =
    R"(/* border: 0 zero, 1 repeat the edge, 2 mirror without repeating the edge, 3 wrap,
   4 mirror with the edge repeated. threads: 0 for all cores.
   The result is 0, or: 1 a null pointer, 2 a bad size, 3 a bad stride,
   4 an unknown border, 5 overlap, 6 no memory, 7 another bad argument. */

)";

GeneratedCode emit_files(const ProgramText& program, const std::string& structure,
                         const Interface& interface, int latency, const LowerOptions& options);

}  // namespace ff::lowering
