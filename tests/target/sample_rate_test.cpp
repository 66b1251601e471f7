#include "target/read/sample_rate.h"

#include <doctest/doctest.h>

#include <cmath>
#include <complex>
#include <numbers>

namespace ff {
namespace {

TEST_CASE("an impulse keeps a flat response at any two rates, however far apart or unrelated") {
  for (const auto& [from, to] : std::vector<std::pair<double, double>>{
           {44100, 48000}, {96000, 8000}, {8000, 192000}, {750, 192000}, {99'999'989, 1e8}}) {
    std::vector<Grid> channels = {{1, 1, {1}}};
    const int delay = convert_rate(channels, from, to);
    constexpr int kFrequencies = 40;
    double error = 0;
    for (int k = 0; k < kFrequencies; ++k) {
      const double angle = 0.9 * std::numbers::pi * std::min(1.0, from / to) * k / kFrequencies;
      std::complex<double> gain;
      for (int i = 0; i < channels[0].width; ++i) {
        gain += channels[0].values[i] * std::polar(1.0, -angle * (i - delay));
      }
      error += std::norm(gain - 1.0) / kFrequencies;
    }
    const double ratio = to / from;
    CAPTURE(ratio);
    CHECK(10 * std::log10(error) < -48);
    CHECK(delay / std::max(1.0, ratio) < 100);
  }
}

}  // namespace
}  // namespace ff
