// MATLAB's .fcf: for each filter, comments that describe it, then its coefficients under
// "Numerator:".
#include <algorithm>
#include <bit>

#include "base/json.h"
#include "target/named/fields.h"
#include "target/named/named.h"
#include "target/read/choice.h"
#include "target/text/clean.h"
#include "target/text/numbers.h"
#include "target/text/rows.h"

namespace ff {
namespace {

struct FcfPart {
  std::string_view description, heading, values;
};

// A part starts at each line, other than a comment, that ends in a colon.
std::vector<FcfPart> fcf_parts(std::string_view text) {
  std::vector<FcfPart> parts;
  const char* description = text.data();
  bool in_values = false;
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view line = trimmed(take_line(rest));
    if (line.starts_with('%')) {
      if (in_values) description = line.data();
      in_values = false;
    } else if (line.ends_with(':')) {
      parts.push_back({{description, line.data()}, line, rest.substr(0, 0)});
      in_values = true;
    } else if (in_values) {
      parts.back().values = {parts.back().values.data(), rest.data()};
    } else if (!line.empty() && !line.starts_with("Stage #") && !line.starts_with("---")) {
      fail_at(text, line,
              in_quotes(line.substr(0, 40)) + " is under no heading such as Numerator:");
    }
  }
  return parts;
}

// The first word of a field of the description, such as "% Arithmetic : fixed".
std::string_view described(const FcfPart& part, std::string_view name) {
  std::string_view value = after(part.description, name).value_or("");
  return take(value, ":") ? take_name(value) : "";
}

// Hexadecimal and binary are the bits of each value. Fixed-point ones stay integers.
std::vector<double> fcf_values(std::string_view text, const FcfPart& part, int radix,
                               const ReadOptions& options) {
  if (radix == 10) return rows_in(text, part.values, options).values;
  const std::string_view arithmetic = described(part, "Arithmetic"),
                         format = described(part, " Numerator");
  const bool is_fixed = arithmetic == "fixed";
  if (is_fixed && format.size() < 2)
    fail_at(text, part.heading, "no comment gives the numerator's word length");
  const int width = is_fixed ? count_at(text, format.substr(1)) : arithmetic == "single" ? 32 : 64;
  std::vector<double> values;
  for (const std::string_view word : listed_words(text, part.values)) {
    const auto bits = parse_digits(word, radix);
    if (!bits || int(std::bit_width(*bits)) > width || width > 64 ||
        word.size() != std::size_t(radix == 2 ? width : (width + 3) / 4)) {
      fail_at(text, word, in_quotes(word) + " is not a word of " + std::to_string(width) + " bits");
    }
    if (is_fixed) {
      values.push_back(format[0] == 'u' ? double(*bits) : twos_complement(*bits, width));
    } else {
      values.push_back(width == 64 ? std::bit_cast<double>(*bits)
                                   : std::bit_cast<float>(std::uint32_t(*bits)));
    }
  }
  return values;
}

}  // namespace

MaybeTaps read_fcf(std::string_view text, const ReadOptions& options) {
  const auto format = after(head_of(text), "% Coefficient Format:");
  if (!format &&
      !(after(head_of(text), "% Filter Structure") && after(head_of(text), "\nNumerator:")))
    return {};
  const int radix = mentions(format.value_or(""), "hex*")   ? 16
                    : mentions(format.value_or(""), "bin*") ? 2
                                                            : 10;
  std::vector<FcfPart> filters;
  for (const FcfPart& part : fcf_parts(text)) {
    if (part.heading == "Numerator:") {
      filters.push_back(part);
    } else if (part.heading != "Denominator:" ||
               fcf_values(text, part, radix, options) != std::vector{1.0}) {
      fail_at(text, part.heading,
              mentions(part.heading, "denominator sos")
                  ? kRecursionIsNoTaps
                  : "only a numerator holds taps: convert the filter to direct form");
    }
  }
  const FcfPart& part = filters[chosen_index(filters.size(), "filters", options)];
  std::vector<double> values = fcf_values(text, part, radix, options);
  if (const std::string_view length = described(part, "Filter Length"); !length.empty()) {
    check_stated_count(text, length, count_at(text, length), values.size());
  }
  return list_taps(std::move(values), options);
}

}  // namespace ff
