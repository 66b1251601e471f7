#include <doctest/doctest.h>

#include <cmath>
#include <numbers>
#include <numeric>
#include <random>

#include "design/bounds.h"
#include "design/interpreter.h"
#include "emit/lower_family.h"
#include "family/find_family.h"
#include "measure/compiled.h"

namespace {

using namespace ff;

// Written out again here, so that the formula is checked too.
std::vector<double> lowpass_taps(double cutoff, int reach) {
  using std::numbers::pi;
  std::vector<double> taps;
  for (int x = -reach; x <= reach; ++x) {
    const double along = 0.5 + cutoff * x / 8;
    const double window = 0.42 - 0.5 * std::cos(2 * pi * along) + 0.08 * std::cos(4 * pi * along);
    const double sinc = x == 0 ? 2 * pi * cutoff : std::sin(2 * pi * cutoff * x) / x;
    taps.push_back(along > 0 && along < 1 ? window * sinc : 0);
  }
  const double sum = std::accumulate(taps.begin(), taps.end(), 0.0);
  for (double& tap : taps) tap /= sum;
  return taps;
}

const FamilyDesign& lowpass_design() {
  static const FamilyDesign kDesign = read_family(
      parse_record(family_record(find_family({"lowpass", 0.08, 0.3, 1, 50})).fields.text()));
  return kDesign;
}

}  // namespace

TEST_CASE("every member of a family meets the floor, by the interpreter") {
  constexpr int kReach = 120;
  const FamilyDesign& design = lowpass_design();
  CHECK(design.ranges.front().from == 0.08);
  CHECK(design.ranges.back().to == 0.3);
  CHECK(design.ranges.front().tree.as<Resample>() != nullptr);
  for (const FamilyRange& range : design.ranges) {
    for (const double share : {0.0, 0.313, 0.777, 1.0}) {
      const double cutoff = std::lerp(range.from, range.to, share);
      const Node tree = family_member(range, cutoff);
      const std::vector<double> exact = lowpass_taps(cutoff, kReach);
      double energy = 0, error = 0;
      for (int phase = 0; phase < period(tree, Axis::x); ++phase) {
        const Patch response = impulse_response(tree, phase);
        for (int x = -kReach; x <= kReach; ++x) {
          energy += std::pow(exact[x + kReach], 2);
          error += std::pow(exact[x + kReach] - response.at(x), 2);
        }
      }
      CAPTURE(cutoff);
      CHECK(10 * std::log10(energy / error) > 49.95);
    }
  }
}

TEST_SUITE("compiled") {
  TEST_CASE("a stream follows its cutoff, with one latency and no gap between ranges") {
    const CompiledFilter filter(lower_family(lowpass_design()));
    const auto create = filter.function<void*(float)>("create");
    const auto set = filter.function<int(void*, float)>("set");
    const auto process = filter.function<void(void*, const float*, float*, std::size_t)>("process");
    const int latency = filter.function<int()>("latency")();
    CHECK(create(0.07F) == nullptr);
    CHECK(create(NAN) == nullptr);

    constexpr int kBlock = 600, kBlocks = 12;
    std::mt19937 random(1);
    std::vector<float> in(std::size_t{kBlock} * kBlocks);
    for (float& sample : in) sample = float(double(random()) * 0x1p-31 - 1);
    std::vector<float> out = in;
    void* state = create(0.2F);
    for (int block = 0; block < kBlocks; ++block) {
      // Every change leaps to another range, which is right from its first sample.
      const float cutoff = block % 2 == 0 ? 0.08F + 0.005F * float(block) : 0.3F;
      CHECK(set(state, cutoff) == 0);
      CHECK(set(state, 0.31F) == 1);
      const int first = block * kBlock, end = first + kBlock;
      for (int at = first; at < end;) {
        const int count = std::min(end - at, random() % 2 == 0 ? 64 : int(random() % 400));
        process(state, &out[at], &out[at], count);
        at += count;
      }
      const std::vector<double> taps = lowpass_taps(cutoff, latency);
      double energy = 0, error = 0;
      for (int n = first; n < end; ++n) {
        double exact = 0;
        for (int j = 0; j <= std::min(n, 2 * latency); ++j) exact += taps[j] * in[n - j];
        energy += exact * exact;
        error += std::pow(out[n] - exact, 2);
      }
      CAPTURE(cutoff);
      CHECK(10 * std::log10(energy / error) > 48);
    }
    filter.function<void(void*)>("reset")(state);
    std::vector<float> silence(kBlock);
    process(state, silence.data(), out.data(), kBlock);
    CHECK(std::equal(silence.begin(), silence.end(), out.begin()));
    filter.function<void(void*)>("destroy")(state);
  }
}
