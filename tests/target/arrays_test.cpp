#include "target/read/arrays.h"

#include <doctest/doctest.h>

#include <cmath>
#include <cstdint>
#include <numbers>
#include <random>

#include "support/fault.h"
#include "target/reading.h"

namespace ff {
namespace {

std::string npy(const std::string& type, const std::string& shape, const std::string& data,
                const std::string& fortran = "False") {
  const std::string header =
      "{'descr': '" + type + "', 'fortran_order': " + fortran + ", 'shape': " + shape + ", }\n";
  return std::string("\x93NUMPY\1\0", 8) + char(header.size()) + '\0' + header + data;
}

template <class Value>
void check_type(const std::string& type, const std::vector<Value>& values) {
  CAPTURE(type);
  const std::vector<double> expected(values.begin(), values.end());
  CHECK(read_npy(npy("<" + type, "(2,)", bytes_of(values))).values == expected);
  CHECK(read_npy(npy(">" + type, "(2,)", bytes_of(values, true))).values == expected);
}

TEST_CASE(".npy is read in every real type and either byte order") {
  check_type<float>("f4", {0.1F, -3});
  check_type<double>("f8", {0.1, -3e200});
  check_type<std::int8_t>("i1", {-128, 127});
  check_type<std::int16_t>("i2", {-300, 2});
  check_type<std::int32_t>("i4", {-70000, 2});
  check_type<std::int64_t>("i8", {-5'000'000'000, 2});
  check_type<std::uint8_t>("u1", {255, 2});
  check_type<std::uint16_t>("u2", {65535, 2});
  check_type<std::uint32_t>("u4", {4'000'000'000, 2});
  check_type<std::uint64_t>("u8", {1ULL << 63, 2});
  check_type<std::uint8_t>("b1", {1, 0});
  CHECK(read_npy(npy("<f2", "(3,)", bytes_of<std::uint16_t>({0x3C00, 0xC100, 1}))).values ==
        std::vector<double>{1, -2.5, 0x1p-24});
}

TEST_CASE("the shape and order of .npy decide the dimensions") {
  const std::string six = bytes_of<float>({1, 2, 3, 4, 5, 6});
  const FileTaps fortran = read_taps(npy("<f4", "(2, 3)", six, "True"));
  CHECK(fortran.dims == 2);
  CHECK(fortran.channels[0].width == 3);
  CHECK(fortran.channels[0].values == std::vector<double>{1, 3, 5, 2, 4, 6});
  CHECK(read_taps(npy("<f4", "(6, 1)", six)).dims == 1);
  CHECK(read_taps(npy("<f4", "(6, 1)", six), {.dims = 2}).channels[0].height == 6);
  CHECK(read_taps(npy("<f4", "(1, 3, 2)", six)).channels[0].width == 2);
  CHECK(read_taps(npy("<f4", "(3, 2)", six), {.column = 1}).channels[0].values ==
        std::vector<double>{2, 4, 6});
}

TEST_CASE("a broken .npy is refused before its size is allocated") {
  const auto fault = [](const std::string& bytes) { return fault_of([&] { read_npy(bytes); }); };
  const std::string whole = npy("<f4", "(2,)", bytes_of<float>({1, 2}));
  for (std::size_t size = 6; size < whole.size(); ++size) {
    CHECK(fault(whole.substr(0, size)) == "the file is truncated");
  }
  CHECK(fault(whole + "x") == doctest::Contains("goes on"));
  CHECK(fault(npy("<f8", "(100000, 100000)", "")) == doctest::Contains("more than"));
  CHECK(fault(npy("<c8", "(1,)", "12345678")) == doctest::Contains("no real"));
  CHECK(fault(npy("|u1", "(2, 2, 2, 2)", "")) == doctest::Contains("too many dimensions"));
}

TEST_CASE("the first axis of three counts pages, in either order") {
  const std::string twelve = bytes_of<std::uint8_t>({0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11});
  const std::string stack = npy("|u1", "(2, 2, 3)", twelve);
  check_advice(stack, {}, "--index", {.index = 1}, {3, 2, {6, 7, 8, 9, 10, 11}});
  check_advice(stack, {.index = 2}, "from 0 to 1", {.index = 0}, {3, 2, {0, 1, 2, 3, 4, 5}});
  check_reads(npy("|u1", "(2, 2, 3)", twelve, "True"), {3, 2, {1, 5, 9, 3, 7, 11}}, {.index = 1});
  const std::string flat = npy("|u1", "(2, 2)", twelve.substr(0, 4));
  check_advice(flat, {.index = 0}, "leave out --index", {}, {2, 2, {0, 1, 2, 3}});
  check_advice(flat, {.raw = "int16"}, "leave out --raw", {}, {2, 2, {0, 1, 2, 3}});
  check_advice(flat, {.dims = 1}, "--column", {.dims = 1, .column = 1}, {2, 1, {1, 3}});
  check_advice(flat, {.column = 2}, "from 0 to 1", {.column = 1}, {2, 1, {1, 3}});
  for (const auto& [options, advice] : std::vector<std::pair<ReadOptions, const char*>>{
           {{.skip = 1}, "leave out --skip"},
           {{.decimal = "comma"}, "leave out --decimal"},
           {{.width = 2}, "leave out --width"},
           {{.variable = "h"}, "leave out --variable"},
           {{.emitter = 0}, "leave out --emitter"},
           {{.azimuth = 0}, "leave out --azimuth"},
           {{.elevation = 0}, "leave out --elevation"},
       }) {
    check_advice(flat, options, advice, {}, {2, 2, {0, 1, 2, 3}});
  }
}

TEST_CASE("raw floats are read by flag") {
  const std::string floats = bytes_of<float>({0.5, -1, 2, 0}), doubles = bytes_of<double>({0.1});
  CHECK(read_taps(floats, {.raw = "float32"}).channels[0].values ==
        std::vector{0.5, -1.0, 2.0, 0.0});
  CHECK(read_taps(doubles, {.raw = "float64"}).channels[0].values == std::vector{0.1});
  CHECK(read_taps(floats, {.raw = "float32", .width = 2}).dims == 2);
  check_advice(floats, {}, "--raw float32", {.raw = "float32"}, {4, 1, {0.5, -1, 2, 0}});
  check_advice(floats, {.raw = "float32", .width = 3}, "--width", {.raw = "float32", .width = 2},
               {2, 2, {0.5, -1, 2, 0}});
  check_advice("0.25 0.5 0.25\n", {.raw = "int16"}, "leave out --raw", {}, {3, 1, {.25, .5, .25}});
  check_refused(floats + "x", "truncated", {.raw = "float32"});
}

TEST_CASE("raw integers are fractions of full scale") {
  check_reads(bytes_of<std::int16_t>({-32768, 8192}), {2, 1, {-1, 0.25}}, {.raw = "int16"});
  check_reads(std::string("\0\0\xC0\1\0\0", 6), {2, 1, {-0.5, 0x1p-23}}, {.raw = "int24"});
  check_reads(bytes_of<std::int32_t>({1 << 30, -1}), {2, 1, {0.5, -0x1p-31}}, {.raw = "int32"});
}

// Windowed low-passes, of which some are half-band, and decaying noise.
std::vector<double> usual_filter(std::mt19937& random) {
  const int size = 16 + 2 * int(random() % 100), kind = int(random() % 3);
  const double cutoff = kind == 0 ? 0.5 : 0.02 + 0.8 * std::generate_canonical<double, 53>(random);
  std::vector<double> taps(size);
  for (int i = 0; i < size; ++i) {
    const double x = std::numbers::pi * (i - size / 2.0),
                 window = 0.54 + 0.46 * std::cos(2 * x / size);
    taps[i] = kind == 2
                  ? (std::generate_canonical<double, 53>(random) - 0.5) * std::exp(-5.0 * i / size)
                  : window * (x == 0 ? cutoff : std::sin(cutoff * x) / x);
  }
  return taps;
}

TEST_CASE("raw floats are read as their own type, and refused as another with the right one") {
  std::mt19937 random(1);
  for (int round = 0; round < 100; ++round) {
    const std::vector<double> taps = usual_filter(random);
    const std::vector<float> narrow(taps.begin(), taps.end());
    const Grid widened{int(taps.size()), 1, {narrow.begin(), narrow.end()}};
    for (const Grid& wide : {widened, Grid{widened.width, 1, taps}}) {
      check_advice(bytes_of(wide.values), {.raw = "float32"}, "--raw float64", {.raw = "float64"},
                   wide);
    }
    check_advice(bytes_of(narrow), {.raw = "int32"}, "--raw float32", {.raw = "float32"}, widened);
    check_advice(bytes_of(narrow), {.raw = "float64"}, "--raw float32", {.raw = "float32"},
                 widened);
    std::vector<std::int16_t> integers(taps.size());
    std::ranges::transform(taps, integers.begin(),
                           [](double tap) { return std::int16_t(tap * 32767); });
    CHECK(read_taps(bytes_of(integers), {.raw = "int16"}).channels[0].width == widened.width);
  }
  for (int size = 1; size < 200; ++size) {
    const std::vector<double> box(size, 1.0 / size);
    check_reads(bytes_of(box), {size, 1, box}, {.raw = "float64"});
    const std::vector<float> narrow(box.begin(), box.end());
    check_reads(bytes_of(narrow), {size, 1, {narrow.begin(), narrow.end()}}, {.raw = "float32"});
  }
}

}  // namespace
}  // namespace ff
