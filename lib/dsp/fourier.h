// Transforms of real, periodic signals and grids, by FFTW in double precision. Any thread may call
// them, and the result does not depend on what was transformed before.
#pragma once

#include <complex>
#include <span>
#include <vector>

#include "dsp/taps.h"

namespace ff {

// Row by row, with width / 2 + 1 bins in each.
using HalfSpectrum = std::vector<std::complex<double>>;

HalfSpectrum transform(const Grid& grid);
Grid inverse_transform(HalfSpectrum spectrum, int width, int height);

// All `size` bins of `values`, which are padded with zeros or wrapped to that size.
std::vector<std::complex<double>> fourier(std::span<const double> values, int size);

// Adds up `values` modulo the period, with its first value at (x0, y0).
Grid wrapped(const Grid& values, int x0, int y0, int width, int height);

// Convolves one period of a signal or image with `taps`, whose first value lies at (x0, y0).
Grid convolve_periodic(const Grid& period, const Grid& taps, int x0, int y0);

}  // namespace ff
