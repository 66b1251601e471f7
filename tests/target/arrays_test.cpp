#include "target/read/arrays.h"

#include <doctest/doctest.h>

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "support/fault.h"
#include "target/read/file_taps.h"

namespace ff {
namespace {

template <class Value>
std::string bytes_of(const std::vector<Value>& values, bool big_endian = false) {
  std::string bytes;
  for (const Value value : values) {
    std::string one(sizeof value, '\0');
    std::memcpy(one.data(), &value, sizeof value);
    if (big_endian) std::ranges::reverse(one);
    bytes += one;
  }
  return bytes;
}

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
  CHECK(fault(npy("|u1", "(2, 2, 2)", "12345678")) == doctest::Contains("3 dimensions"));
}

TEST_CASE("raw floats are read by flag") {
  const std::string floats = bytes_of<float>({0.5, -1, 2, 0}), doubles = bytes_of<double>({0.1});
  CHECK(read_taps(floats, {.raw = "float32"}).channels[0].values ==
        std::vector{0.5, -1.0, 2.0, 0.0});
  CHECK(read_taps(doubles, {.raw = "float64"}).channels[0].values == std::vector{0.1});
  CHECK(read_taps(floats, {.raw = "float32", .width = 2}).dims == 2);
  CHECK(fault_of([&] { read_taps(floats); }) == doctest::Contains("--raw"));
  CHECK(fault_of([&] { read_raw(floats + "x", "float32", {}); }) == doctest::Contains("truncated"));
  CHECK(fault_of([&] { read_raw(floats, "float32", 3); }) == doctest::Contains("--width"));
}

}  // namespace
}  // namespace ff
