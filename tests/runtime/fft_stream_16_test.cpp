#define FF_LANES 16
#include "runtime/fft_stream_cases.h"

TEST_CASE("FFT convolution equals the direct sum however the stream is cut, with 16 lanes") {
  check_vector_convolver();
}
