// The libraries that generated code is timed against.
#pragma once

#include <array>

#include "bench/bench.h"

namespace ff::bench {

// zita-convolver without latency, in each of the ways that it can be set up for calls of that
// length. Only one is alive at a time, since some keep threads.
void for_each_zita(const Target& target, int call, const std::function<void(const Process&)>& use);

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
