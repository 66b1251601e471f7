// The time that the FFT kernels take, in nanoseconds per sample of the node's own input.
#pragma once

namespace ff {

// Of the image on which 2D costs are reckoned.
inline constexpr double kImageSide = 2048;

// `size` is FFTW's transform size, or 0 for the vector FFT, whose speed depends on the `lanes` of a
// vector. A call brings `call` samples, which is fewer inside a resampler.
double fft_stream_cost(int width, int size, int call, int lanes);

// Through FFTW, on tiles whose side is `size`.
double fft_image_cost(int width, int height, int size);

}  // namespace ff
