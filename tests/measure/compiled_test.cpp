#include "measure/compiled.h"

#include <doctest/doctest.h>

#include <array>

#include "base/error.h"
#include "base/files.h"
#include "measure/cache.h"

namespace ff {
namespace {

namespace fs = std::filesystem;

const GeneratedCode kRunningSum = {.header = "", .source = R"(extern "C" {
  float* filter_create() { return new float(0); }
  void filter_destroy(float* sum) { delete sum; }
  void filter_reset(float* sum) { *sum = 0; }
  int filter_latency() { return 7; }
  void filter_process(float* sum, const float* in, float* out, unsigned long n) {
    while (n--) *out++ = *sum += *in++;
  }
})"};

TEST_SUITE("compiled") {
  TEST_CASE("a stream keeps its state between calls, until it is reset") {
    Stream stream{CompiledFilter(kRunningSum)};
    std::array<float, 2> in = {1, 2}, out = {};
    stream.process(in.data(), out.data(), 2);
    stream.process(in.data(), out.data(), 2);
    CHECK(out[1] == 6);
    stream.reset();
    stream.process(in.data(), out.data(), 2);
    CHECK(out[1] == 3);
    CHECK(stream.latency() == 7);
    CHECK_THROWS_WITH(Image(CompiledFilter(kRunningSum)),
                      "the compiled filter has no function filter_apply");
  }

  TEST_CASE("the cache is keyed by source and flags") {
    const fs::path library = compile_library(kRunningSum, {});
    CHECK(compile_library(kRunningSum, {}) == library);
    CHECK(compile_library(kRunningSum, {.flags = {"-O0"}}) != library);
    CHECK(compile_library({.header = "", .source = "int other;"}, {}) != library);
    CHECK(fs::status(library.parent_path()).permissions() == fs::perms::owner_all);
  }

  TEST_CASE("a missing compiler and a compile error are each one line") {
    CHECK_THROWS_WITH(compile_library(kRunningSum, {.command = {"no-such-c++"}}),
                      "no C++ compiler: cannot run \"no-such-c++\"; install g++, or set CXX");
    CHECK_THROWS_AS(compile_library({.header = "", .source = "#error broken\n"}, {}), Error);
  }
}

TEST_CASE("trimming removes the oldest files first, and spares fresh ones") {
  const fs::path folder = cache_folder() / "trim-test";
  fs::create_directory(folder);
  for (const int hours : {0, 1, 2}) {
    const fs::path file = folder / std::to_string(hours);
    write_file(file, "1234");
    fs::last_write_time(file, fs::file_time_type::clock::now() - std::chrono::hours(hours));
  }
  trim_cache(folder, 8);
  CHECK(fs::exists(folder / "1"));
  CHECK(!fs::exists(folder / "2"));
  trim_cache(folder, 0);
  CHECK(fs::exists(folder / "0"));
  CHECK(!fs::exists(folder / "1"));
  fs::remove_all(folder);
}

}  // namespace
}  // namespace ff
