// Long responses, in parts: cut one into sections, and join designs of its sections.
#pragma once

#include <optional>
#include <vector>

#include "design/bounds.h"
#include "target/target.h"

namespace ff {

// The energy of the error that the floors allow. For PSNR it leaves out the error on a constant
// input, which a fit removes. With no floor it is that of an SNR of 40 dB.
double error_budget(const Target& target, std::optional<double> min_snr,
                    std::optional<double> min_psnr);

// The energy of any run of taps.
class RunningEnergy {
 public:
  explicit RunningEnergy(const std::vector<double>& taps);

  double between(int first, int end) const { return from_[first] - from_[end]; }
  // What is left of `span` when up to `before` is cut from its start, and `after` from its end.
  // At least one tap is.
  Span trimmed(Span span, double before, double after) const;

 private:
  std::vector<double> from_;  // summed from the quiet end, which keeps a tail's energy exact
};

struct Section {
  Span span;
  double min_snr_db = 0;  // its share of the budget
};

// At most `most` sections, in order. What lies between them is too quiet to keep.
std::vector<Section> cut_sections(const std::vector<double>& taps, double budget, int most);

// A fitted design of a section, indexed from the section's start.
struct SectionDesign {
  Span span;
  Node tree;
  double snr_db = 0;
};

// The cheapest tree whose error is within the budget, if the errors of its parts add up. Each part
// of the response is one of the designs, or is exact, or is left out.
Node join_sections(const Target& whole, const std::vector<SectionDesign>& designs, double budget,
                   int max_latency);

}  // namespace ff
