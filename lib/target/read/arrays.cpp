#include "target/read/arrays.h"

#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>

#include "base/error.h"
#include "base/json.h"
#include "base/limits.h"

namespace ff {
namespace {

using std::to_string;

struct Element {
  char kind = 'f';  // as NumPy has it: f, i, u or b
  int size = 8;
  bool big_endian = false;
};

double half_float(std::uint64_t bits) {
  const int exponent = int(bits >> 10 & 31), fraction = int(bits & 1023);
  const double magnitude = exponent == 31  ? (fraction == 0 ? INFINITY : NAN)
                           : exponent == 0 ? std::ldexp(fraction, -24)
                                           : std::ldexp(1024 + fraction, exponent - 25);
  return bits >> 15 != 0 ? -magnitude : magnitude;
}

double decode(const char* bytes, Element element) {
  std::uint64_t bits = 0;
  for (int i = 0; i < element.size; ++i) {
    bits = bits << 8 | std::uint8_t(bytes[element.big_endian ? i : element.size - 1 - i]);
  }
  const int unused = 64 - 8 * element.size;
  if (element.kind == 'i') return double(std::int64_t(bits << unused) >> unused);
  if (element.kind != 'f') return double(bits);
  if (element.size == 2) return half_float(bits);
  if (element.size == 4) return std::bit_cast<float>(std::uint32_t(bits));
  return std::bit_cast<double>(bits);
}

void check_count(std::size_t count) {
  if (count > limits::kKernelArea) {
    throw Error("more than " + to_string(limits::kKernelArea) + " values");
  }
}

Grid decode_all(std::string_view data, Element element, int width, int height, bool by_columns) {
  Grid grid{width, height, std::vector<double>(std::size_t(width) * height)};
  for (std::size_t i = 0; i < grid.values.size(); ++i) {
    double& value = by_columns ? grid.at(int(i / height), int(i % height)) : grid.values[i];
    value = decode(&data[i * element.size], element);
  }
  return grid;
}

// What follows 'key': in the header, which is a Python dictionary.
std::string_view header_value(std::string_view header, const std::string& key) {
  const std::size_t colon = header.find(':', header.find(key));
  const std::size_t start = header.find_first_not_of(": ", colon);
  if (start == std::string_view::npos) throw Error("the .npy header has no " + key);
  return header.substr(start);
}

Element element_type(std::string_view value) {
  const std::string_view type = value.substr(1, value.find(value.front(), 1) - 1);
  for (const std::string_view known :
       {"f2", "f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "b1"}) {
    if (type.size() == 3 && type.ends_with(known)) return {type[1], type[2] - '0', type[0] == '>'};
  }
  throw Error("the .npy type " + in_quotes(type.substr(0, 20)) + " is no real float or integer");
}

std::vector<int> array_shape(std::string_view value) {
  const std::size_t close = value.find(')');
  if (value.front() != '(' || close == std::string_view::npos) {
    throw Error("the .npy header has no shape");
  }
  std::vector<int> sizes;
  std::size_t count = 1;
  for (std::size_t at = 1; (at = value.find_first_not_of(", L", at)) < close;) {
    std::size_t size = 0;
    const auto [end, fault] = std::from_chars(&value[at], &value[close], size);
    if (fault != std::errc()) throw Error("the .npy header has a broken shape");
    check_count(size);
    check_count(count *= size);
    sizes.push_back(int(size));
    at = end - value.data();
  }
  if (sizes.size() > 2) std::erase(sizes, 1);
  if (sizes.size() > 2) throw Error("the array has " + to_string(sizes.size()) + " dimensions");
  sizes.insert(sizes.begin(), 2 - sizes.size(), 1);
  return sizes;
}

}  // namespace

bool is_npy(std::string_view bytes) { return bytes.starts_with("\x93NUMPY"); }

Grid read_npy(std::string_view bytes) {
  constexpr std::size_t kLengthAt = 8;
  const auto need = [&](std::size_t size) {
    if (bytes.size() < size) throw Error("the file is truncated");
  };
  need(kLengthAt + 4);
  const Element length_field{'u', bytes[6] == 1 ? 2 : 4};
  const auto header_size = std::size_t(decode(&bytes[kLengthAt], length_field));
  bytes.remove_prefix(kLengthAt + length_field.size);
  need(header_size);
  const std::string_view header = bytes.substr(0, header_size);
  bytes.remove_prefix(header_size);

  const Element element = element_type(header_value(header, "descr"));
  const std::vector<int> shape = array_shape(header_value(header, "shape"));
  const std::size_t size = std::size_t(shape[0]) * shape[1] * element.size;
  need(size);
  if (bytes.size() > size) throw Error("the file goes on after its array");
  return decode_all(bytes, element, shape[1], shape[0],
                    header_value(header, "fortran_order").starts_with("True"));
}

Grid read_raw(std::string_view bytes, const std::string& type, std::optional<int> width) {
  if (type != "float32" && type != "float64") throw Error("--raw is float32 or float64");
  const Element element{'f', type == "float32" ? 4 : 8};
  const std::size_t count = bytes.size() / element.size;
  if (bytes.size() % element.size != 0) {
    throw Error("the file is truncated, or not " + type + ": it has " + to_string(bytes.size()) +
                " bytes");
  }
  check_count(count);
  const int row = width.value_or(int(count));
  if (row < 1 || count % row != 0) {
    throw Error(to_string(count) + " values do not fill rows of --width " + to_string(row));
  }
  return decode_all(bytes, element, row, int(count / row), false);
}

}  // namespace ff
