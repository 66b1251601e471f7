#define FF_X86_LANES 0
#include "kernels/fft_stream_cases.h"

TEST_CASE("FFT convolution equals the direct sum however the stream is cut, with 4 lanes") {
  static_assert(kLanes == 4);
  check_vector_convolver();
}

TEST_CASE("FFTW overlap-save equals the direct sum at any stated size") {
  const std::vector<int> calls = {4096, 3000, 1, 64, 300, 2500, 257};
  check_convolver<FftwConvolver>(101, 256, 12000, calls);
  check_convolver<FftwConvolver>(60, 60, 12000, calls);
  check_convolver<FftwConvolver>(50, 16, 12000, calls);
}
