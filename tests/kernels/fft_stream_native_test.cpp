#include "kernels/fft_stream_cases.h"

TEST_CASE("FFT convolution equals the direct sum however the stream is cut, at the native width") {
  check_vector_convolver();
}
