// The filter that a record names, rebuilt from its family or its file.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "design/record.h"
#include "dsp/separable.h"
#include "dsp/taps.h"

namespace ff {

struct Target {
  Shape shape;
  Grid taps;
  std::optional<double> sample_rate;
  double energy = 0;     // the sum of the squared taps
  double peak_gain = 0;  // of the frequency response's magnitude
  // 2D only: largest first, without those that are zero to rounding.
  // Of a kernel of high rank only the leading ones, which have its sum and leave some energy.
  std::vector<SeparableTerm> terms;
  double energy_beyond_terms = 0;
};

// Works out everything from the taps. They must be finite and not all zero.
Target make_target(Grid taps, int dims);

// The number of terms that make up the kernel, unless that is above `most`.
std::optional<int> kernel_rank(const Target& target, int most);

// The record's target. It is safe to call from several threads, and remembers the last few.
std::shared_ptr<const Target> load_target(const Record& record);

// Sets the taps of every node that takes them from the target.
void bind_target_taps(Node& tree, const Target& target);

// The record's fitted tree, ready to run. It reads the target only if the tree uses its taps.
Node runnable_tree(const Record& record);

}  // namespace ff
