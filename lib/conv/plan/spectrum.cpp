#include "conv/plan/spectrum.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "conv/plan/sums.h"

namespace ffconv {
namespace {

constexpr int kMostLines = 2048;

// A frequency lies in one of `factor` bands, every second of which comes out mirrored.
struct Folded {
  Folded(double frequency, int factor) : band(int(frequency * factor / kPi)) {
    const double within = frequency * factor - band * kPi;
    low = band % 2 == 0 ? within : kPi - within;
  }
  int band;
  double low;
};

// The greatest power of two such that all smaller values together are negligible.
float threshold_of(const std::vector<float>& powers, double negligible) {
  double by_exponent[256] = {};
  for (const float power : powers) {
    std::uint32_t bits = 0;
    std::memcpy(&bits, &power, sizeof bits);
    by_exponent[bits >> 23 & 255] += power;
  }
  int exponent = 0;
  for (; exponent < 254 && (negligible -= by_exponent[exponent]) >= 0; ++exponent) continue;
  return std::ldexp(1.0F, exponent - 127);
}

}  // namespace

Spectrum lines_of(const std::vector<float>& powers, double negligible) {
  const float threshold = threshold_of(powers, negligible);
  const int size = int(powers.size());
  const auto strong =
      std::count_if(powers.begin(), powers.end(), [&](float power) { return power >= threshold; });
  const int merged = int(strong / kMostLines) + 1;
  Spectrum spectrum;
  spectrum.spacing = merged * kPi / size;
  for (int first = 0; first < size; first += merged) {
    double power = 0, moment = 0;
    for (int k = first; k < std::min(first + merged, size); ++k) {
      if (powers[k] >= threshold) power += powers[k], moment += powers[k] * (k + 0.5);
    }
    if (power > 0) spectrum.lines.push_back({moment / power * kPi / size, power});
  }
  return spectrum;
}

Spectrum surviving(const Spectrum& spectrum, int factor) {
  // Sets that share a place in this table are too far apart to both be in use, as a rule.
  constexpr int kSets = 4 * kMostLines;
  const double sets_per_radian = 1 / (spectrum.spacing * factor);
  struct Strongest {
    float power;
    int band;
  };
  std::vector<Strongest> strongest(std::size_t(std::min(kPi * sets_per_radian + 2, 1.0 * kSets)));
  const auto set_of = [&](const Folded& folded) -> Strongest& {
    return strongest[int(std::max(folded.low, 0.0) * sets_per_radian) % kSets];
  };
  for (const Line& line : spectrum.lines) {
    const Folded folded(line.frequency, factor);
    if (line.power > set_of(folded).power) set_of(folded) = {float(line.power), folded.band};
  }
  Spectrum result = {{}, spectrum.spacing, spectrum.lost};
  for (const Line& line : spectrum.lines) {
    if (const Folded folded(line.frequency, factor); set_of(folded).band == folded.band) {
      result.lines.push_back(line);
    } else {
      result.lost += line.power;
    }
  }
  return result;
}

Spectrum at_lower_rate(Spectrum spectrum, int factor) {
  for (Line& line : spectrum.lines) line.frequency = Folded(line.frequency, factor).low;
  spectrum.spacing *= factor;
  return spectrum;
}

}  // namespace ffconv
