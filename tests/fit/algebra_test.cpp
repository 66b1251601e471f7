#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

#include "fit/model/jacobian.h"
#include "fit/quality.h"
#include "fit/reference.h"
#include "fit/start/gain.h"
#include "support/random_tree.h"

using namespace ff;
using doctest::Approx;

namespace {

// Random designs that the interpreter gets through quickly.
std::vector<test::RandomDesign> small_designs(int dims, std::size_t count) {
  std::vector<test::RandomDesign> designs;
  for (unsigned seed = 0; designs.size() < count; ++seed) {
    test::RandomDesign design = test::random_design(seed, dims);
    const double phases = period(design.tree, Axis::x) * period(design.tree, Axis::y);
    if (phases * design.shape.width * design.shape.height < 20000)
      designs.push_back(std::move(design));
  }
  return designs;
}

std::vector<double> joined(const test::Residual& residual, double flat_weight) {
  std::vector<double> all = residual.taps;
  for (const double d : residual.flat) all.push_back(std::sqrt(flat_weight) * d);
  return all;
}

double largest_difference(const Patch& a, const Patch& b) {
  double largest = 0;
  for (int y = b.y0; y < b.y0 + b.grid.height; ++y) {
    for (int x = b.x0; x < b.x0 + b.grid.width; ++x)
      largest = std::max(largest, std::abs(a.at(x, y) - b.at(x, y)));
  }
  return largest;
}

}  // namespace

TEST_CASE("correlations of signals at any steps match the definition") {
  std::mt19937 random(1);
  const auto pick = [&](int least, int most) { return least + int(random() % (most - least + 1)); };
  for (int trial = 0; trial < 400; ++trial) {
    const int longest = trial < 8 ? 2500 : trial % 2 == 0 ? 3 : 40;
    const auto signal = [&] {
      return Signal{pick(-20, 20), 1 << pick(0, trial < 8 ? 1 : 3),
                    test::random_values(random, pick(1 + longest / 2 * (trial < 8), longest))};
    };
    const Signal a = signal(), b = signal();
    const Span lags = {pick(-4 * longest, -2 * longest), pick(longest, 4 * longest)};
    const int step = 1 << pick(0, trial < 8 ? 1 : 3);
    const Signal result = correlate(a, b, lags, step);
    double worst = 0;
    for (int lag = lags.first - 2; lag <= lags.last + 2; lag += 1 + longest / 100) {
      double expected = 0;
      for (int i = 0; i < a.size(); ++i) expected += a.values[i] * b.at(a.index(i) + lag);
      if (lag % step != 0 || lag < lags.first || lag > lags.last) expected = 0;
      worst = std::max(worst, std::abs(result.at(lag) - expected));
    }
    CAPTURE(trial);
    CHECK(worst < 1e-10);
  }
}

TEST_CASE("a tiled matrix with a band and a border solves its equations") {
  constexpr int kSize = 300;
  std::mt19937 random(2);
  TiledMatrix matrix(kSize);
  const std::vector<double> solution = test::random_values(random, kSize);
  std::vector<double> right_side(kSize);
  for (int i = 0; i < kSize; ++i) {
    matrix.at(i, i) = 40;
    right_side[i] += 40 * solution[i];
    for (int j = i < kSize - 10 ? std::max(0, i - 5) : 0; j < i; ++j) {
      const double entry = matrix.at(j, i) = test::random_values(random, 1)[0];
      right_side[i] += entry * solution[j];
      right_side[j] += entry * solution[i];
    }
  }
  TiledMatrix indefinite = matrix;
  indefinite.at(200, 200) = -1;
  CHECK_FALSE(indefinite.factor());
  REQUIRE(matrix.factor());
  const std::vector<double> found = matrix.solve(right_side);
  for (int i = 0; i < kSize; ++i) REQUIRE(found[i] == Approx(solution[i]).epsilon(1e-12));
}

TEST_CASE("the quality and the responses of random trees match the interpreter's") {
  for (const int dims : {1, 2}) {
    for (const auto& [tree, shape] : small_designs(dims, 30)) {
      const Target target = test::random_target(7, shape);
      const test::Residual residual = test::interpreted_residual(tree, target);
      const double noise = test::dot(residual.taps, residual.taps),
                   flat = test::dot(residual.flat, residual.flat);
      double largest = 0;
      for (const double d : residual.flat)
        largest = std::max(largest, std::abs(d) * std::sqrt(residual.flat.size()));
      const Quality quality = design_quality(tree, target);
      CHECK(quality.snr_db == Approx(10 * std::log10(target.energy / noise)));
      CHECK(quality.psnr_db ==
            Approx(10 * std::log10(std::pow(target.peak_gain, 2) / (noise / 12 + flat / 4))));
      CHECK(quality.flat_error == Approx(largest / target.peak_gain));
      const Patch expected = impulse_response(tree, 3, dims - 1);
      CHECK(largest_difference(phase_response(tree, 3, dims - 1), expected) < 1e-10);
      Node balanced = tree;
      amplify(balanced, 1e6);
      balance(balanced);
      amplify(balanced, 1e-6);
      CHECK(largest_difference(impulse_response(balanced, 3, dims - 1), expected) < 1e-10);
    }
  }
}

TEST_CASE("the normal equations of random trees match differences through the interpreter") {
  constexpr double kFlatWeight = 0.7, kStep = 1e-7;
  for (const int dims : {1, 2}) {
    for (auto& [tree, shape] : small_designs(dims, 30)) {
      const Target target = test::random_target(8, shape);
      const Goal goal(target_kernel(target), kFlatWeight);
      // Differences cannot cross a bound, so towers and poles move off theirs.
      for (const Part& part : Network(tree).parts) {
        std::vector<double> values = part.values();
        if (!part.is_linear()) values.back() = values.size() == 1 ? 0.9 : 0.3;
        if (!part.is_linear() && values.size() > 1) values[2] = 0.4;
        part.set_values(values.data());
      }
      const Problem problem(tree, goal, all_values);
      const Evaluation here = problem.evaluate();
      const Jacobian jacobian(problem, here);
      const std::vector<double> centre = problem.values();
      std::mt19937 random(9);
      const std::vector<double> direction = test::random_values(random, problem.size());
      const auto residual_at = [&, &tree = tree](double distance) {
        std::vector<double> values = centre;
        for (int i = 0; i < problem.size(); ++i) values[i] += distance * direction[i];
        problem.set_values(values);
        return joined(test::interpreted_residual(tree, target), kFlatWeight);
      };
      const std::vector<double> behind = residual_at(-kStep);
      std::vector<double> slope = residual_at(kStep);
      for (std::size_t i = 0; i < slope.size(); ++i)
        slope[i] = (slope[i] - behind[i]) / (2 * kStep);
      TiledMatrix gram = jacobian.gram();
      double curvature = 0;
      for (int i = 0; i < problem.size(); ++i) {
        for (int j = 0; j < problem.size(); ++j)
          curvature += direction[i] * gram.at(i, j) * direction[j];
      }
      CHECK(here.loss == Approx(test::dot(behind, behind)).epsilon(1e-4));
      CHECK(curvature == Approx(test::dot(slope, slope)));
      const std::vector<double> further = residual_at(0.01);
      CHECK(test::dot(jacobian.gradient(problem.evaluate()), direction) ==
            Approx(test::dot(slope, further)));
    }
  }
}

TEST_CASE("the octave bands hold the errors of all phases, each where it comes out") {
  const Node tree =
      Sum{{Resample{Axis::x, 0, 4, Tower{2}, Tower{1}, Node(Fir{Axis::x, 0, 3, {0.3, 1, -0.2}})},
           Resample{Axis::x, 3, 2, Tower{1}, Tower{2}, Node(Fir{Axis::x, 0, 2, {-0.5, 0.4}})}}};
  const Target target =
      make_target({200, 1, window({0, 1, {0.1, 0.2, 0.1, -0.05}}, {-6, 193}).values}, 1);
  const auto band_energy = [](const Signal& signal, const OctaveBand& band) {
    // The integral of the power spectrum, from the autocorrelation.
    double total = 2 * (band.high - band.low) * dot(signal, signal);
    for (int lag = 1; lag < signal.size(); ++lag) {
      const double turn = 2 * std::numbers::pi * lag;
      for (int n = 0; n + lag < signal.size(); ++n) {
        total += 4 * signal.values[n] * signal.values[n + lag] *
                 (std::sin(turn * band.high) - std::sin(turn * band.low)) / turn;
      }
    }
    return total;
  };
  const std::vector<OctaveBand> bands = octave_bands(tree, target);
  REQUIRE(bands.size() == 7);
  CHECK(bands.front().low == 0);
  CHECK(bands.back().high == 0.5);
  const Signal taps = {0, 1, target.taps.values};
  for (const OctaveBand& band : bands) {
    double noise = 0;
    for (int phase = 0; phase < 4; ++phase) {
      const Patch response = impulse_response(tree, phase);
      Signal error = {response.x0, 1, response.grid.values};
      add(error, taps, -1);
      noise += band_energy(error, band) / 4;
    }
    CHECK(std::abs(band.snr_db - decibels(band_energy(taps, band), noise)) < 0.02);
    CHECK(std::abs(band.level_db - decibels(band_energy(taps, band), target.energy)) < 0.02);
  }
}
