#include "schedule/cost/cost.h"

#include <doctest/doctest.h>

#include <cmath>

#include "measure/sample_designs.h"
#include "schedule/cost/calibration.h"
#include "schedule/cost/model.h"
#include "support/random_tree.h"

using namespace ff;

TEST_CASE("work below a resampler is counted at the low rate") {
  const Resample tree = {Axis::x, 0, 16, FreeFilter{64}, FreeFilter{33}, Node(Fir{.width = 40})};
  const WorkVector work = design_work(tree, {1, 721, 1}, 16);
  CHECK(work[int(Work::kDownTap)] == 4);
  CHECK(work[int(Work::kUpTap)] == 3);
  CHECK(work[int(Work::kFirTap)] == 2.5);
}

TEST_CASE("what the passes remove costs nothing") {
  const Shape shape = {1, 300, 1};
  CHECK(cost(Cascade{{Fir{.width = 3}, Fir{.width = 4}}}, shape) == cost(Fir{.width = 6}, shape));
  CHECK(cost(Cascade{{Fir{.offset = 9}, Tiir{.width = 200}}}, shape) ==
        cost(Tiir{.width = 200}, shape));
}

TEST_CASE("every tree has a cost that its parameters do not change, and more work costs more") {
  for (unsigned seed = 0; seed < 100; ++seed) {
    const auto [tree, shape] = test::random_design(seed, 1 + int(seed % 2));
    const double alone = cost(tree, shape);
    CHECK(alone > 0);
    CHECK(cost(unfitted(tree), shape) == alone);
    CHECK(cost(Sum{{tree, tree}}, shape) > alone);
  }
}

TEST_CASE("calibration recovers a machine whose weights are known") {
  for (const int dims : {1, 2}) {
    const WorkVector& prior = built_in_model(16).weights[dims - 1];
    CostModel machine = built_in_model(16);
    for (int kind = 0; kind < kWorkKinds; ++kind)
      machine.weights[dims - 1][kind] *= kind % 3 == 0 ? 1.8 : 0.7;
    std::vector<TimedWork> timings;
    for (unsigned seed = 0; seed < 80; ++seed) {
      const auto [tree, shape] = sample_design(seed, dims);
      validate(tree, shape);
      const WorkVector work = design_work(tree, shape, 16);
      timings.push_back({work, machine.time(work, dims)});
    }
    CostModel fitted;
    fitted.weights[dims - 1] = fit_weights({timings.begin(), timings.begin() + 60}, prior);
    for (int i = 60; i < 80; ++i)
      CHECK(std::abs(fitted.time(timings[i].work, dims) / timings[i].nanoseconds - 1) < 0.1);
    CHECK(read_model(Json::parse(model_json(fitted).text())).weights == fitted.weights);
  }
}
