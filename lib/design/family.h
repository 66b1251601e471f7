// A family design: a filter with a parameter, as one structure for each range of its values.
#pragma once

#include <string>
#include <vector>

#include "design/record.h"

namespace ff {

// Of one axis, for the worst value and phase.
struct FamilyQuality {
  double snr_db = 0;
  double l1_error = 0;  // bounds the output's error, for input within -1 to 1
};

struct FamilyRange {
  double from = 0, to = 0;
  // An FIR, the core, alone or inside one Resample. It works along x and is centred on index 0.
  Node tree;
  // For each tap of the core, its Chebyshev coefficients over the range.
  std::vector<std::vector<double>> series = {};
  FamilyQuality quality = {};
};

struct FamilyDesign {
  std::string family, parameter;
  int dims = 1;  // in 2D, each axis has a value of its own
  std::vector<FamilyRange> ranges = {};
};

Fir& core_of(Node& tree);
const Fir& core_of(const Node& tree);

// The range's tree, with the core's taps for this value.
Node family_member(const FamilyRange& range, double value);

// The same structure, down the columns.
Node along_y(Node tree);

bool is_family_design(const Record& record);
FamilyDesign read_family(const Record& record);
Record family_record(const FamilyDesign& design);

}  // namespace ff
