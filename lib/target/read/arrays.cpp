#include "target/read/arrays.h"

#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>

#include "base/error.h"
#include "base/json.h"

namespace ff {
namespace {

double half_float(std::uint64_t bits) {
  const int exponent = int(bits >> 10 & 31), fraction = int(bits & 1023);
  const double magnitude = exponent == 31  ? (fraction == 0 ? INFINITY : NAN)
                           : exponent == 0 ? std::ldexp(fraction, -24)
                                           : std::ldexp(1024 + fraction, exponent - 25);
  return bits >> 15 != 0 ? -magnitude : magnitude;
}

// What follows 'key': in the header, which is a Python dictionary.
std::string_view header_value(std::string_view header, const std::string& key) {
  const std::size_t colon = header.find(':', header.find(key));
  const std::size_t start = header.find_first_not_of(": ", colon);
  if (start == std::string_view::npos) throw Error("the .npy header has no " + key);
  return header.substr(start);
}

std::optional<Element> element_type(std::string_view type) {
  for (const std::string_view known :
       {"f2", "f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "b1"}) {
    if (type.size() == 3 && type.ends_with(known)) {
      return Element{type[1], type[2] - '0', type[0] == '>'};
    }
  }
  return {};
}

Sizes array_shape(std::string_view value) {
  const std::size_t close = value.find(')');
  if (value.front() != '(' || close == std::string_view::npos) {
    throw Error("the .npy header has no shape");
  }
  Sizes sizes;
  for (std::size_t at = 1; (at = value.find_first_not_of(", L", at)) < close;) {
    const auto [end, fault] = std::from_chars(&value[at], &value[close], sizes.emplace_back());
    if (fault != std::errc()) throw Error("the .npy header has a broken shape");
    at = end - value.data();
  }
  return sizes.empty() ? Sizes{1} : sizes;
}

struct NpyParts {
  std::string_view type;
  Sizes shape;
  Layout layout = Layout::rows;
  std::string_view data;
};

NpyParts npy_parts(std::string_view bytes) {
  constexpr std::size_t kLengthAt = 8;
  if (bytes.size() < kLengthAt + 4) throw Error("the file is truncated");
  const Element length_field{'u', bytes[6] == 1 ? 2 : 4};
  const auto header_size = std::size_t(decode(&bytes[kLengthAt], length_field));
  bytes.remove_prefix(kLengthAt + length_field.size);
  if (bytes.size() < header_size) throw Error("the file is truncated");
  const std::string_view header = bytes.substr(0, header_size);
  const std::string_view type = header_value(header, "descr");
  return {
      type.substr(1, type.find(type.front(), 1) - 1), array_shape(header_value(header, "shape")),
      header_value(header, "fortran_order").starts_with("True") ? Layout::columns : Layout::rows,
      bytes.substr(header_size)};
}

}  // namespace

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

bool is_npy(std::string_view bytes) { return bytes.starts_with("\x93NUMPY"); }

Variable npy_variable(std::string_view start) {
  const NpyParts parts = npy_parts(start);
  if (element_type(parts.type)) return {"", parts.shape};
  if (parts.type.find_first_of("SU") == 1) return {"", {0}, "text"};
  return {"", parts.shape, parts.type.find('c') == 1 ? "complex" : "of another type"};
}

Grid read_npy(std::string_view bytes, const ReadOptions& options) {
  const NpyParts parts = npy_parts(bytes);
  const std::optional<Element> type = element_type(parts.type);
  if (!type) {
    throw Error("the .npy type " + in_quotes(parts.type.substr(0, 20)) +
                " is no real float or integer");
  }
  const Element element = *type;
  const Page page = chosen_page(parts.shape, parts.layout, options);
  const std::size_t size = value_count({value_count(parts.shape), std::size_t(element.size)});
  if (parts.data.size() < size) throw Error("the file is truncated");
  if (parts.data.size() > size) throw Error("the file goes on after its array");
  return page_values(page,
                     [&](std::size_t i) { return decode(&parts.data[i * element.size], element); });
}

}  // namespace ff
