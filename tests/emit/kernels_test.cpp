#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <sstream>

#include "design/bounds.h"
#include "design/structure.h"
#include "emit/harness.h"
#include "emit/lower.h"

using namespace ff;

namespace {

std::vector<double> taps(int count) {
  std::mt19937 random(count);
  std::vector<double> values = test::random_values(random, count);
  for (double& value : values) value *= std::sqrt(3.0 / count);
  return values;
}

Node fir(int width, Axis axis = Axis::x, int offset = 0) {
  return Fir{axis, offset, width, taps(width)};
}

Node resample(int factor, int depth, Node child, Axis axis = Axis::x, int offset = 0) {
  const int width = factor * depth;
  return Resample{axis,
                  offset,
                  factor,
                  FreeFilter{width, taps(width)},
                  FreeFilter{width - 1, taps(width - 1)},
                  std::move(child)};
}

Node tiir(Axis axis, bool causal) { return Tiir{axis, 1, 21, causal, {{0.3, -0.1, 1.7, -0.9}}}; }

test::RandomDesign design(const Node& tree, int dims) {
  return {tree, {dims, support(tree, Axis::x).last + 1, support(tree, Axis::y).last + 1}};
}

Node aligned(Node tree) {
  tree.as<Resample>()->aligned = true;
  return tree;
}

std::vector<double> mirrored(int count) {
  std::vector<double> values = taps(count);
  std::copy_n(values.begin(), count / 2, values.rbegin());
  return values;
}

// With AVX-512, some kernels have one form for AMD's cores, known by SSE4a, and one for Intel's.
std::vector<std::string> both_makers() {
  std::vector<std::string> targets = test::wide_targets();
  if (targets.size() > 1) {
    targets.push_back(targets.front() + " -mno-sse4a");
    targets.front() += " -msse4a";
  }
  return targets;
}

std::string source_of(const Node& tree) { return lower(tree, design(tree, 1).shape, {}).source; }

constexpr double kTolerance = 2e-5;

}  // namespace

TEST_SUITE("compiled") {
  TEST_CASE("every stream kernel is right at every vector width") {
    const Node tree =
        Sum{{resample(8, 3, resample(4, 5, fir(14)), Axis::x, -5), resample(2, 6, fir(37)),
             resample(32, 2, fir(5)), Stride{Axis::x, 3, 32, {3, 0.999}, tiir(Axis::x, true)},
             tiir(Axis::x, true), Sparse{Axis::x, 0, 900, 3, {0, 17, 899}, {0.5, -0.25, 0.3}}}};
    for (const test::Toolchain& toolchain : test::toolchains()) {
      INFO(toolchain.command);
      CHECK(test::stream_error(design(tree, 1), toolchain) < kTolerance);
    }
  }

  TEST_CASE("every image kernel is right at every vector width") {
    const Node terms = Sum{{Cascade{{fir(9), fir(19, Axis::y)}},
                            Cascade{{tiir(Axis::x, false), tiir(Axis::y, true)}}}};
    const Node tree = resample(8, 3, resample(2, 4, terms), Axis::y, 2);
    for (const test::Toolchain& toolchain : test::toolchains()) {
      INFO(toolchain.command);
      CHECK(test::image_error(design(tree, 2), toolchain) < kTolerance);
    }
  }

  TEST_CASE("the usual winners touch only the caller's own memory") {
    const std::vector<Node> trees = {
        resample(16, 4, fir(40), Axis::x, 3), resample(4, 5, fir(16), Axis::x, -7), fir(33),
        resample(128, 3, fir(9)),
        Cascade{{resample(8, 2, fir(3), Axis::x, 5), fir(4, Axis::x, -3)}}};
    for (const Node& tree : trees) {
      INFO(structure_text(tree));
      CHECK(test::stream_error(design(tree, 1), test::sanitizing_toolchain()) < kTolerance);
    }
  }

  TEST_CASE("an aligned resampler is later, and right") {
    // With the latency at which each prefilter ends on a vector, or for 8 on half of one.
    for (const auto& [factor, offset, late] : {std::array{4, 5, 8}, {8, -5, 6}, {16, -31, 32}}) {
      const Node tree = aligned(resample(factor, 3, resample(2, 1, fir(9)), Axis::x, offset));
      INFO(structure_text(tree));
      CHECK(lower(tree, design(tree, 1).shape, {}).latency == late);
      CHECK(test::stream_error(design(tree, 1), test::toolchains().front()) < kTolerance);
    }
  }

  TEST_CASE("two ends that share a loop are right, in place too, and stay within the call") {
    const Node nested = resample(2, 4, Sum{{fir(19), fir(3, Axis::x, 14)}});
    const std::vector<Node> trees = {aligned(resample(16, 3, nested, Axis::x, -46)),
                                     aligned(resample(4, 3, fir(22, Axis::x, 15), Axis::x, 5)),
                                     resample(8, 4, fir(9), Axis::x, -3),
                                     resample(2, 13, tiir(Axis::x, true), Axis::x, 1),
                                     resample(32, 4, fir(700))};
    for (const Node& tree : trees) {
      INFO(structure_text(tree));
      REQUIRE(source_of(tree).find("has_two_ends = 1") != std::string::npos);
      CHECK(test::stream_error(design(tree, 1), test::sanitizing_toolchain(), 60000) < kTolerance);
    }
    CHECK(test::stream_error(design(trees[0], 1), {"clang++ -O3 -march=native"}, 60000) <
          kTolerance);
  }

  TEST_CASE("stages beside an fft run in pieces, and light ones in one loop") {
    const Node inner = resample(2, 3, Fft{0, 300, 1, taps(300)});
    const Node around = aligned(resample(2, 2, Sum{{fir(5, Axis::x, 5), inner}}, Axis::x, -9));
    // Here the input is read after the fft, while the output is being written.
    const Node beside = Sum{{inner, Cascade{{fir(30), tiir(Axis::x, true)}}}};
    REQUIRE(source_of(around).find("chunk = 16384, piece = 2048") != std::string::npos);
    for (const Node& tree : {around, beside, Node(Sum{{fir(7), resample(2, 2, fir(4))}})}) {
      INFO(structure_text(tree));
      CHECK(test::stream_error(design(tree, 1), test::sanitizing_toolchain(), 70000) < kTolerance);
    }
  }

  TEST_CASE("taps that are zero or tiny are not divided by") {
    const FreeFilter half_band = {8, {-0.03, 0, 0.28, 0.5, 0.28, 0, -0.03, 0}};
    FreeFilter holed = {24, taps(24)};
    holed.taps[1] = holed.taps[12] = 0, holed.taps[23] = 1e-37;
    const Node core = Fir{Axis::x, 0, 6, {0.3, 0.5, -0.4, 1e-38, 0.2, 0.1}};
    const Node low = Resample{Axis::x, 0, 2, half_band, half_band, core};
    const Node tree = Resample{Axis::x, 0, 8, holed, holed, Node(Sum{{low, fir(2)}})};
    CHECK(test::stream_error(design(tree, 1), test::toolchains().front()) < kTolerance);
  }

  TEST_CASE("symmetric taps are right at every length, in the forms for both makers of CPUs") {
    std::vector<Node> firs;
    for (const int width : {8, 9, 10, 11, 12, 13, 14, 15, 16, 21, 32, 47, 59})
      firs.emplace_back(Fir{Axis::x, 33 * (width - 8), width, mirrored(width)});
    const auto around = [](int factor, int width, const Node& core) -> Node {
      const FreeFilter filter = {width, mirrored(width)};
      return Resample{Axis::x, 5, factor, filter, filter, core};
    };
    const Node light = around(2, 4, Sum{{fir(6, Axis::x, 4), around(2, 6, fir(2))}});
    const std::vector<Node> trees = {
        Sum{firs}, aligned(around(4, 12, Fir{Axis::x, 0, 18, mirrored(18)})), light,
        around(8, 24, around(4, 32, fir(3))), Sum{{fir(7), around(2, 4, fir(4))}}};
    for (const Node& tree : trees) {
      for (const std::string& target : both_makers()) {
        INFO(structure_text(tree), " ", target);
        CHECK(test::stream_error(design(tree, 1), {"g++ -O1 " + target}, 30000) < kTolerance);
      }
    }
  }

  TEST_CASE("taps that are almost symmetric keep their difference") {
    std::vector<double> leaning = mirrored(24);
    leaning[3] += 1e-3;
    const Node tree = Fir{Axis::x, 0, 24, leaning};
    for (const std::string& target : test::wide_targets())
      CHECK(test::stream_error(design(tree, 1), {"g++ -O1 " + target}) < kTolerance);
  }

  TEST_CASE("short calls that run ahead, with their past at one place, mix with long calls") {
    const Node even = Fir{Axis::x, 0, 9, mirrored(9)};
    const std::vector<Node> trees = {
        aligned(resample(16, 3, fir(43), Axis::x, 17)), aligned(resample(8, 3, even, Axis::x, -5)),
        resample(16, 2, resample(2, 3, fir(12)), Axis::x, 21), resample(4, 4, even, Axis::x, -6)};
    for (const Node& tree : trees) {
      for (const std::string& target : test::wide_targets()) {
        INFO(structure_text(tree), " ", target);
        CHECK(test::stream_error(design(tree, 1), test::sanitizing_toolchain(target), 140000) <
              kTolerance);
      }
    }
  }

  TEST_CASE("short calls through folded stages mix with long calls") {
    const Node branches = Sum{{resample(2, 3, fir(17), Axis::x, 1), fir(5, Axis::x, 3)}};
    const Node tree = Sum{{resample(16, 3, branches, Axis::x, -37), fir(3)}};
    REQUIRE(source_of(tree).find("outputs = 4") != std::string::npos);
    for (const char* compiler : {"g++ -O2 -march=native", "clang++ -O2 -march=native"}) {
      INFO(compiler);
      CHECK(test::stream_error(design(tree, 1), {compiler}, 200000) < kTolerance);
    }
    CHECK(test::stream_error(design(tree, 1), test::sanitizing_toolchain()) < kTolerance);
  }

  TEST_CASE("an fft runs as a stage, at the full rate and inside a resampler") {
    const Node tree =
        Sum{{Fft{5, 300, 1, taps(300), false, 1024}, resample(4, 4, Fft{700, 450, 1, taps(450)})}};
    CHECK(test::stream_error(design(tree, 1), test::toolchains().front(), 70000) < kTolerance);
    const Node whole = Fft{0, 12, 7, taps(84), true, 32};
    CHECK(test::image_error(design(whole, 2), test::toolchains().front()) < kTolerance);
  }

  TEST_CASE("a core of many terms runs through our own 2D FFT, beside a small part") {
    std::vector<Node> terms;
    terms.reserve(12);
    for (int i = 0; i < 12; ++i)
      terms.emplace_back(Cascade{{fir(14 + i, Axis::x, -i), fir(25 - i, Axis::y, 1)}});
    const Node wide = resample(2, 3, resample(4, 2, Sum{terms}, Axis::x, 44), Axis::y, 3);
    const auto both = design(Sum{{Cascade{{fir(3, Axis::x, 60), fir(2, Axis::y, 30)}}, wide}}, 2);
    const std::string source = lower(both.tree, both.shape, {}).source;
    CHECK(source.find("{image::ImageCore::kFft, ") != std::string::npos);
    CHECK(test::image_error(both, test::toolchains().front()) < kTolerance);
    const auto whole = design(Fft{0, 22, 17, taps(22 * 17), true}, 2);
    CHECK_FALSE(lower(whole.tree, whole.shape, {}).needs_fftw);
  }

  // Its input lies first in the state, so the sanitizer sees a read before the history.
  TEST_CASE("an fft stays within its history at every vector width, in calls of random length") {
    std::vector<std::string> targets = {""};
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") != 0) targets.emplace_back("-mavx2 -mfma");
    if (__builtin_cpu_supports("avx512bw") != 0) targets.emplace_back("-march=native");
#endif
    const Node tree = Fft{0, 401, 1, taps(401)};
    for (const std::string& target : targets) {
      INFO(target);
      CHECK(test::stream_error(design(tree, 1), test::sanitizing_toolchain(target), 400000) <
            kTolerance);
    }
  }

  TEST_CASE("a dispatching file is right without -march") {
    const Node stream = resample(8, 3, resample(4, 4, Sum{{fir(20), tiir(Axis::x, true)}}));
    const Node light = Sum{{fir(7), resample(2, 2, fir(4))}};
    const Node image = resample(4, 2, resample(8, 2, Cascade{{fir(5), fir(4, Axis::y)}}), Axis::y);
    std::vector<std::string> cpus = {""};
#if defined(__x86_64__)
    // SSE2; AVX2 with FMA; each without the other; and both, but with their registers turned off.
    for (const char* cpu : {"qemu64", "max", "max,-fma", "max,-avx2", "max,-xsave"})
      cpus.push_back(std::string("qemu-x86_64 -cpu ") + cpu);
#endif
    for (const char* compiler : {"g++ -O2", "clang++ -O2"}) {
      INFO(compiler);
      CHECK(test::stream_error(design(stream, 1), {compiler, cpus, true}, 20000) < kTolerance);
      CHECK(test::stream_error(design(light, 1), {compiler, {""}, true}) < kTolerance);
      CHECK(test::image_error(design(image, 2), {compiler, {""}, true}) < kTolerance);
    }
  }
}

TEST_CASE("passes fuse what is cheaper as one, and drop a plain delay") {
  const auto stages = [](const Node& tree) {
    std::string dump;
    lower(tree, design(tree, 1).shape, {.dump = [&](const std::string& text) {
            if (text.starts_with("after fuse_firs")) dump = text;
          }});
    return dump.substr(dump.find('\n') + 1);
  };
  CHECK(stages(Cascade{{fir(3), fir(4)}}) == "s1 = Fir(s0, delays 0 to 5)\n");
  CHECK(stages(resample(16, 2, fir(1, Axis::x, 2))) ==
        "s1 = Down16(s0, delays 0 to 31)\ns2 = Up16(s1, delays 32 to 48)\n");
  const Resample inner = {Axis::x, 0, 2, Tower{1}, Tower{1}, fir(2)};
  CHECK(stages(Resample{Axis::x, 0, 8, Tower{1}, Tower{1}, Node(inner)})
            .starts_with("s1 = Down16(s0, delays 0 to 15)\n"));
}

TEST_CASE("a resampler by 2 or 4 gets a tap of 1, and a wider one does not") {
  const auto spared = [](const Node& tree) {
    std::string names;
    const auto dump = [&](const std::string& text) {
      std::istringstream lines(text.starts_with("after spare_gains") ? text : "");
      for (std::string line; std::getline(lines, line);) {
        if (line.find("a tap of 1") != std::string::npos)
          names += line.substr(4, line.find('(') - 4);
      }
    };
    lower(tree, design(tree, 1).shape, {.dump = dump});
    return names;
  };
  CHECK(spared(resample(2, 2, Sum{{fir(6), resample(4, 3, fir(9))}})) == " Down2 Down4 Up4 Up2");
  CHECK(spared(resample(8, 3, fir(9))).empty());
}

TEST_CASE("between two ends, signals are computed as soon as whole samples of input allow") {
  const auto has_lead = [](const Node& tree, int lead) {
    std::string dump;
    lower(tree, design(tree, 1).shape, {.dump = [&](const std::string& text) { dump = text; }});
    return dump.find("s1: rate 1/16, lead " + std::to_string(lead) + ",") != std::string::npos;
  };
  CHECK(has_lead(resample(16, 3, fir(9), Axis::x, 0), 0));
  CHECK(has_lead(resample(16, 3, fir(9), Axis::x, 16), 1));
  CHECK(has_lead(resample(16, 3, fir(9), Axis::x, 17), 17));
  // One sample more would split a sample of the slower signal.
  CHECK(has_lead(resample(16, 3, resample(2, 3, fir(9)), Axis::x, 16), 0));
  CHECK(has_lead(resample(16, 3, resample(2, 3, fir(9)), Axis::x, 40), 17));
}

TEST_CASE("the dump after each pass shows what that pass changed") {
  const auto changing_passes = [](const Node& tree, int dims) {
    std::string names, before = structure_text(tree) + "\n";
    const auto dump = [&](const std::string& text) {
      const std::size_t colon = text.find(':');
      if (text.substr(colon + 2) != before) names += text.substr(5, colon - 5);
      before = text.substr(colon + 2);
    };
    lower(tree, design(tree, dims).shape, {.dump = dump});
    return names;
  };
  const Node folded = resample(16, 3, Sum{{fir(5), resample(2, 3, fir(17))}});
  CHECK(changing_passes(Cascade{{folded, tiir(Axis::x, true), fir(2), fir(3)}}, 1) ==
        " order_children schedule_tree fuse_firs spare_gains look_ahead plan_stream "
        "fold_low_rates place_signals");
  const Node inner =
      Resample{Axis::y, 0, 2, Tower{1}, Tower{1}, Node(Cascade{{fir(9), fir(9, Axis::y)}})};
  CHECK(changing_passes(Resample{Axis::y, 0, 8, Tower{1}, Tower{1}, inner}, 2) ==
        " centre fuse_resamplers schedule_tree choose_layouts plan_rings share_rings");
}
