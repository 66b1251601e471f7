#include "schedule/cost/places.h"

#include <algorithm>

namespace ff::lowering {

std::vector<double> halos_of(const Schedule& schedule, Axis axis) {
  const std::vector<int> shifts = rate_shifts(schedule, axis);
  std::vector<double> halos(shifts.size());
  for (int signal = schedule.output(); signal > 0; --signal) {
    const Stage& stage = schedule.stages[signal - 1];
    const Reach span = reach(stage, axis);
    const double halo = halos[signal], unit = 1 << std::min(shifts[signal], shifts[stage.in]);
    halos[stage.in] =
        std::max(halos[stage.in], halo + (span.farthest - span.nearest + span.up - 1) * unit);
    if (stage.addend != kNoSignal) halos[stage.addend] = std::max(halos[stage.addend], halo);
  }
  return halos;
}

std::vector<Place> places_of(const Schedule& schedule, int dims) {
  std::vector<Place> places(schedule.stages.size() + 1);
  for (std::size_t signal = 0; signal < schedule.row_signals.size(); ++signal)
    places[signal].packed = schedule.row_signals[signal].packed;
  for (int a = 0; a < dims; ++a) {
    const std::vector<int> shifts = rate_shifts(schedule, Axis(a));
    for (std::size_t signal = 0; signal < places.size(); ++signal)
      places[signal].factor[a] = 1 << shifts[signal];
    if (dims == 1) continue;
    const std::vector<double> halos = halos_of(schedule, Axis(a));
    for (std::size_t signal = 0; signal < places.size(); ++signal)
      places[signal].halo[a] = halos[signal];
  }
  return places;
}

}  // namespace ff::lowering
