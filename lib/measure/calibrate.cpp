#include "measure/calibrate.h"

#include <tbb/parallel_for.h>

#include <optional>

#include "dsp/figures.h"
#include "measure/sample_designs.h"
#include "measure/timing.h"
#include "schedule/cost/calibration.h"
#include "schedule/cost/model.h"

namespace ff {
namespace {

// The vector width that generated code has with these flags.
int lanes_of(const Compiler& compiler) {
  GeneratedCode probe = lower(Fir{.taps = {1}}, {});
  probe.source += "extern \"C\" int filter_lanes() { return plain::ff::kernels::kLanes; }\n";
  return CompiledFilter(probe, LowerOptions().name, compiler).function<int()>("lanes")();
}

class Samples {
 public:
  Samples(int count, int dims, const Compiler& compiler) : compiler_(compiler), compiled_(count) {
    for (int seed = 0; seed < count; ++seed) designs_.push_back(sample_design(seed, dims));
    tbb::parallel_for(0, count, [&](int i) {
      compiled_[i] = compile_design(designs_[i].tree, designs_[i].shape, compiler);
    });
  }

  std::vector<TimedWork> timed(const std::vector<int>& calls, int lanes) const {
    std::vector<TimedWork> timings;
    std::vector<TimedFilter> filters;
    for (const int call : calls) {
      for (std::size_t i = 0; i < designs_.size(); ++i) {
        Shape shape = designs_[i].shape;
        shape.call = call;
        timings.push_back({design_work(designs_[i].tree, shape, lanes)});
        filters.push_back({*compiled_[i], shape});
      }
    }
    const double seconds = designs_.front().shape.dims == 1 ? 0.06 : 0.2;
    const std::vector<Json> speeds =
        measure_speeds(filters, {.seconds = seconds, .compiler = compiler_});
    for (std::size_t i = 0; i < timings.size(); ++i)
      timings[i].nanoseconds = 1000 / speeds[i].number("msamples_per_s");
    return timings;
  }

 private:
  const Compiler& compiler_;
  std::vector<SampleDesign> designs_;
  std::vector<std::optional<CompiledFilter>> compiled_;
};

}  // namespace

Json calibrate(int count, const Compiler& compiler) {
  CostModel model = {lanes_of(compiler)};
  Json correlations;
  for (const int dims : {1, 2}) {
    const Samples samples(count, dims, compiler);
    WorkVector& weights = model.weights[dims - 1] = built_in_model(model.lanes).weights[dims - 1];
    const auto fit = [&](const std::string& name, const std::vector<int>& calls, int first_kind) {
      const std::vector<TimedWork> timings = samples.timed(calls, model.lanes);
      correlations.set(name, with_digits(held_out_correlation(timings, weights, first_kind), 4));
      weights = fit_weights(timings, weights, first_kind);
    };
    fit(std::to_string(dims) + "d", {kLongCall}, 0);
    // Apart, so that they cannot bend the weights of long calls.
    if (dims == 1) fit("1d_short_calls", {32, 64, 100, 256}, kLongCallKinds);
    for (double& weight : weights) weight = with_digits(weight, 4);
  }
  return model_json(model)
      .set("cpu", cpu_name())
      .set("compiler", compiler_version(compiler))
      .set("designs", count)
      .set("held_out_correlation", correlations);
}

}  // namespace ff
