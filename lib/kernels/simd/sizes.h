// Sizes that the kernels and the plans made for them must agree on, whatever the vector width.
#pragma once

namespace ff::kernels {

inline constexpr int kWidestVector = 16;
inline constexpr int kShortCall = 64;      // has code of its own
inline constexpr int kShortHistory = 512;  // is moved all at once
inline constexpr int kMostPhases = 4;      // of a resampler that works on each apart
// A loop that both reads and writes a picture takes so many of its rows each way, and at most so
// many rows of a lower rate.
inline constexpr int kExchangedRows = 8, kExchangedDepth = 8;

// Weights of a folded matrix. A larger one is slower than its stages.
constexpr int most_folded(int lanes) { return lanes * (lanes == 8 ? 32 : 24); }

// At no vector width does an FFT convolver read further before its input. `size` is that of FFTW's
// transform, or 0 for our own, whose windows and blocks have limits.
constexpr int fft_history(int width, int size) {
  if (size > 0 || width <= 32768) return 2 * width + 320;
  return width < 65536 ? 65536 + 320 : width < 262144 ? width + width / 4 : 327680;
}

}  // namespace ff::kernels
