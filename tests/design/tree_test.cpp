#include <doctest/doctest.h>

#include <cmath>

#include "base/error.h"
#include "design/bounds.h"
#include "design/interpreter.h"
#include "design/structure.h"
#include "design/tiir.h"
#include "design/towers.h"
#include "design/tree_json.h"
#include "support/random_tree.h"

using namespace ff;

TEST_CASE("an order-2 tower at omega 0 is a tent") {
  const std::vector<double> tent = {1, 2, 3, 4, 3, 2, 1};
  const std::vector<double> taps = tower_taps({2, 1}, 4);
  REQUIRE(taps.size() == tent.size());
  for (std::size_t i = 0; i < taps.size(); ++i) CHECK(taps[i] * 16 == tent[i]);
}

TEST_CASE("a tiir with complex poles is a damped cosine") {
  const double r = 0.9, angle = 0.3;
  const Tiir tiir{.width = 30,
                  .coefficients = {{1, -r * std::cos(angle), 2 * r * std::cos(angle), -r * r}}};
  const Patch response = impulse_response(tiir);
  for (int n = 0; n < 40; ++n) {
    CHECK(response.at(n) == doctest::Approx(n < 30 ? std::pow(r, n) * std::cos(angle * n) : 0));
  }
  CHECK(is_stable(*tiir.coefficients));
}

TEST_CASE("a resampler follows its defining sums") {
  const Resample resample{Axis::x,
                          1,
                          2,
                          FreeFilter{2, {3, 5}},
                          FreeFilter{2, {1, 10}},
                          Node(Fir{.offset = 1, .taps = {2}})};
  const Patch out = interpret(resample, {{2, 1, {1, 100}}});
  // v[1] = 3 x[1] + 5 x[0], and the child moves it to w[2].
  for (int n = 0; n < 8; ++n) CHECK(out.at(n) == (n == 4 ? 610 : n == 5 ? 6100 : 0));
}

TEST_CASE("random trees keep within their bounds, repeat with their period and survive JSON") {
  for (unsigned seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    const auto [tree, shape] = test::random_design(seed, 1 + int(seed % 2), 2);
    validate(tree, shape);
    const int px = period(tree, Axis::x), py = period(tree, Axis::y);
    const Patch response = impulse_response(tree, 3, 1),
                again = impulse_response(tree, 3 + px, 1 - py);
    CHECK(response.grid.values == again.grid.values);
    const Span xs = support(tree, Axis::x), ys = support(tree, Axis::y);
    int outside = 0;
    for (int y = response.y0; y < response.y0 + response.grid.height; ++y) {
      for (int x = response.x0; x < response.x0 + response.grid.width; ++x) {
        const bool inside = x >= xs.first && x <= xs.last && y >= ys.first && y <= ys.last;
        outside += int(!inside && response.at(x, y) != 0);
      }
    }
    CHECK(outside == 0);
    const Node reread = read_tree(Json::parse(tree_json(tree).text()));
    CHECK(impulse_response(reread, 3, 1).grid.values == response.grid.values);
    CHECK(structure_text(unfitted(reread)) == structure_text(tree));
  }
}

TEST_CASE("a broken tree is refused with its cause") {
  const auto fault = [](const char* text) -> std::string {
    try {
      validate(read_tree(Json::parse(text)), {1, 9, 1});
    } catch (const Error& error) {
      return error.what();
    }
    return "accepted";
  };
  CHECK(fault(R"({"op":"fir","width":9})") == "accepted");
  CHECK(fault(R"({"op":"wavelet"})") == "unknown op \"wavelet\"");
  CHECK(fault(R"({"op":"fir"})") == "field \"width\" is missing");
  CHECK(fault(R"({"op":"fir","width":2,"taps":[1]})").starts_with("widths do not add up"));
  CHECK(fault(R"({"op":"fir","width":9000})").starts_with("widths do not add up"));
  CHECK(fault(R"({"op":"sum","width":9,"children":[{"op":"fir","width":3}]})")
            .starts_with("widths do not add up"));
  CHECK(fault(R"({"op":"tiir","width":9,"b":[1,0],"a":[1.1,0]})") ==
        "a tiir has a pole outside the unit circle");
  CHECK(fault(R"({"op":"fir","axis":"y","width":1})") ==
        "the tree has a vertical node, but the target is 1D");
}
