#include "fit/fit.h"

#include <doctest/doctest.h>

#include <cmath>
#include <complex>
#include <numbers>

#include "base/error.h"
#include "design/structure.h"
#include "design/tiir.h"
#include "design/tree_json.h"
#include "fit/reference.h"
#include "fit/weight_request.h"
#include "support/random_tree.h"

using namespace ff;
using doctest::Approx;
using std::numbers::pi;

namespace {

template <class Formula>
Target target_of(int width, const Formula& tap) {
  Grid taps = {width};
  for (int n = 0; n < width; ++n) taps.values.push_back(tap(n));
  return make_target(taps, 1);
}

double bell(int n, int width) {
  const double sigma = width / 10.0, x = (n - 0.5 * (width - 1)) / sigma;
  return std::exp(-x * x / 2) / sigma / std::sqrt(2 * pi);
}

Target gaussian(int width, double scale = 1) {
  return target_of(width, [&](int n) { return scale * bell(n, width); });
}

template <class Formula>
Target kernel_of(int width, const Formula& tap) {
  Grid taps = {width, width};
  for (int i = 0; i < width * width; ++i) taps.values.push_back(tap(i % width, i / width));
  return make_target(taps, 2);
}

Node fir(int width, int offset = 0, Axis axis = Axis::x) { return Fir{axis, offset, width}; }
Node separable(int width) { return Cascade{{fir(width), fir(width, 0, Axis::y)}}; }

// Centred on a target that is `width` wide.
Node resample(int width, int factor, const RateFilter& filter, Node child, Axis axis = Axis::x) {
  Node node = Resample{axis, 0, factor, filter, filter, std::move(child)};
  delay(node, axis, (width - support(node, axis).width()) / 2);
  return node;
}

Quality fitted_quality(const Node& tree, const Target& target, const FitOptions& options = {}) {
  return design_quality(fit_tree(tree, target, options), target);
}

}  // namespace

TEST_CASE("a long FIR on its own keeps the target's taps") {
  const Target target = test::random_target(1, {1, 900, 1});
  const Node tree = fit_tree(fir(800, 50), target);
  for (int n = 0; n < 800; ++n)
    REQUIRE(tree.as<Fir>()->taps[n] == Approx(target.taps.values[n + 50]));
}

TEST_CASE("resampled designs reach their optimum at any scale, with stages near unit gain") {
  for (const double scale : {1.0, 1e-9, 1e9}) {
    const Target target = gaussian(401, scale);
    const Node tree = fit_tree(resample(401, 8, FreeFilter{32}, fir(43)), target);
    const Quality quality = design_quality(tree, target);
    CHECK(quality.snr_db > 99);
    CHECK(quality.psnr_db > 131);
    const double gain =
        sum(Signal{0, 1, std::get<FreeFilter>(tree.as<Resample>()->prefilter).taps});
    CHECK(std::abs(std::log2(std::abs(gain))) < 1);
  }
}

TEST_CASE("resamplers find a band away from zero frequency") {
  for (const double frequency : {1.5 * pi / 4, 2.5 * pi / 4, pi}) {
    const Target target =
        target_of(201, [&](int n) { return bell(n, 201) * std::cos(frequency * n + 0.3); });
    CAPTURE(frequency);
    CHECK(fitted_quality(resample(201, 4, FreeFilter{24}, fir(39)), target).snr_db > 70);
  }
}

TEST_CASE("a tower's frequency moves to the target's band") {
  const Target target =
      target_of(201, [](int n) { return bell(n, 201) * std::cos(0.25 * (n - 100)); });
  const Node tree = fit_tree(resample(201, 4, Tower{4}, fir(45)), target);
  CHECK(std::acos(std::get<Tower>(tree.as<Resample>()->interpolator).cos_omega) ==
        Approx(0.25).epsilon(0.02));
}

TEST_CASE("wide resampling filters leave the symmetric optimum for a better one") {
  CHECK(fitted_quality(resample(101, 8, FreeFilter{48}, fir(2)), gaussian(101)).snr_db > 67);
}

TEST_CASE("a given start ends no worse than a fresh one, and is kept without iterations") {
  const Target target = gaussian(101);
  const Node cold = fit_tree(resample(101, 4, FreeFilter{12}, fir(19)), target);
  const double best = design_quality(cold, target).snr_db;
  CHECK(fitted_quality(cold, target, {.iterations = 1}).snr_db > best - 0.01);
  Node spoilt = cold;
  std::get<FreeFilter>(spoilt.as<Resample>()->prefilter).taps.assign(12, 0);
  spoilt.as<Resample>()->child->as<Fir>()->taps.assign(19, 0);
  CHECK(tree_json(fit_tree(spoilt, target, {.iterations = 0})).text() == tree_json(spoilt).text());
  CHECK(fitted_quality(spoilt, target).snr_db > best - 0.01);
  spoilt = cold;
  spoilt.as<Resample>()->child->as<Fir>()->taps.clear();
  CHECK(fitted_quality(spoilt, target).snr_db > best - 0.01);
}

TEST_CASE("random trees come out valid, and no worse than silence") {
  for (unsigned seed = 0; seed < 24; ++seed) {
    const auto [tree, shape] = test::random_design(seed, 1 + seed % 2, 2);
    const Target target = make_target(mean_response(tree).grid, shape.dims);
    Node start = unfitted(tree);
    for (const Axis axis : kAxes) delay(start, axis, -support(start, axis).first);
    const Node fitted = fit_tree(start, target, {.iterations = 3});
    CAPTURE(structure_text(start));
    CHECK(is_fitted(fitted));
    const double sum = ff::sum(Signal{0, 1, target.taps.values});
    CHECK(design_quality(fitted, target).psnr_db >
          decibels(std::pow(target.peak_gain, 2), target.energy / 12 + sum * sum / 4) - 0.01);
  }
}

TEST_CASE("three TIIRs recover three decaying sinusoids") {
  const Target target = target_of(4000, [](int n) {
    return std::exp(-n / 900.0) * std::sin(0.012 * n) +
           0.5 * std::exp(-n / 1500.0) * std::cos(0.015 * n) +
           0.05 * std::exp(-n / 200.0) * std::sin(1.9 * n + 1);
  });
  const Node tiir = Tiir{.width = 4000};
  CHECK(fitted_quality(Sum{{tiir, tiir, tiir}}, target).snr_db > 90);
}

TEST_CASE("a TIIR recovers each kind of poles, and where the response stops") {
  // Complex, on the circle, distinct real, repeated, and a box.
  for (const auto& [a1, a2] :
       {std::pair{1.9, -0.99}, {1.2, -1}, {0.09, 0.891}, {1.96, -0.9604}, {1, 0}}) {
    const std::vector<double> taps = recursion_response({0.1, a1 == 1 ? 0 : 0.05, a1, a2}, 73);
    const Target target = target_of(100, [&](int n) { return n < 73 ? taps[n] : 0; });
    const Node tree = fit_tree(Tiir{.width = 100}, target);
    const double feedback = a1;
    CAPTURE(feedback);
    CHECK(tree.as<Tiir>()->width == 73);
    CHECK(design_quality(tree, target).snr_db > 90);
  }
}

TEST_CASE("poles stay on the unit circle for a growing response") {
  const Target target =
      target_of(200, [](int n) { return std::exp(n / 150.0) * std::sin(0.3 * n); });
  const Node fitted = fit_tree(Tiir{.width = 200}, target);
  const auto [b0, b1, a1, a2] = fitted.as<Tiir>()->coefficients.value_or(Tiir::Coefficients{});
  CHECK(a1 * a1 + 4 * a2 < 0);  // a complex pair, whose squared radius is -a2
  CHECK(-a2 == Approx(1).epsilon(1e-12));
}

TEST_CASE("TIIRs run backwards along both axes of a picture") {
  const Target target = kernel_of(41, [](int x, int y) {
    return std::pow(0.8, std::abs(x - 20)) * std::pow(0.9, std::abs(y - 20));
  });
  const auto both_ways = [](Axis axis) {
    return Node(Sum{{Tiir{axis, 20, 21, true}, Tiir{axis, 0, 20, false}}});
  };
  CHECK(fitted_quality(Cascade{{both_ways(Axis::x), both_ways(Axis::y)}}, target).snr_db > 90);
}

TEST_CASE("sparse taps find the echoes, also behind a filter") {
  const auto burst = [](int n) { return n == 0 ? 1 : n == 1 ? 0.5 : n == 2 ? -0.3 : 0; };
  const Target target = target_of(
      1002, [&](int n) { return burst(n - 3) + 0.2 * burst(n - 400) - 0.1 * burst(n - 911); });
  Node tree = fit_tree(Cascade{{Sparse{.width = 1000, .count = 3}, fir(3)}}, target);
  CHECK(children(tree)[0]->as<Sparse>()->delays == std::vector{3, 400, 911});
  CHECK(design_quality(tree, target).snr_db > 100);
}

TEST_CASE("branches are fitted round exact taps, which stay as they are") {
  const Target target = target_of(3000, [](int n) {
    return n < 1000 ? std::sin(n * n) : n < 2000 ? 0 : 9 * bell(n - 2000, 1000);
  });
  Node tail = resample(1000, 8, FreeFilter{32}, Fft{.width = 120});
  delay(tail, Axis::x, 2000);
  const Node exact = Fir{.width = 1000, .target_term = 0};
  CHECK(fitted_quality(Sum{{exact, tail}}, target).snr_db > 110);
  const Quality whole = fitted_quality(Fft{.width = 3000, .from_target = true}, target);
  CHECK(whole.snr_db == 300);
  CHECK(whole.psnr_db == 300);
}

TEST_CASE("a 2D design of low rank keeps a flat picture flat") {
  const Target disk = kernel_of(
      41, [](int x, int y) { return 1 / (1 + std::exp(std::hypot(x - 20, y - 20) - 12)); });
  const Node core = Sum{{separable(17), separable(17)}};
  const Quality resampled = fitted_quality(
      resample(41, 2, FreeFilter{5}, resample(41, 2, FreeFilter{5}, core), Axis::y), disk);
  const Quality plain = fitted_quality(Sum{{separable(41), separable(41)}}, disk);
  const double truncated =
      decibels(disk.energy, disk.energy - std::pow(disk.terms[0].singular_value, 2) -
                                std::pow(disk.terms[1].singular_value, 2));
  CHECK(plain.flat_error < 1.0 / 512);
  CHECK(plain.snr_db == Approx(truncated).epsilon(0.01));
  CHECK(resampled.flat_error < 1.0 / 512);
  CHECK(resampled.snr_db > truncated - 1);
}

TEST_CASE("a triple box stays one, and Young-van Vliet keeps its orders") {
  const Target target = gaussian(101, 5);
  Node boxes =
      fit_tree(Cascade{{Tiir{.offset = 20, .width = 21}, Tiir{.width = 21}, Tiir{.width = 21}}},
               target, {.method = "box3"});
  for (const Node* box : children(boxes)) {
    const std::vector<double> taps = tiir_taps(*box->as<Tiir>());
    CHECK(taps == std::vector(21, taps[0]));
  }
  CHECK(design_quality(boxes, target).flat_error < 0.01);
  const Tiir first_order = {Axis::x, 50, 51, true, Tiir::Coefficients{.b0 = 0.1, .a1 = 0.5}};
  const Tiir refined = *fit_tree(first_order, target, {.method = "yvv"}).as<Tiir>();
  const Tiir::Coefficients c = refined.coefficients.value_or(Tiir::Coefficients{});
  CHECK((refined.width == 51 && c.b1 == 0 && c.a2 == 0 && c.a1 > 0.8));
}

TEST_CASE("a weight moves the error to where it counts least") {
  const Target target = test::random_target(3, {1, 64, 1});
  const Weight lows = {{0.02, 0.1}, {0, -40}}, level = {{0.1}, {-7}};
  const Node plain = fit_tree(fir(48), target),
             weighted = fit_tree(fir(48), target, {.weight = lows});
  CHECK(weighted_snr_db(plain, target, level) == Approx(design_quality(plain, target).snr_db));
  CHECK(weighted_snr_db(weighted, target, lows) > weighted_snr_db(plain, target, lows) + 6);
  // The same figure from the two frequency responses.
  double signal = 0, noise = 0;
  for (int k = 0; k < 500; ++k) {
    const double frequency = (k + 0.5) / 1000, power = std::pow(10, lows.level_db(frequency) / 10);
    std::complex<double> wanted = 0, got = 0;
    for (int n = 0; n < 64; ++n) {
      wanted += target.taps.values[n] * std::polar(1.0, 2 * pi * frequency * n);
      if (n < 48) got += weighted.as<Fir>()->taps[n] * std::polar(1.0, 2 * pi * frequency * n);
    }
    signal += power * std::norm(wanted), noise += power * std::norm(got - wanted);
  }
  CHECK(std::abs(weighted_snr_db(weighted, target, lows) - decibels(signal, noise)) < 0.5);
}

TEST_CASE("a signal's weight is its spectrum") {
  std::mt19937 random(4);
  std::vector<double> samples = test::random_values(random, 100000);
  for (std::size_t n = 1; n < samples.size(); ++n) samples[n] += 0.9 * samples[n - 1];
  const Weight weight = spectrum_weight({1, {{int(samples.size()), 1, samples}}});
  const auto expected = [](double f) {
    return -10 * std::log10(1.81 - 1.8 * std::cos(2 * pi * f));
  };
  for (const double frequency : {0.01, 0.05, 0.4}) {
    CHECK(std::abs(weight.level_db(frequency) - weight.level_db(0.2) - expected(frequency) +
                   expected(0.2)) < 1);
  }
}

TEST_CASE("trees past the fit's limits are refused") {
  const Target target = gaussian(5000);
  CHECK_THROWS_WITH_AS(fit_tree(fir(4097), target),
                       "the tree has 4097 values to fit, and the limit is 4096", Error);
  const Node sums = Cascade{std::vector<Node>(30, Sum{{fir(2), fir(3)}})};
  CHECK_THROWS_WITH_AS(fit_tree(sums, target),
                       "multiplied out, the tree's sums have more than 4096 stages", Error);
}
