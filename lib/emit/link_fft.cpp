#include "emit/link_fft.h"

#include "emit/emit_files.h"

namespace ff::lowering {
namespace {

constexpr const char* kFftHeader = "kernels/fft/fft_stream.h";

constexpr const char* kFftStandIn = R"(class FftConvolver {
 public:
  ~FftConvolver() { ff_fft_destroy(state_); }
  bool create(const float* taps, int width, int size, int call) {
    return (state_ = ff_fft_create(taps, width, size, call)) != nullptr;
  }
  void reset() { ff_fft_reset(state_); }
  void run(const float* in, float* out, int count) { ff_fft_run(state_, in, out, count); }

 private:
  void* state_ = nullptr;
};

)";

constexpr const char* kFftDefinitions = R"(
using namespace plain::ff::kernels;

void* ff_fft_create(const float* taps, int width, int size, int call) {
  auto* state = make_aligned<FftConvolver>();
  if (state == nullptr || state->create(taps, width, size, call)) return state;
  free_aligned(state);
  return nullptr;
}
void ff_fft_destroy(void* state) { free_aligned(static_cast<FftConvolver*>(state)); }
void ff_fft_reset(void* state) { static_cast<FftConvolver*>(state)->reset(); }
void ff_fft_run(void* state, const float* in, float* out, int count) {
  static_cast<FftConvolver*>(state)->run(in, out, count);
}
)";

}  // namespace

bool link_fft(ProgramText& program) {
  if (std::erase(program.headers, kFftHeader) == 0) return false;
  program.code = kFftStandIn + program.code;
  return true;
}

std::string fft_declarations() {
  return R"(extern "C" {
void* ff_fft_create(const float* taps, int width, int size, int call);
void ff_fft_destroy(void* state);
void ff_fft_reset(void* state);
void ff_fft_run(void* state, const float* in, float* out, int count);
}
)";
}

std::string fft_library_source() {
  return fft_declarations() +
         emit_implementation({{"kernels/simd/aligned.h", kFftHeader}, ""}, false) + kFftDefinitions;
}

}  // namespace ff::lowering
