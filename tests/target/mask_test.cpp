#include "target/mask.h"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "design/bounds.h"

namespace ff {

TEST_CASE("a mask's bands follow the target, whose response here is cos(pi f)") {
  const Target target = make_target({2, 1, {0.5, 0.5}}, 1);
  constexpr int kSize = 1024;
  const MaskBins bins = mask_bins(target, {.stopband_db = 20}, kSize);
  for (int k = 0; k <= kSize / 2; ++k) {
    const double gain = std::cos(std::numbers::pi * k / kSize);
    if (4 * k == kSize) continue;  // the passband's very edge
    CHECK(bins.bands[k] == (4 * k < kSize ? MaskBand::pass
                            : gain < 0.05 ? MaskBand::stop
                                          : MaskBand::transition));
  }
  const Mask kept = kept_mask({{{2, 1, {0.45, 0.45}}}}, target, {.stopband_db = 20});
  CHECK(kept.ripple_db.value_or(0) == doctest::Approx(-20 * std::log10(0.9)));
  CHECK(kept.stopband_db.value_or(0) == doctest::Approx(-20 * std::log10(0.045)).epsilon(0.01));
}

TEST_CASE("the envelope is the range of a tone's amplitude, as the interpreter gives it") {
  const Node tree = Resample{Axis::x,
                             -3,
                             4,
                             FreeFilter{5, {0.1, 0.3, -0.2, 0.4, 0.2}},
                             FreeFilter{6, {0.5, 1, 0.7, -0.1, 0.3, 0.2}},
                             Node(Fir{Axis::x, 1, 2, {1, -0.4}})};
  constexpr int kSize = 64, kLength = 80;
  std::vector<Patch> responses(period(tree, Axis::x));
  for (int x = 0; x < std::ssize(responses); ++x) responses[x] = impulse_response(tree, x);
  const Envelope envelope = tone_envelope(responses, kSize);
  for (int k = 0; k <= kSize / 2; ++k) {
    const auto output = [&](double start) {
      Patch tone = {{kLength, 1}};
      for (int n = 0; n < kLength; ++n) {
        tone.grid.values.push_back(std::cos(start + 2 * std::numbers::pi * k * n / kSize));
      }
      return interpret(tree, tone);
    };
    const Patch cosine = output(0), sine = output(std::numbers::pi / 2);
    std::vector<double> amplitudes;
    for (int n = 40; n < 48; ++n) amplitudes.push_back(std::hypot(cosine.at(n), sine.at(n)));
    CHECK(envelope.least[k] == doctest::Approx(std::ranges::min(amplitudes)));
    CHECK(envelope.most[k] == doctest::Approx(std::ranges::max(amplitudes)));
  }
}

}  // namespace ff
