#if defined(__AVX2__) && defined(__FMA__)
#define FF_X86_LANES 8
#include "kernels/fft_stream_cases.h"

TEST_CASE("FFT convolution equals the direct sum however the stream is cut, with 8 lanes") {
  static_assert(kLanes == 8);
  check_vector_convolver();
}
#endif
