#include "search/sections/sections.h"

#include <doctest/doctest.h>

#include <cmath>
#include <numeric>

#include "base/error.h"
#include "design/interpreter.h"
#include "support/random_tree.h"
#include "target/section.h"

using namespace ff;

namespace {

Target target_of(const std::vector<double>& taps) {
  return make_target({int(taps.size()), 1, taps}, 1);
}

double energy_of(const std::vector<double>& taps, Span span) {
  const auto first = taps.begin() + span.first;
  return std::inner_product(first, first + span.width(), first, 0.0);
}

double error_of(Node tree, const Target& target) {
  validate(tree, target.shape);
  bind_target_taps(tree, target);
  const Patch response = impulse_response(tree);
  double error = 0;
  for (int i = 0; i < target.shape.width; ++i) {
    error += std::pow(response.at(i) - target.taps.values[i], 2);
  }
  return error;
}

// Silence, a burst of noise, and straight after it a slow, fading tone.
std::vector<double> burst_and_tone() {
  std::mt19937 random(1);
  std::vector<double> taps(500);
  for (const double value : test::random_values(random, 200)) taps.push_back(value);
  for (int i = 0; i < 3000; ++i) taps.push_back(0.3 * std::exp(-i / 600.0) * std::sin(0.05 * i));
  return taps;
}

}  // namespace

TEST_CASE("a section's taps are those of the whole target, also in a section of a section") {
  const Record whole = parse_record(
      R"({"format":1,"target":{"name":"l","shape":[101],"family":"lanczos","width":101}})");
  const Record inner = section_record(section_record(whole, {10, 59}), {5, 7});
  const std::vector<double>& all = load_target(whole)->taps.values;
  CHECK(load_target(inner)->taps.values == std::vector{all[15], all[16], all[17]});
  CHECK(target_key(whole_record(inner)) == target_key(whole));
  CHECK_THROWS_AS(load_target(section_record(whole, {90, 101})), Error);
}

TEST_CASE("sections are cut where the band narrows, and leave out silence") {
  const std::vector<double> taps = burst_and_tone();
  const std::vector<Section> sections = cut_sections(taps, target_of(taps).energy * 1e-3, 2);
  REQUIRE(sections.size() == 2);
  CHECK(sections[0].span.first == 500);
  // The burst ends at 700, and the tone next crosses zero at 763.
  CHECK((sections[1].span.first >= 700 && sections[1].span.first <= 770));
  CHECK(sections[1].span.first == sections[0].span.last + 1);
}

TEST_CASE("a smooth bell is not cut, since the steps would need the full rate") {
  std::vector<double> taps(801);
  for (int i = 0; i < 801; ++i) taps[i] = std::exp(-std::pow((i - 400) / 80.0, 2) / 2);
  for (const double snr_db : {30, 60, 90, 120}) {
    CHECK(cut_sections(taps, error_budget(target_of(taps), snr_db, {}), 4).size() == 1);
  }
}

TEST_CASE("echoes become sections of their own") {
  std::vector<double> taps(20000);
  taps[100] = 1, taps[9000] = -0.5, taps[17001] = 0.25;
  const std::vector<Section> sections = cut_sections(taps, 1e-6, 4);
  REQUIRE(sections.size() == 3);
  CHECK(sections[1].span == Span{9000, 9000});
  CHECK(sections[2].span == Span{17001, 17001});
}

TEST_CASE("the sections' floors and the gaps add up to the budget, and a join stays within it") {
  for (unsigned seed = 0; seed < 12; ++seed) {
    std::mt19937 random(seed);
    std::vector<double> taps = test::random_values(random, 1 + int(seed * seed * 9));
    const double decay = 10 + random() % 300, scale = std::pow(10, seed * 1.5 - 9);
    for (int i = 0; i < std::ssize(taps); ++i) taps[i] *= scale * std::exp(-i / decay);
    const Target target = target_of(taps);
    const double budget = error_budget(target, 10 + 5 * seed, {});

    double spent = target.energy;
    std::vector<SectionDesign> designs;
    for (const auto& [span, floor] : cut_sections(taps, budget, 3)) {
      spent -= energy_of(taps, span) * (1 - std::pow(10, -floor / 10));
      Fir first_half = {.width = (span.width() + 1) / 2};
      first_half.taps.assign(&taps[span.first], &taps[span.first] + first_half.width);
      const double lost = energy_of(taps, {span.first + first_half.width, span.last}) + 1e-300;
      designs.push_back({span, first_half, 10 * std::log10(energy_of(taps, span) / lost)});
    }
    CAPTURE(seed);
    CHECK(spent <= budget * 1.05);
    CHECK(error_of(join_sections(target, designs, budget, 0), target) <= budget * 1.0001);
  }
}

TEST_CASE("without designs, the join is the shortest exact excerpt") {
  const Target target = target_of({0, 0, 0, 4, 2, 1, 0.5, 0.25});
  CHECK(support(join_sections(target, {}, 0.32, 0), Axis::x) == Span{3, 5});
  CHECK(support(join_sections(target, {}, 0.31, 0), Axis::x) == Span{3, 6});
  CHECK(support(join_sections(target, {}, 0, 0), Axis::x) == Span{3, 7});
}

TEST_CASE("the join takes a section's design only if it is good enough and soon enough") {
  std::vector<double> taps(3000);
  taps[0] = 1, taps[1500] = 0.5, taps[2999] = 0.01;
  const Target target = target_of(taps);
  const std::vector<SectionDesign> designs = {
      {{0, 0}, Fir{.taps = {1}}, 300},
      {{1500, 2999}, Fir{.taps = {0.5}}, 10 * std::log10(0.2501 / 0.0001)}};
  const Node loose = join_sections(target, designs, 1e-3, 0);
  CHECK(all_nodes(loose).size() == 3);
  CHECK(error_of(loose, target) == doctest::Approx(1e-4));
  CHECK(error_of(join_sections(target, designs, 1e-5, 0), target) < 1e-20);

  const Sparse early = {
      .offset = -9, .width = 1510, .count = 2, .delays = {9, 1509}, .gains = {1, 0.5}};
  const std::vector<SectionDesign> waiting = {{{0, 2999}, early, 40}};
  CHECK(latency(join_sections(target, waiting, 1e-3, 9)) == 9);
  CHECK(latency(join_sections(target, waiting, 1e-3, 8)) == 0);
}
