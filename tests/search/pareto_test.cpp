#include "search/rank/pareto.h"

#include <doctest/doctest.h>

#include <algorithm>

#include "search/random.h"

namespace ff::search {

TEST_CASE("streamed tiers are those of peeling one frontier after another") {
  Random random(1);
  std::vector<RankedDesign> left(2500);
  Ranking ranking;
  ranking.tiers = 3;
  ParetoTiers tiers(ranking);
  for (RankedDesign& design : left) {
    design.structure = std::to_string(&design - left.data());
    // Whole numbers, so that there are ties.
    design.time = random.between(1, 60);
    design.quality = design.time + random.between(0, 40);
    tiers.add(design);
  }
  std::map<std::string, int> expected, found;
  for (int tier = 1; tier <= ranking.tiers; ++tier) {
    for (const RankedDesign& a : left) {
      const auto beats = [&](const RankedDesign& b) {
        return b.time <= a.time && b.quality >= a.quality &&
               (b.time < a.time || b.quality > a.quality);
      };
      if (std::ranges::none_of(left, beats)) expected[a.structure] = tier;
    }
    std::erase_if(left,
                  [&](const RankedDesign& design) { return expected.contains(design.structure); });
  }
  const std::vector<RankedDesign> kept = tiers.take();
  for (const RankedDesign& design : kept) found[design.structure] = design.tier;
  CHECK(found == expected);
  CHECK(std::ranges::is_sorted(kept, {}, &RankedDesign::time));
}

TEST_CASE("a floor in 2D also demands a flat picture") {
  const Figures uneven{60, 90, 1.0 / 256};
  CHECK(margin_db(uneven, {50, {}}, 1) == 10);
  CHECK(margin_db(uneven, {50, 88}, 1) == 2);
  CHECK(margin_db(uneven, {50, {}}, 2) == doctest::Approx(-6.02).epsilon(0.01));
  CHECK(margin_db(uneven, {}, 2) > 0);
}

TEST_CASE("a mask is one more floor, which a design that was not rated against it misses") {
  // A ripple of 0.8279 dB is an error of a tenth, and 0.08643 dB is one of a hundredth.
  const Figures rated{60, 90, 0, {0.08643, 70}};
  CHECK(margin_db(rated, {.mask = {0.8279}}, 1) == doctest::Approx(20).epsilon(0.001));
  CHECK(margin_db(rated, {.snr_db = 50, .mask = {0.8279, 75}}, 1) == -5);
  CHECK(margin_db({60, 90}, {.mask = {1}}, 1) < 0);
  CHECK(margin_db({60, 90}, {.mask = {.stopband_db = 6}}, 1) < 0);
}

}  // namespace ff::search
