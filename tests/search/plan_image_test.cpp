// The planner's designs for pictures, as trees that the rest of the tools judge.
#include <doctest/doctest.h>

#include <cmath>

#include "design/structure.h"
#include "fit/quality.h"
#include "schedule/planned_tree.h"
#include "search/baselines/plan.h"
#include "search/parts.h"

TEST_CASE("a planned picture's tree meets its floor, and a hard edge gets a dense core") {
  const auto planned = [](double floor, const auto& tap) {
    ff::Grid taps = {81, 76};
    for (int i = 0; i < 81 * 76; ++i) taps.values.push_back(tap(i % 81 - 41, i / 81 - 37));
    const ff::Target target = ff::make_target(taps, 2);
    const ff::Node tree = ff::search::plan_designs(target, floor, 0).at(0);
    INFO(ff::structure_text(tree));
    REQUIRE(ff::is_valid(tree, target.shape));
    CHECK(ff::period(tree, ff::Axis::y) > 1);
    const ff::Quality quality = ff::design_quality(tree, target);
    CHECK(quality.snr_db >= floor);
    CHECK(quality.flat_error < 1.0 / 512);
    return std::pair(tree, ff::lowering::as_planned(tree, target.shape));
  };
  CHECK(planned(18, [](int x, int y) { return std::hypot(x, y) < 36 ? 1 : 0; }).second.size() == 1);
  CHECK(planned(50, [](int x, int y) {
          return std::exp(-x * x / 90.0 - y * y / 60.0);
        }).second.empty());
  const auto glare = [](int x, int y) {
    return std::exp(-(x * x + y * y) / 200.0) + (x == 3 && y == 1 ? 20 : 0);
  };
  CHECK(planned(35, glare).first.as<ff::Sum>() != nullptr);
}
