#define FF_LANES 8
#include "runtime/fft_stream_cases.h"

TEST_CASE("FFT convolution equals the direct sum however the stream is cut, with 8 lanes") {
  check_vector_convolver();
}
