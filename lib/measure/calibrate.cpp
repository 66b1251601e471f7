#include "measure/calibrate.h"

#include <tbb/parallel_for.h>

#include <cmath>
#include <optional>

#include "measure/sample_designs.h"
#include "measure/timing.h"
#include "schedule/cost/calibration.h"
#include "schedule/cost/cost.h"
#include "schedule/cost/model.h"

namespace ff {
namespace {

// The vector width that generated code has with these flags.
int lanes_of(const Compiler& compiler) {
  GeneratedCode probe = lower(Fir{.taps = {1}}, {});
  probe.source += "extern \"C\" int filter_lanes() { return plain::ff::kernels::kLanes; }\n";
  return CompiledFilter(probe, LowerOptions().name, compiler).function<int()>("lanes")();
}

std::vector<TimedWork> time_samples(int count, int dims, int lanes, const Compiler& compiler) {
  std::vector<TimedWork> timings(count);
  std::vector<std::optional<CompiledFilter>> compiled(count);
  tbb::parallel_for(0, count, [&](int seed) {
    const SampleDesign design = sample_design(seed, dims);
    timings[seed].work = lowered_work(design.tree, design.shape, lanes);
    compiled[seed] = compile_design(design.tree, design.shape, compiler);
  });
  std::vector<TimedFilter> filters;
  filters.reserve(count);
  for (const auto& filter : compiled) filters.push_back({*filter, {dims}});
  const std::vector<Json> speeds =
      measure_speeds(filters, {.seconds = dims == 1 ? 0.06 : 0.2, .compiler = compiler});
  for (int i = 0; i < count; ++i)
    timings[i].nanoseconds = 1000 / speeds[i].number("msamples_per_s");
  return timings;
}

double to_four_digits(double value) {
  if (value == 0) return 0;
  const double scale = std::pow(10, 3 - std::floor(std::log10(std::abs(value))));
  return std::round(value * scale) / scale;
}

}  // namespace

Json calibrate(int count, const Compiler& compiler) {
  CostModel model = {lanes_of(compiler)};
  Json correlations;
  for (const int dims : {1, 2}) {
    const WorkVector& prior = built_in_model(model.lanes).weights[dims - 1];
    const std::vector<TimedWork> timings = time_samples(count, dims, model.lanes, compiler);
    model.weights[dims - 1] = fit_weights(timings, prior);
    for (double& weight : model.weights[dims - 1]) weight = to_four_digits(weight);
    correlations.set(std::to_string(dims) + "d",
                     to_four_digits(held_out_correlation(timings, prior)));
  }
  return model_json(model)
      .set("cpu", cpu_name())
      .set("compiler", compiler_version(compiler))
      .set("designs", count)
      .set("held_out_correlation", correlations);
}

}  // namespace ff
