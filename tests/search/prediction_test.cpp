#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

#include "design/structure.h"
#include "search/parts.h"
#include "search/predict/axis_model.h"
#include "search/predict/candidate.h"
#include "search/predict/corrections.h"
#include "search/predict/mean_response.h"
#include "search/predict/tails.h"
#include "search/propose/axis_plan.h"
#include "search/propose/moves.h"
#include "search/propose/random_sampling.h"
#include "search/propose/stretch.h"
#include "search/propose/tidy.h"
#include "support/random_tree.h"

namespace ff::search {
namespace {

constexpr double kSigma = 20, kPi = std::numbers::pi;

std::vector<double> gaussian(double carrier = 0) {
  std::vector<double> taps;
  for (int n = -200; n <= 200; ++n)
    taps.push_back(std::exp(-n * n / (2 * kSigma * kSigma)) * std::cos(carrier * n));
  return taps;
}

AxisModel model_of(const std::vector<double>& taps) { return {taps, energy_of(taps)}; }

Target target_of(const std::vector<double>& taps) {
  return make_target({int(taps.size()), 1, taps}, 1);
}

Node nest(Stage stage, int core) {
  return centred(resampled(Fir{Axis::x, 0, core}, Axis::x, stage), Axis::x, {0, 400});
}

}  // namespace

TEST_CASE("the aliasing floor of a Gaussian is its energy past the new Nyquist frequency") {
  for (const double carrier : {0.0, kPi}) {
    AxisModel model = model_of(gaussian(carrier));
    for (const int factor : {16, 32, 64}) {
      CHECK(std::abs(snr_of(model.floor(factor)) - snr_of(std::erfc(kSigma * kPi / factor))) < 0.5);
    }
  }
}

TEST_CASE("a band resamples well only where it does not meet its own image") {
  CHECK(model_of(gaussian(3 * kPi / 8)).floor(4) < 1e-12);
  CHECK(model_of(gaussian(kPi / 4)).floor(4) > 0.1);
}

TEST_CASE("the leakage of two taps is that of their mean") {
  // The share sin^2(w/2), averaged over a spectrum with a variance of 1 / (2 sigma^2).
  const double expected = (1 - std::exp(-1 / (4 * kSigma * kSigma))) / 2;
  CHECK(model_of(gaussian()).leakage(1, 2, 2) / expected == doctest::Approx(1).epsilon(0.01));
  CHECK(model_of(gaussian(kPi)).leakage(1, 2, 2) / expected == doctest::Approx(1).epsilon(0.01));
}

TEST_CASE("a weight scales the aliasing that is predicted for each band") {
  // Two bands of equal energy, of which a factor of 2 keeps only the stronger.
  std::vector<double> taps = gaussian();
  std::ranges::transform(taps, gaussian(kPi), taps.begin(), std::plus());
  const Target target = target_of(taps);
  CHECK(TargetModel(target).along(Axis::x).floor(2) == doctest::Approx(0.5));
  TargetModel weighted(target, Weight{{0.1, 0.4}, {0, -30}});
  CHECK(weighted.along(Axis::x).floor(2) * 1001 == doctest::Approx(1));
}

TEST_CASE("a fit corrects the prediction for a nest like it, and less so for an unlike one") {
  const Target target = target_of(gaussian());
  TargetModel model(target);
  const auto predicted_db = [&](const Node& tree) { return snr_of(model.error(tree).value_or(1)); };
  const Node fitted = nest({8, 24, 24}, 20);
  const Corrections corrections({{fitted, error_of(predicted_db(fitted) + 6)}}, model);
  Candidate like = {nest({8, 24, 24}, 21)}, unlike = {nest({32, 32, 32}, 3)};
  corrections.apply(like);
  corrections.apply(unlike);
  CHECK(snr_of(like.error) - predicted_db(like.tree) > 2.5);
  CHECK(std::abs(snr_of(unlike.error) - predicted_db(unlike.tree)) < 1);
}

TEST_CASE("tidying fills a resampler's phases and centres it, once") {
  const Target target = target_of(gaussian());
  TargetModel model(target);
  Node ragged = nest({8, 17, 22}, 12);
  delay(ragged, Axis::x, 30);
  const Node tidy = tidied(ragged, model, 63).value_or(ragged);
  CHECK(structure_text(tidy) == structure_text(nest({8, 24, 24}, 12)));
  CHECK(!tidied(tidy, model, 63));
}

TEST_CASE("a window leaves the error outside that was asked for") {
  const AxisModel model = model_of(gaussian());
  const Span span = model.window(std::erfc(3.0));
  CHECK(std::abs(span.width() - 6 * kSigma) <= 2);
  CHECK(model.outside(span.first, span.last) <= std::erfc(3.0));
}

TEST_CASE("resonators are counted") {
  std::vector<double> taps(3000);
  for (int n = 0; n < 3000; ++n) {
    for (const double pitch : {0.02, 0.03, 0.9})
      taps[n] += std::exp(-n / 600.0) * std::sin(pitch * n + 1);
  }
  const std::vector<double> errors = resonator_errors(taps, {0, 2999}, 5);
  CHECK(errors.at(2) > 1e-2);
  CHECK(errors.at(3) < 1e-12);
}

TEST_CASE("a gap in a smooth curve is filled with the curve") {
  std::vector<double> spiked = gaussian();
  spiked[190] += 50;
  CHECK(smoothly_filled(spiked, {190, 190})[190] == doctest::Approx(gaussian()[190]).epsilon(1e-4));
}

TEST_CASE("a stretched structure keeps its place in the wider target") {
  const Node tree =
      Resample{Axis::x, 5, 4, FreeFilter{12}, FreeFilter{12}, Node(Fir{Axis::x, 0, 18})};
  CHECK(structure_text(stretched(tree, Axis::x, 4, {2})) == "resample16[fir48,fir48]@18(fir18)");
  CHECK(structure_text(stretched(tree, Axis::x, 1, {-2})) == "fir72@14");
}

TEST_CASE("a move that only widens a design keeps its response") {
  const Node tree = Resample{
      Axis::x, 3, 4, Tower{3}, FreeFilter{4, {1, 2, 3, 1}}, Node(Fir{Axis::x, 1, 3, {1, -2, 5}})};
  const Span before = support(tree, Axis::x);
  const std::vector<double> response = search::mean_response(tree);
  int widened = 0;
  for (const Move& move : moves_of(tree, {})) {
    if (move.reshapes || move.error_ratio >= 1) continue;
    // Some moves widen one filter and narrow the other.
    if (stage_of(*move.tree.as<Resample>()).prefilter < 10) continue;
    std::vector<double> difference = search::mean_response(move.tree);
    int n = before.first - support(move.tree, Axis::x).first;
    for (const double tap : response) difference.at(n++) -= tap;
    CHECK(energy_of(difference) < 1e-24);
    ++widened;
  }
  CHECK(widened >= 6);
}

TEST_CASE("moves apply to any tree, and most give a valid one") {
  for (unsigned seed = 0; seed < 24; ++seed) {
    CAPTURE(seed);
    const int dims = 1 + int(seed % 2);
    const test::RandomDesign design = test::random_design(seed, dims, 2);
    std::mt19937 random(seed);
    const Target target =
        make_target({design.shape.width, 1, test::random_values(random, design.shape.width)}, 1);
    std::optional<Diagnosis> diagnosis;
    if (dims == 1) diagnosis.emplace(design.tree, target);
    const std::vector<Move> moves =
        moves_of(design.tree, {dims, diagnosis ? &*diagnosis : nullptr});
    const auto valid = std::ranges::count_if(moves, [&](const Move& move) {
      return is_valid(move.tree, design.shape) && std::isfinite(move.added_error);
    });
    CHECK(2 * valid >= std::ssize(moves));
  }
}

TEST_CASE("random trees obey the paper's constraints") {
  Random random(3);
  std::map<std::size_t, int> kinds;
  for (int draw = 0; draw < 1500; ++draw) {
    const Shape shape = draw % 2 == 0 ? Shape{1, 801, 1} : Shape{2, 401, 201};
    const std::optional<Node> tree = sample_tree(shape, random);
    if (!tree) continue;
    CAPTURE(structure_text(*tree));
    for (const Axis axis : axes_of(shape)) {
      CHECK(support(*tree, axis).width() <= shape.along(axis));
      CHECK(period(*tree, axis) <= 64);
    }
    for (const Node* node : all_nodes(*tree)) {
      ++kinds[node->op.index()];
      if (!only_axis(*node)) continue;
      const auto count = [](const std::vector<const Node*>& nodes, auto kind) {
        return std::ranges::count_if(
            nodes, [](const Node* n) { return n->as<decltype(kind)>() != nullptr; });
      };
      const Stride stride{.child = Node(Fir{})};
      CHECK(count(children(*node), Fir{}) <= 1);
      if (node->as<Cascade>()) CHECK(count(children(*node), stride) == 0);
      if (node->as<Stride>()) CHECK(count(all_nodes(*node), stride) == 1);
    }
  }
  CHECK(kinds.size() == 6);  // all but Fft and Sparse
}

}  // namespace ff::search
