#include "emit/lower.h"

#include <algorithm>

#include "base/error.h"
#include "base/json.h"
#include "design/bounds.h"
#include "design/structure.h"
#include "emit/emit_files.h"
#include "schedule/choose_layouts.h"
#include "schedule/cost/cost.h"
#include "schedule/cost/model.h"
#include "schedule/fuse_firs.h"
#include "schedule/fuse_resamplers.h"
#include "schedule/look_ahead.h"
#include "schedule/order_children.h"
#include "schedule/plan_rings.h"
#include "schedule/plan_stream.h"
#include "schedule/schedule_tree.h"

namespace ff {
namespace {

using namespace lowering;

// From the built-in weights, so that the code is the same on every machine.
int effort(const Node& tree, const Shape& shape) {
  constexpr double kCopyNanoseconds = 0.15, kMost = 1000;
  const CostModel& model = built_in_model(kWidestVector);
  const double time = model.time(lowered_work(tree, shape, model.lanes), shape.dims);
  return int(std::clamp(time / kCopyNanoseconds, 1.0, kMost));
}

ProgramText run_passes(Node tree, const Shape& shape, const LowerOptions& options) {
  Schedule schedule;
  const auto after = [&](const std::string& pass) {
    if (!options.dump) return;
    options.dump("after " + pass + ":\n" +
                 (schedule.stages.empty() ? structure_text(tree) + "\n" : schedule_text(schedule)));
  };

  if (shape.dims == 2) {
    for (const Axis axis : kAxes) delay(tree, axis, -((shape.along(axis) - 1) / 2));
    after("centring");
  }
  fuse_resamplers(tree, shape.dims);
  after("fuse_resamplers");
  order_children(tree);
  after("order_children");
  schedule = schedule_tree(tree);
  after("schedule_tree");
  fuse_firs(schedule);
  after("fuse_firs");
  look_ahead(schedule);
  after("look_ahead");
  if (shape.dims == 1) {
    plan_stream(schedule, latency(tree));
    return emit_stream_program(schedule);
  }
  choose_layouts(schedule);
  after("choose_layouts");
  plan_rings(schedule);
  return emit_image_program(schedule, effort(tree, shape));
}

}  // namespace

void check_filter_name(const std::string& name) {
  constexpr std::size_t kLongest = 100;
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
  const auto is_allowed = [&](char c) {
    return is_letter(c) || c == '_' || (c >= '0' && c <= '9');
  };
  if (name.empty() || name.size() > kLongest || !is_letter(name.front()) ||
      !std::ranges::all_of(name, is_allowed)) {
    throw UsageError(
        "the name " + in_quotes(name) +
        " is not a C identifier: use a letter, then up to 99 letters, digits and underscores");
  }
  // pthread_create would be declared twice.
  if (name == "pthread" || name == "timer" || name.starts_with("pthread_")) {
    throw UsageError("the name " + in_quotes(name) +
                     " would clash with functions of the C library");
  }
}

GeneratedCode lower(const Node& tree, const Shape& shape, const LowerOptions& options) {
  check_filter_name(options.name);
  const Fft* whole = shape.dims == 2 ? tree.as<Fft>() : nullptr;
  const ProgramText program = whole != nullptr ? emit_image_fft(*whole, effort(tree, shape))
                                               : run_passes(tree, shape, options);
  const int late = shape.dims == 1 ? latency(tree) : 0;
  return emit_files(program, structure_text(tree),
                    shape.dims == 1 ? stream_interface(late) : image_interface(), late, options);
}

}  // namespace ff
