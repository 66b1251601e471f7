#include "bench/plans.h"

#include <malloc.h>

#include <algorithm>

#include "base/error.h"

namespace ff::bench {
namespace {

constexpr const char* kPlanHeading = "ffconv plan";

// One or more responses, each to be planned at each floor.
struct Choice {
  std::string name;
  std::vector<Grid> responses;
  std::vector<double> floors;
};

Choice smooth_filter() {
  return {"gaussian", {family_filter({.family = "gaussian", .width = 801})}, {85}};
}
Choice all_cabinets(const PlanRows& rows) {
  return {"cabinets", rows.recordings.cabinets(), {60, kExact}};
}
Choice one_hall(const PlanRows& rows) {
  return {"hall", {rows.recordings.hall().front()}, {60, kExact}};
}
Choice million_taps() { return {"million taps", {noise_filter(1'000'000, 60)}, {kExact}}; }

// The powers of two from 8 to 8192 taps, and the lengths halfway between them.
Choice all_noises() {
  Choice choice = {"noise", {noise_filter(8)}, {kExact}};
  for (int width = 16; width <= 8192; width *= 2) {
    choice.responses.insert(choice.responses.end(),
                            {noise_filter(width * 3 / 4), noise_filter(width)});
  }
  return choice;
}

std::vector<Trial> trials_of(const PlanRows& rows, const std::vector<Choice>& choices) {
  std::vector<Trial> trials;
  for (const Choice& choice : choices) {
    for (const double floor_db : choice.floors) {
      Trial trial = {row_name(choice.name, floor_db), {}};
      if (!rows.wanted(trial.name)) continue;
      for (const Grid& taps : choice.responses)
        trial.subjects.push_back(planned_subject(taps, floor_db));
      trials.push_back(std::move(trial));
    }
  }
  return trials;
}

}  // namespace

double heap_bytes() {
  const struct mallinfo2 heap = mallinfo2();
  return double(heap.uordblks + heap.hblkhd);
}

std::string row_name(const std::string& filter, double floor_db) {
  return filter + ", " + (floor_db == kExact ? "exact" : fixed(floor_db, 0) + " dB");
}

void check_status(int status) {
  if (status != FFCONV_OK) throw Error(std::string("ffconv: ") + ffconv_error(status));
}

Plan picture_plan(const Grid& kernel, double floor_db) {
  const std::vector<float> taps(kernel.values.begin(), kernel.values.end());
  ffconv_plan* plan = nullptr;
  check_status(ffconv_plan_2d(&plan, taps.data(), kernel.width, kernel.height, floor_db));
  return {plan, ffconv_plan_destroy};
}

Convolver::Convolver(const std::function<int(ffconv_plan**)>& make) {
  ffconv_plan* new_plan = nullptr;
  check_status(make(&new_plan));
  plan.reset(new_plan, ffconv_plan_destroy);
  ffconv_stream* new_stream = nullptr;
  check_status(ffconv_stream_create(&new_stream, new_plan));
  stream.reset(new_stream, ffconv_stream_destroy);
}

Subject planned_subject(const Grid& response, double floor_db) {
  const std::vector<float> taps(response.values.begin(), response.values.end());
  return {response, [=](int call, int max_latency) {
            const Convolver convolver([&](ffconv_plan** plan) {
              return ffconv_plan_1d(plan, taps.data(), taps.size(), floor_db, max_latency, call);
            });
            const Process process = [=](const float* in, float* out, int count) {
              ffconv_stream* stream = convolver.stream.get();
              for (int at = 0, length = call; at < count; at += length) {
                ffconv_process(stream, in + at, out + at, std::min(length, count - at));
              }
            };
            return StreamFilter{process, [=] { ffconv_stream_reset(convolver.stream.get()); },
                                ffconv_latency(convolver.plan.get())};
          }};
}

void time_plans_in_long_calls(const PlanRows& rows) {
  const std::vector<Choice> choices = {
      smooth_filter(),
      {"lanczos", {family_filter({.family = "lanczos", .width = 801})}, {80}},
      {"gaussian", {family_filter({.family = "gaussian", .width = 101})}, {70}},
      {"low-pass", {kaiser_band(1200, 0, 0.01)}, {60}},
      {"band-pass", {kaiser_band(901, 0.10, 0.12)}, {45}},
      all_noises(),
      all_cabinets(rows),
      one_hall(rows)};
  print_long_calls(kPlanHeading, trials_of(rows, choices));
}

void time_plans_in_short_calls(const PlanRows& rows) {
  print_short_calls(kPlanHeading,
                    trials_of(rows, {all_cabinets(rows), one_hall(rows), million_taps()}));
}

void time_plans_call_by_call(const PlanRows& rows) {
  Choice hall = one_hall(rows);
  hall.floors = {kExact};
  print_slowest_calls(kPlanHeading, trials_of(rows, {hall, million_taps()}), {32, 64, 192, 256});
}

void time_planning(const PlanRows& rows) {
  const Table table(
      "A plan and one stream, for long calls and for calls of 64",
      {kPlanHeading, "taps", "ms, long", "ms, 64", "kB, long", "kB, 64", "most bytes a tap"});
  const std::vector<Choice> choices = {smooth_filter(),
                                       {"low-pass", {kaiser_band(8192, 0, 0.002)}, {60}},
                                       {"noise", {noise_filter(8192)}, {60, kExact}},
                                       one_hall(rows),
                                       million_taps()};
  for (const Trial& trial : trials_of(rows, choices)) {
    const Subject& subject = trial.subjects.front();
    const auto milliseconds = [&](int call, int max_latency) {
      return 1e3 * best_seconds([&] { subject.start(call, max_latency); });
    };
    const auto bytes = [&](int call, int max_latency) {
      const double before = heap_bytes();
      const StreamFilter held = subject.start(call, max_latency);
      return heap_bytes() - before;
    };
    const double long_bytes = bytes(kLongCall, kUsualLatency), short_bytes = bytes(64, 0);
    table.print({trial.name, std::to_string(subject.taps.width),
                 figure(milliseconds(kLongCall, kUsualLatency)), figure(milliseconds(64, 0)),
                 fixed(long_bytes / 1e3, 0), fixed(short_bytes / 1e3, 0),
                 fixed(std::max(long_bytes, short_bytes) / subject.taps.width, 0)});
  }
}

void time_silence(const PlanRows& rows) {
  constexpr int kCall = 256;
  const Choice cabinet = {"cabinet", {rows.recordings.cabinet()}, {60}};
  const Table table("Time in calls of 256, against that of noise at full scale",
                    {kPlanHeading, "silence after sound", "denormal input"});
  for (const Trial& trial : trials_of(rows, {smooth_filter(), cabinet, one_hall(rows)})) {
    const Subject& subject = trial.subjects.front();
    const StreamFilter filter = subject.start(kCall, kUsualLatency);
    Signal signals[] = {Signal(kCall), Signal(kCall, 0), Signal(kCall, 1e-38F)};
    const std::vector<double> rates = best_rates(std::size(signals), [&](std::size_t i) {
      signals[0].feed(filter.process, subject.taps.width);
      return signals[i].cpu_rate(filter.process, whole_cycle(subject.taps));
    });
    table.print({trial.name, fixed(rates[0] / rates[1], 2), fixed(rates[0] / rates[2], 2)});
  }
}

}  // namespace ff::bench
