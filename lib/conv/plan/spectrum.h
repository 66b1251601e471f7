// Where a response has its power, and how much of it can survive a lower rate.
#pragma once

#include <memory>
#include <vector>

#include "conv/plan/design.h"
#include "conv/width/width.h"

namespace ffconv {

// The power near one frequency, which is in radians a sample, from 0 to pi.
struct Line {
  double frequency, power;
};

struct Spectrum {
  std::vector<Line> lines;
  double spacing = 0;  // of neighbouring lines
  double lost = 0;     // the power of those that were left out
};

// Power spectra of one size, by the kernels' FFT.
class Analyser {
 public:
  virtual ~Analyser() = default;
  // Value k lies at the frequency (k + 1/2) pi / size, and the values sum to the taps' energy.
  virtual std::vector<float> powers(const float* taps, int count) = 0;
};

// The size of analyser that a response needs.
constexpr int analysed_size(int count) {
  int size = 512;
  while (size < count) size *= 2;
  return size;
}

FFCONV_AT_EACH_WIDTH(MakeAnalyser make_analyser)
inline std::unique_ptr<Analyser> analyser_for(int count, int lanes) {
  return FFCONV_AT_WIDTH(lanes, make_analyser)(analysed_size(count));
}

// At most a few thousand lines. The weakest are left out, up to a power of `negligible`.
Spectrum lines_of(const std::vector<float>& powers, double negligible);

// Of each set of lines that alias together at 1 / factor of the rate, only the strongest stays.
Spectrum surviving(const Spectrum& spectrum, int factor);

// The same lines as the lower rate sees them.
Spectrum at_lower_rate(Spectrum spectrum, int factor);

}  // namespace ffconv
