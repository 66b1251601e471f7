// The parts that time ffconv's plans.
#pragma once

#include <ffconv.h>

#include <limits>

#include "bench/responses.h"
#include "bench/stream_tables.h"

namespace ff::bench {

inline constexpr double kExact = std::numeric_limits<double>::infinity();

struct PlanRows {
  Recordings recordings;
  std::string containing;  // only the rows whose names hold this text

  bool wanted(const std::string& name) const { return name.find(containing) != std::string::npos; }
};

void time_plans_in_long_calls(const PlanRows& rows);
void time_plans_in_short_calls(const PlanRows& rows);
void time_plans_call_by_call(const PlanRows& rows);
void time_planning(const PlanRows& rows);
void time_silence(const PlanRows& rows);
void time_banks(const PlanRows& rows);
void compare_floors(const Recordings& recordings);
void time_picture_plans(const PlanRows& rows);
void compare_filter2d();
void measure_picture_memory();

// That the process has taken from malloc.
double heap_bytes();

// Such as "hall, 60 dB" or "hall, exact".
std::string row_name(const std::string& filter, double floor_db);

// A status other than success becomes an Error.
void check_status(int status);

Subject planned_subject(const Grid& response, double floor_db);

using Plan = std::shared_ptr<ffconv_plan>;

Plan picture_plan(const Grid& kernel, double floor_db);

// A plan, and one stream of it.
struct Convolver {
  // `make` calls one of ffconv's planners.
  explicit Convolver(const std::function<int(ffconv_plan**)>& make);

  Plan plan;
  std::shared_ptr<ffconv_stream> stream;
};

}  // namespace ff::bench
