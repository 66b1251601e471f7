#include "target/target.h"

#include <doctest/doctest.h>

#include <array>
#include <cmath>
#include <numbers>
#include <numeric>
#include <random>

#include "design/interpreter.h"
#include "support/fault.h"
#include "target/families.h"
#include "target/spectrum.h"

namespace ff {
namespace {

using doctest::Approx;

Grid random_kernel(int width, int height, int rank) {
  std::mt19937 engine(width + rank);
  const auto random_vector = [&](int size) {
    std::vector<double> values(size);
    for (double& value : values) value = double(engine()) * 0x1p-31 - 1;
    return values;
  };
  Grid taps{width, height, std::vector<double>(std::size_t(width) * height)};
  for (int term = 0; term < rank; ++term) {
    const std::vector<double> x = random_vector(width), y = random_vector(height);
    for (int i = 0; i < width * height; ++i) taps.values[i] += x[i % width] * y[i / width];
  }
  return taps;
}

double dot(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

TEST_CASE("a kernel's terms are orthogonal, largest first, and add up to it") {
  for (const std::array<int, 3>& size :
       {std::array{1, 5, 1}, {7, 1, 1}, {30, 9, 3}, {9, 30, 9}, {50, 47, 44}}) {
    const auto [width, height, rank] = size;
    const Target target = make_target(random_kernel(width, height, rank), 2);
    REQUIRE(int(target.terms.size()) == size[2]);
    std::vector<double> rest = target.taps.values;
    for (int k = 0; k < rank; ++k) {
      const SeparableTerm& term = target.terms[k];
      for (int i = 0; i < width * height; ++i) rest[i] -= term.x[i % width] * term.y[i / width];
      CHECK(dot(term.x, term.x) == Approx(term.singular_value));
      CHECK(dot(term.y, term.y) == Approx(term.singular_value));
      if (k == 0) continue;
      CHECK(term.singular_value <= target.terms[k - 1].singular_value);
      CHECK(std::abs(dot(term.x, target.terms[0].x)) + std::abs(dot(term.y, target.terms[0].y)) <
            1e-8);
    }
    CHECK(dot(rest, rest) < 1e-20 * target.energy);
  }
}

// A sum of products of orthonormal sines, so that its singular values are known: 1 / (k + 1).
Grid kernel_of_sines(int width, int height, int rank) {
  const auto sine = [](int k, int i, int size) {
    return std::sqrt(2.0 / (size + 1)) *
           std::sin(std::numbers::pi * (k + 1) * (i + 1) / (size + 1));
  };
  Grid taps{width, height, std::vector<double>(std::size_t(width) * height)};
  for (int k = 0; k < rank; ++k) {
    for (int y = 0; y < height; ++y) {
      const double gain = sine(rank - 1 - k, y, height) / (k + 1);
      for (int x = 0; x < width; ++x) taps.at(x, y) += gain * sine(k, x, width);
    }
  }
  return taps;
}

TEST_CASE("a kernel of high rank keeps its leading terms, its sum and its energy") {
  const Target target = make_target(kernel_of_sines(90, 84, 80), 2);
  REQUIRE(target.terms.size() == 64);
  for (int k = 0; k < 32; ++k)
    CHECK(target.terms[k].singular_value * (k + 1) == Approx(1).epsilon(1e-3));
  std::vector<double> rest = target.taps.values;
  for (const SeparableTerm& term : target.terms) {
    for (int i = 0; i < 90 * 84; ++i) rest[i] -= term.x[i % 90] * term.y[i / 90];
  }
  CHECK(target.energy_beyond_terms / dot(rest, rest) == Approx(1));
  CHECK(std::abs(std::reduce(rest.begin(), rest.end())) < 1e-11);
  for (const Axis axis : kAxes) {
    const Spectrum spectrum = axis_spectrum(target, axis);
    CHECK(std::reduce(spectrum.begin(), spectrum.end()) == Approx(target.energy).epsilon(1e-10));
  }
  CHECK(kernel_rank(target, 80) == 80);
  CHECK(!kernel_rank(target, 79));
}

TEST_CASE("exact nodes reach the terms beyond the leading ones") {
  const Target target = make_target(kernel_of_sines(90, 84, 80), 2);
  for (const int term : {32, 70, 79, 80}) {
    Node tree = Fir{Axis::y, 0, 84, {}, term};
    bind_target_taps(tree, target);
    const std::vector<double>& taps = tree.as<Fir>()->taps;
    CHECK(dot(taps, taps) * (term + 1) == Approx(term < 80 ? 1 : 0).epsilon(1e-3));
  }
}

TEST_CASE("rounding to float32 adds no terms, at any scale") {
  for (const double scale : {1e-9, -1.0, 1e9}) {
    Grid taps = family_taps(family_target({"gaussian", 61, 2}));
    for (double& tap : taps.values) tap = float(tap * scale);
    const Target target = make_target(taps, 2);
    REQUIRE(target.terms.size() == 1);
    CHECK(target.terms[0].x[30] > 0);
    CHECK(target.peak_gain / std::abs(scale) == Approx(1));
  }
}

TEST_CASE("the peak gain is found between the bins of a transform") {
  CHECK(make_target({1, 1, {-3}}, 1).peak_gain == Approx(3));
  CHECK(make_target({2, 1, {1, -1}}, 1).peak_gain == Approx(2));
  CHECK(make_target({3, 3, {0, 1, 0, 1, -4, 1, 0, 1, 0}}, 2).peak_gain == Approx(8));
  // A bell of sum 1 times 2 cos has the gain 1 at the cosine's frequency.
  for (const int dims : {1, 2}) {
    Grid taps = family_taps(family_target({"gaussian", 81, dims}));
    for (int y = 0; y < taps.height; ++y) {
      for (int x = 0; x < taps.width; ++x) taps.at(x, y) *= 2 * std::cos(0.7123 * x + 0.4567 * y);
    }
    CHECK(make_target(taps, dims).peak_gain == Approx(1).epsilon(1e-6));
  }
}

TEST_CASE("taps that cannot be filtered with are refused") {
  const auto fault = [](double tap) { return fault_of([&] { make_target({2, 1, {0, tap}}, 1); }); };
  CHECK(fault(0) == "all taps are zero");
  CHECK(fault(NAN) == "tap 1 is NaN");
  CHECK(fault(-INFINITY) == "tap 1 is infinite");
  CHECK(fault(1e-40) == doctest::Contains("float32"));
}

TEST_CASE("exact nodes take the target's taps") {
  const Target target = make_target(random_kernel(4, 3, 2), 2);
  const auto term = [](int k) {
    return Cascade{{Fir{Axis::x, 0, 4, {}, k}, Fir{Axis::y, 0, 3, {}, k}}};
  };
  Node tree = Sum{{term(0), term(1)}};
  bind_target_taps(tree, target);
  const Patch response = impulse_response(tree);
  for (int i = 0; i < 12; ++i) CHECK(response.at(i % 4, i / 4) == Approx(target.taps.values[i]));
  Node too_many = term(2);
  CHECK(fault_of([&] { bind_target_taps(too_many, target); }) == doctest::Contains("rank is 2"));

  Node part = Fir{Axis::x, 1, 2, {}, 0};
  bind_target_taps(part, make_target({4, 1, {1, 2, 3, 4}}, 1));
  CHECK(part.as<Fir>()->taps == std::vector<double>{2, 3});
}

TEST_CASE("a record whose shape is not its family's is refused") {
  const Record record = target_record(family_target({"gaussian", 9}).set("width", 11));
  CHECK(fault_of([&] { load_target(record); }) == doctest::Contains("\"shape\""));
}

}  // namespace
}  // namespace ff
