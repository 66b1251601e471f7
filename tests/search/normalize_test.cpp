#include "search/normalize.h"

#include <doctest/doctest.h>

#include <cmath>

#include "design/interpreter.h"
#include "design/structure.h"
#include "search/parts.h"
#include "search/predict/mean_response.h"
#include "support/random_tree.h"

namespace ff::search {
namespace {

std::string canonical(const Node& tree, int dims = 1) {
  return structure_text(normalized(tree, {dims, 4000, dims == 1 ? 1 : 4000}));
}

Node resample(Axis axis, int factor, Node child, int offset = 0) {
  return Resample{axis, offset, factor, Tower{2}, Tower{2}, std::move(child)};
}

double largest_difference(const Patch& a, const Patch& b) {
  double largest = 0;
  for (const Patch* patch : {&a, &b}) {
    for (int y = patch->y0; y < patch->y0 + patch->grid.height; ++y) {
      for (int x = patch->x0; x < patch->x0 + patch->grid.width; ++x) {
        largest = std::max(largest, std::abs(a.at(x, y) - b.at(x, y)));
      }
    }
  }
  return largest;
}

}  // namespace

TEST_CASE("normalizing keeps the output of random trees, and a second time changes nothing") {
  int changed = 0;
  for (unsigned seed = 0; seed < 160; ++seed) {
    CAPTURE(seed);
    const int dims = seed % 4 == 0 ? 2 : 1;
    const auto [tree, shape] = test::random_design(seed, dims, 4 - dims);
    const Node result = normalized(tree, shape);
    std::mt19937 random(seed);
    const int height = dims == 1 ? 1 : 5;
    const Patch input{{9, height, test::random_values(random, 9 * height)}, int(seed), 0};
    REQUIRE(is_fitted(result));
    CHECK(largest_difference(interpret(tree, input), interpret(result, input)) < 1e-9);
    CHECK(structure_text(normalized(result, shape)) == structure_text(result));
    changed += int(structure_text(result) != structure_text(tree));
  }
  CHECK(changed > 60);
}

TEST_CASE("nesting, order and the place of a delay do not make another design") {
  const Node a = Tiir{Axis::x, 0, 900}, b = Tiir{Axis::x, 0, 700}, c = Fir{Axis::x, 0, 9};
  CHECK(canonical(Sum{{Sum{{a, c}}, b}}) == "sum(fir9,tiir700,tiir900)");
  CHECK(canonical(Sum{{b, Sum{{a, Sum{{c}}}}}}) == "sum(fir9,tiir700,tiir900)");
  CHECK(canonical(Cascade{{Tiir{Axis::x, 2, 900}, Fir{Axis::x, 3, 9}}}) ==
        "cascade(fir9@5,tiir900)");
  CHECK(canonical(resample(Axis::x, 8, Fir{Axis::x, 2, 60}, 1)) ==
        "resample8[tower2,tower2]@17(fir60)");
}

TEST_CASE("nothing moves past a resampler on its own axis") {
  const Node low = resample(Axis::x, 8, Fir{Axis::x, 0, 60});
  CHECK(canonical(Cascade{{low, Fir{Axis::x, 11, 5}}}) ==
        "cascade(resample8[tower2,tower2]@8(fir60),fir5@3)");
}

TEST_CASE("a subtree that saves nothing becomes an FIR") {
  CHECK(canonical(Cascade{{Fir{Axis::x, 1, 5}, Fir{Axis::x, 0, 7}}}) == "fir11@1");
  CHECK(canonical(Sum{{Tiir{Axis::x, 0, 3}, Tiir{Axis::x, 1, 3}}}) == "fir4");
  CHECK(canonical(Sum{{Fir{Axis::x, 0, 3}, Fir{Axis::x, 900, 3}}}) == "sum(fir3,fir3@900)");
}

TEST_CASE("in 2D the vertical resampler is outermost, and all other work lies inside") {
  const Node row = Fir{Axis::x, 0, 40}, column = Fir{Axis::y, 0, 40};
  const std::string nested =
      "resample8[tower2,tower2].y(resample4[tower2,tower2](cascade(fir40,fir40.y)))";
  const Node rows = resample(Axis::x, 4, row), columns = resample(Axis::y, 8, column);
  CHECK(canonical(Cascade{{rows, columns}}, 2) == nested);
  CHECK(canonical(Cascade{{columns, rows}}, 2) == nested);
  CHECK(canonical(resample(Axis::x, 4, resample(Axis::y, 8, Cascade{{column, row}})), 2) == nested);
}

TEST_CASE("the mean response is the interpreter's, averaged over the phases") {
  for (unsigned seed = 0; seed < 30; ++seed) {
    CAPTURE(seed);
    const Node tree = test::random_design(seed, 1, 2).tree;
    const int phases = period(tree, Axis::x), first = support(tree, Axis::x).first;
    if (phases > 16) continue;
    std::vector<double> difference = mean_response(tree);
    for (int phase = 0; phase < phases; ++phase) {
      const Patch response = impulse_response(tree, phase);
      for (int n = 0; n < std::ssize(difference); ++n)
        difference[n] -= response.at(first + n) / phases;
    }
    CHECK(energy_of(difference) < 1e-18);
  }
}

}  // namespace ff::search
