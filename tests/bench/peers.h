// The libraries that our filters are timed against.
#pragma once

#include <array>

#include "bench/bench.h"

namespace ff::bench {

enum class FftLibrary { kFftw, kAvTx };

// Picks the best size of transform. The result times one turn of it, in samples a second, and
// gives 0 if the library has no fast transform that is large enough.
std::function<double()> fastest_overlap_save(FftLibrary library, const std::vector<float>& taps);

// For calls of that length, a power of two from 64.
Process fastest_zita(const std::vector<float>& taps, int call);

struct ImagePeer {
  std::string name;
  Apply apply;
};

// Odd widths whose variances add up as nearly as they can to the Gaussian's.
std::array<int, 3> box_widths(double sigma);

// How many taps a kernel can lose from each of its four edges, and still reach that SNR.
int spare_margin(const Grid& taps, double snr_db);

// Peers that take taps get them without `margin`. `sigma` is that of a Gaussian target.
std::vector<ImagePeer> opencv_peers(const Target& target, int margin, std::optional<double> sigma);
std::vector<ImagePeer> vips_peers(double sigma, int radius);

}  // namespace ff::bench
