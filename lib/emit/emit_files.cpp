#include "emit/emit_files.h"

#include "emit/kernel_text.h"

namespace ff::lowering {
namespace {

// In these, "@" stands for the filter's name.
constexpr const char* kStreamDeclarations = R"(void @_destroy(@_state* state);

/* Forgets all past input. */
void @_reset(@_state* state);

/* The number of samples by which the output is late. */
int @_latency(void);

/* Filters the next n samples of the stream. `in` may equal `out`. Never allocates or waits. */
void @_process(@_state* state, const float* in, float* out, size_t n);
)";

constexpr const char* kStreamDefinitions = R"(
void @_destroy(@_state* state) { FF_CALL(destroy(state)); }
void @_reset(@_state* state) { FF_CALL(reset(state)); }
void @_process(@_state* state, const float* in, float* out, size_t n) {
  FF_CALL(process(state, in, out, n));
}
)";

constexpr const char* kImageDeclarations =
    R"(/* Strides count floats. The images may overlap, at the price of a copy. */
int @_apply(const float* in, ptrdiff_t in_stride, float* out, ptrdiff_t out_stride,
    int width, int height, int border, int threads);

/* Writes rows first_row to end_row - 1 only, on the calling thread. Both pointers are to row 0,
   and the images must not overlap. */
int @_apply_rows(const float* in, ptrdiff_t in_stride, float* out, ptrdiff_t out_stride,
    int width, int height, int border, int first_row, int end_row);

/* For 1 to 4 interleaved channels of type 0 (uint8), 1 (uint16) or 2 (float).
   Strides count bytes. Integers are rounded and clamped. */
int @_apply_pixels(const void* in, ptrdiff_t in_stride, void* out, ptrdiff_t out_stride,
    int width, int height, int channels, int type, int border, int threads);
)";

constexpr const char* kImageDefinitions = R"(
// A stride in floats as one in bytes; 0, which no image has, if that overflows.
#define FF_BYTES(floats) ((floats) > PTRDIFF_MAX / 4 || (floats) < PTRDIFF_MIN / 4 ? 0 : 4 * (floats))

int @_apply(const float* in, ptrdiff_t in_stride, float* out, ptrdiff_t out_stride,
    int width, int height, int border, int threads) {
  return FF_CALL(apply(in, FF_BYTES(in_stride), out, FF_BYTES(out_stride), width, height, 1, 2,
      border, threads));
}

int @_apply_rows(const float* in, ptrdiff_t in_stride, float* out, ptrdiff_t out_stride,
    int width, int height, int border, int first_row, int end_row) {
  return FF_CALL(apply_rows(in, FF_BYTES(in_stride), out, FF_BYTES(out_stride), width, height, 1, 2,
      border, first_row, end_row));
}

int @_apply_pixels(const void* in, ptrdiff_t in_stride, void* out, ptrdiff_t out_stride,
    int width, int height, int channels, int type, int border, int threads) {
  return FF_CALL(apply(in, in_stride, out, out_stride, width, height, channels, type, border,
      threads));
}
)";

constexpr const char* kPreamble = R"(
// A program uses only some of the kernels' parts.
#pragma GCC diagnostic ignored "-Wunused-function"
#pragma GCC diagnostic ignored "-Wunused-const-variable"
#if defined(__clang__)
#pragma clang fp contract(fast)
#endif

)";

// A version for a wider vector, and every feature that it is compiled with.
struct Width {
  std::string space;
  int lanes;
  std::vector<std::string> features;
};

std::string named(std::string_view text, const std::string& name) {
  std::string result;
  for (const char c : text) result += c == '@' ? name : std::string(1, c);
  return result;
}

std::string version(const std::string& space, const std::string& code) {
  return "namespace {\nnamespace " + space + " {\n" + code + "}  // namespace " + space +
         "\n}  // namespace\n";
}

std::string version_for(const Width& width, const std::string& code) {
  std::string features;
  for (const std::string& name : width.features) features += (features.empty() ? "" : ",") + name;
  return "\n#undef FF_X86_LANES\n#define FF_X86_LANES " + std::to_string(width.lanes) +
         "\n#if defined(__clang__)\n#pragma clang attribute push(__attribute__((target(\"" +
         features +
         "\"))), apply_to = function)\n#else\n#pragma GCC push_options\n#pragma GCC target(\"" +
         features + "\")\n#endif\n" + version(width.space, code) +
         "#if defined(__clang__)\n#pragma clang attribute pop\n#else\n#pragma GCC "
         "pop_options\n#endif\n";
}

// A virtual machine may hide any one feature, so each is asked for. The compilers' run-time
// libraries report a feature only if the operating system saves its registers.
std::string call_if_supported(const Width& width) {
  std::string test;
  for (const std::string& name : width.features)
    test += (test.empty() ? "   " : " && \\\n   ") + ("__builtin_cpu_supports(\"" + name + "\")");
  return test + " ? " + width.space + "::ff::kernels::Filter::call : \\\n";
}

}  // namespace

std::string emit_implementation(const ProgramText& program, bool dispatch) {
  const KernelText kernels = paste_kernels(program.headers);
  const std::string code = kernels.code + "namespace ff::kernels {\n\n" + program.code +
                           "\n}  // namespace ff::kernels\n";
  const std::string plain_call = "#define FF_CALL(call) plain::ff::kernels::Filter::call\n";
  std::string text = "#include <stddef.h>\n";
  for (const std::string& line : kernels.system_includes) text += line + "\n";
  text += kPreamble + version("plain", code) + "\n";
  if (!dispatch) return text + plain_call;
  const Width avx2 = {"avx2", 8, {"avx2", "fma"}},
              avx512 = {"avx512", 16, {"avx512f", "avx512bw", "avx2", "fma"}};
  return text + "#if defined(__x86_64__) && !defined(FF_NO_DISPATCH)" + version_for(avx2, code) +
         version_for(avx512, code) + "\n#define FF_CALL(call) (__builtin_cpu_init(), \\\n" +
         call_if_supported(avx512) + call_if_supported(avx2) +
         "   plain::ff::kernels::Filter::call)\n#else\n" + plain_call + "#endif\n";
}

GeneratedCode emit_files(const ProgramText& program, const std::string& structure,
                         const Interface& interface, int latency, const LowerOptions& options) {
  const std::string title =
      "/* Generated by Fast Filters from this design:\n   " + structure + " */\n";
  const std::string declarations = named(interface.declarations, options.name);
  GeneratedCode code;
  code.latency = latency;
  code.header = title + named("#ifndef FAST_FILTER_@_H\n#define FAST_FILTER_@_H\n", options.name) +
                "\n#include <stddef.h>\n\n#ifdef __cplusplus\nextern \"C\" {\n#endif\n\n" +
                declarations + "\n#ifdef __cplusplus\n}\n#endif\n\n#endif\n";
  code.source = title + "\n" + emit_implementation(program, options.dispatch) +
                "\nextern \"C\" {\n\n" + declarations + named(interface.definitions, options.name) +
                "\n}  // extern \"C\"\n";
  code.needs_fftw = code.source.find("#include <fftw3.h>") != std::string::npos;
  return code;
}

Interface stream_interface(int latency, const std::string& parameters,
                           const std::string& arguments) {
  return {
      "typedef struct @_state @_state;\n\n/* NULL if there is no memory. */\n@_state* @_create(" +
          parameters + ");\n" + kStreamDeclarations,
      "\n@_state* @_create(" + parameters + ") { return static_cast<@_state*>(FF_CALL(create(" +
          arguments + "))); }" + kStreamDefinitions + "int @_latency(void) { return " +
          std::to_string(latency) + "; }\n"};
}

Interface image_interface() {
  return {std::string(kImageCodes) + kImageDeclarations, kImageDefinitions};
}

}  // namespace ff::lowering
