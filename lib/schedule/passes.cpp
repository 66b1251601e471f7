#include "schedule/passes.h"

#include "design/bounds.h"
#include "design/structure.h"
#include "schedule/centre.h"
#include "schedule/choose_layouts.h"
#include "schedule/fold_low_rates.h"
#include "schedule/fuse_firs.h"
#include "schedule/fuse_resamplers.h"
#include "schedule/look_ahead.h"
#include "schedule/order_children.h"
#include "schedule/place_signals.h"
#include "schedule/plan_rings.h"
#include "schedule/plan_stream.h"
#include "schedule/schedule_text.h"
#include "schedule/schedule_tree.h"
#include "schedule/share_rings.h"
#include "schedule/spare_gains.h"

namespace ff::lowering {
namespace {

struct Design {
  Node tree;
  Shape shape;
  int latency = ff::latency(tree);  // before a pass changes the tree
  Schedule schedule = {};
};

enum class Applies { kAlways, kToStreams, kToImages };

struct Pass {
  const char* name;
  Applies applies;
  void (*run)(Design&);
};

using enum Applies;

constexpr Pass kStagePasses[] = {
    {"centre", kToImages, [](Design& d) { centre(d.tree, d.shape); }},
    {"fuse_resamplers", kAlways, [](Design& d) { fuse_resamplers(d.tree, d.shape.dims); }},
    {"order_children", kAlways, [](Design& d) { order_children(d.tree); }},
    {"schedule_tree", kAlways, [](Design& d) { d.schedule = schedule_tree(d.tree); }},
    {"fuse_firs", kAlways, [](Design& d) { fuse_firs(d.schedule); }},
    {"choose_layouts", kToImages, [](Design& d) { choose_layouts(d.schedule); }},
};

constexpr Pass kPlanningPasses[] = {
    {"spare_gains", kToStreams, [](Design& d) { spare_gains(d.schedule); }},
    {"look_ahead", kAlways, [](Design& d) { look_ahead(d.schedule); }},
    {"plan_stream", kToStreams,
     [](Design& d) { plan_stream(d.schedule, d.latency, d.shape.call); }},
    {"fold_low_rates", kToStreams, [](Design& d) { fold_low_rates(d.schedule); }},
    {"place_signals", kToStreams, [](Design& d) { place_signals(d.schedule); }},
    {"plan_rings", kToImages, [](Design& d) { plan_rings(d.schedule); }},
    {"share_rings", kToImages, [](Design& d) { share_rings(d.schedule); }},
};

void run_pass(const Pass& pass, Design& design,
              const std::function<void(const std::string&)>& dump) {
  if (pass.applies == (design.shape.dims == 1 ? kToImages : kToStreams)) return;
  pass.run(design);
  if (!dump) return;
  dump("after " + std::string(pass.name) + ":\n" +
       (design.schedule.stages.empty() ? structure_text(design.tree) + "\n"
                                       : schedule_text(design.schedule)));
}

}  // namespace

Schedule make_schedule(Node tree, const Shape& shape,
                       const std::function<void(const std::string&)>& dump) {
  Design design = {std::move(tree), shape};
  for (const Pass& pass : kStagePasses) run_pass(pass, design, dump);
  for (const Pass& pass : kPlanningPasses) run_pass(pass, design, dump);
  return std::move(design.schedule);
}

Schedule make_stages(Node tree, const Shape& shape) {
  Design design = {std::move(tree), shape};
  for (const Pass& pass : kStagePasses) run_pass(pass, design, {});
  return std::move(design.schedule);
}

}  // namespace ff::lowering
