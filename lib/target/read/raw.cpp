#include "target/read/raw.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "base/error.h"
#include "target/read/arrays.h"

namespace ff {
namespace {

constexpr std::pair<std::string_view, Element> kRawTypes[] = {
    {"float32", {'f', 4}}, {"float64", {'f', 8}}, {"int16", {'i', 2}},
    {"int24", {'i', 3}},   {"int32", {'i', 4}},
};

// Each 8 bytes as two float32. Of a true float64, the high half is then a smooth function of its
// size (1e-6 gives 0.27, and 1000 gives 4.5), and the low half has a random exponent. Of true
// float32, the halves are neighbours and so of one scale.
struct Halves {
  std::size_t pairs = 0;
  std::size_t far_apart = 0;  // pairs whose low half is not zero, and unlike the high one
  std::size_t long_lows = 0;  // low halves that a float32 widened to float64 cannot have
  float least_high = INFINITY, most_high = 0, most_low = 0;
  std::vector<float> distinct_lows;  // the first few of the long ones
};

constexpr std::size_t kEnoughDistinct = 16;

float magnitude_at(std::string_view bytes, std::size_t at) {
  const auto value = float(decode(&bytes[at], {'f', 4}));
  return std::isnan(value) ? INFINITY : std::abs(value);
}

void note_distinct(std::vector<float>& seen, float value) {
  if (seen.size() < kEnoughDistinct && std::ranges::count(seen, value) == 0) seen.push_back(value);
}

Halves halves_of(std::string_view bytes) {
  Halves seen;
  for (std::size_t at = 0; at + 8 <= bytes.size(); at += 8) {
    const float low = magnitude_at(bytes, at), high = magnitude_at(bytes, at + 4);
    if (low == 0 && high == 0) continue;
    ++seen.pairs;
    seen.least_high = std::min(seen.least_high, high);
    seen.most_high = std::max(seen.most_high, high);
    seen.most_low = std::max(seen.most_low, low);
    if (low != 0 && (low > 0x1p20F * high || low < 0x1p-20F * high)) ++seen.far_apart;
    if (std::bit_cast<std::uint32_t>(low) << 3 == 0) continue;
    ++seen.long_lows;
    note_distinct(seen.distinct_lows, low);
  }
  return seen;
}

bool looks_like_float64(std::string_view bytes) {
  const Halves seen = halves_of(bytes);
  if (bytes.size() % 8 != 0 || !(seen.most_high > 0.1F && seen.most_high < 32)) return false;
  if (seen.most_low > 0x1p16F * seen.most_high) return true;
  const bool only_short = seen.long_lows == 0 && seen.pairs >= 3 && seen.least_high > 1;
  return only_short ||
         (seen.least_high > 0.25F && seen.pairs >= 3 && 2 * seen.far_apart > seen.pairs);
}

bool looks_like_float32_pairs(std::string_view bytes) {
  const Halves seen = halves_of(bytes);
  const std::size_t distinct = seen.distinct_lows.size();
  if (distinct == 0 || seen.most_low > 256 * seen.most_high) return false;
  // A few low halves may all be tame by chance, so it takes another sign: they are close to the
  // high ones, or the largest float64 would be below 1e-4.
  const bool is_faint = seen.most_high < 0.6F;
  return distinct >= (seen.far_apart == 0 ? (is_faint ? 1 : 4) : is_faint ? 5 : kEnoughDistinct);
}

// Integers near zero, which every filter has, are tiny or NaN as floats.
bool looks_like_float32(std::string_view bytes) {
  if (bytes.size() % 4 != 0) return false;
  std::vector<float> distinct;
  std::size_t tiny = 0;
  for (std::size_t at = 0; at < bytes.size(); at += 4) {
    const float value = magnitude_at(bytes, at);
    if (value > 1e5F) return false;
    if (value > 1e-9F) note_distinct(distinct, value);
    tiny += value > 0 && value < 1e-25F ? 1 : 0;
  }
  return distinct.size() >= 4 && 8 * tiny < bytes.size() / 4;
}

void refuse_other_type(std::string_view bytes, const std::string& type) {
  constexpr std::size_t kTooShortToTell = 8;
  if (bytes.size() > kTooShortToTell &&
      bytes.find_first_not_of("0123456789+-.,;eE \t\r\n") == std::string_view::npos) {
    throw Error("the file is text: leave out --raw");
  }
  const bool is_integer = type.starts_with("int");
  const char* likely = nullptr;
  if (type == "float64" ? looks_like_float32_pairs(bytes)
                        : is_integer && looks_like_float32(bytes)) {
    likely = "float32";
  } else if (type == "float32" && looks_like_float64(bytes)) {
    likely = "float64";
  }
  if (likely != nullptr) {
    throw Error("as " + type + " the values are no filter, but as " + likely +
                " they are: give --raw " + likely);
  }
}

}  // namespace

Grid read_raw(std::string_view bytes, const ReadOptions& options) {
  using std::to_string;
  const std::string type = options.raw.value_or("");
  const auto* known =
      std::ranges::find(kRawTypes, type, &std::pair<std::string_view, Element>::first);
  if (known == std::end(kRawTypes)) throw Error("--raw is float32, float64, int16, int24 or int32");
  const Element element = known->second;
  const std::size_t count = bytes.size() / element.size;
  if (bytes.size() % element.size != 0) {
    throw Error("the file is truncated, or not " + type + ": it has " + to_string(bytes.size()) +
                " bytes");
  }
  check_value_count(count);
  if (!options.as_released) refuse_other_type(bytes, type);
  const int row = options.width.value_or(int(count));
  if (row < 1 || count % row != 0) {
    throw Error(to_string(count) + " values do not fill rows of --width " + to_string(row));
  }
  const double scale = element.kind == 'i' ? std::ldexp(1.0, 1 - 8 * element.size) : 1;
  return page_values({row, int(count / row), 0, 1, std::size_t(row)}, [&](std::size_t i) {
    return scale * decode(&bytes[i * element.size], element);
  });
}

}  // namespace ff
