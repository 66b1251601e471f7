#include <doctest/doctest.h>

#include <cstdlib>

#include "design/structure.h"
#include "emit/harness.h"

using namespace ff;

namespace {

// FF_TEST_SEEDS=N tries N trees, where a plain run tries `usual`. FF_TEST_FIRST_SEED moves them.
void check_random_trees(int dims, int usual) {
  const auto setting = [](const char* name, int fallback) {
    const char* text = std::getenv(name);
    return text != nullptr ? std::stoi(text) : fallback;
  };
  const std::vector<test::Toolchain> toolchains = test::toolchains();
  const int first = setting("FF_TEST_FIRST_SEED", 0);
  for (int seed = first; seed < first + setting("FF_TEST_SEEDS", usual); ++seed) {
    const test::RandomDesign design = test::random_design(seed, dims);
    const test::Toolchain& toolchain = toolchains[seed % toolchains.size()];
    INFO("seed ", seed, ": ", structure_text(design.tree), " with ", toolchain.command);
    CHECK((dims == 1 ? test::stream_error(design, toolchain)
                     : test::image_error(design, toolchain)) < 5e-5);
  }
}

}  // namespace

TEST_SUITE("compiled") {
  TEST_CASE("random streams match the interpreter, however they are cut") {
    check_random_trees(1, 14);
  }
  TEST_CASE("random images match the interpreter, at every border and pixel type") {
    check_random_trees(2, 7);
  }
}
