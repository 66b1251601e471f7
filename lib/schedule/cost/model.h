// The weights of the cost model: built in for AVX2 and AVX-512, or calibrated by the user.
#pragma once

#include <filesystem>

#include "base/json.h"
#include "schedule/cost/work.h"

namespace ff {

struct CostModel {
  int lanes = 16;
  std::array<WorkVector, 2> weights = {};  // for 1D and 2D

  double time(const WorkVector& work, int dims) const;
};

CostModel read_model(const Json& json);
Json model_json(const CostModel& model);

const CostModel& built_in_model(int lanes);
int machine_lanes();

// $FF_COST_MODEL, or else fast-filters/cost.json in $XDG_CONFIG_HOME or ~/.config.
std::filesystem::path calibration_path();

// The one in that file if there is one, or else the built-in one that suits this CPU.
const CostModel& active_model();

}  // namespace ff
