// miniDSP's list of "b0 = 0.25," and any other whose values each have a name and a number that
// counts up, such as "h[0] = 0.25;".
#include <algorithm>

#include "base/json.h"
#include "target/named/fields.h"
#include "target/named/named.h"
#include "target/text/characters.h"
#include "target/text/clean.h"
#include "target/text/numbers.h"

namespace ff {
namespace {

struct NumberedValue {
  std::string_view name, value;
  std::uint64_t number = 0;
};

std::optional<NumberedValue> take_numbered_value(std::string_view& text) {
  std::string_view rest = text;
  const std::string_view word = take_name(rest);
  NumberedValue found;
  found.name = word.substr(0, word.find_last_not_of(kDigits) + 1);
  std::string_view digits = word.substr(found.name.size());
  if (take(rest, "[") || take(rest, "(")) {
    found.name = word;
    digits = take_name(rest);
    if (!take(rest, "]") && !take(rest, ")")) return {};
  }
  const auto number = parse_digits(digits, 10);
  if (!number || found.name.empty() || !is_letter(found.name[0])) return {};
  found.number = *number;
  const std::string_view sign = rest.substr(0, rest.find_first_not_of("=:,; \t"));
  if (sign.empty()) return {};
  rest.remove_prefix(sign.size());
  // A comma inside the value is decimal, since a name follows one that separates.
  std::size_t end = std::min(rest.find_first_of(",; \t\n"), rest.size());
  if (sign.find(',') == npos && end + 1 < rest.size() && rest[end] == ',' &&
      is_digit(rest[end + 1])) {
    end = std::min(rest.find_first_of(",; \t\n", end + 1), rest.size());
  }
  if (end == 0) return {};
  found.value = rest.substr(0, end);
  text = rest.substr(std::min(rest.find_first_not_of(",; \t\n", end), rest.size()));
  return found;
}

// After any lines that have no number but a declared size.
std::optional<std::string_view> numbered_values_in(std::string_view text) {
  for (std::string_view head = head_of(text); take(head, "") && !head.empty();) {
    std::string_view rest = head;
    const auto first = take_numbered_value(rest), second = take_numbered_value(rest);
    if (first && second && parse_number(first->value))
      return text.substr(head.data() - text.data());
    const std::string_view line = take_line(head);
    if (std::ranges::any_of(split_words(line, false), is_number) || first) break;
  }
  return {};
}

}  // namespace

MaybeTaps read_minidsp(std::string_view source, const ReadOptions& options) {
  const std::string text = without_comments(source);
  auto rest = numbered_values_in(text);
  if (!rest) return {};
  std::vector<double> values;
  std::optional<NumberedValue> first;
  while (!rest->empty()) {
    const std::string_view place = *rest;
    const auto entry = take_numbered_value(*rest);
    if (!first) first = entry;
    if (entry && entry->name == "a" && first->name == "b") fail_at(text, place, kRecursionIsNoTaps);
    const std::uint64_t number = (first->number == 1 ? 1 : 0) + values.size();
    if (!entry || entry->name != first->name || entry->number != number) {
      fail_at(text, place,
              "value " + std::to_string(number) + " of " + in_quotes(first->name) +
                  " should come here");
    }
    check_value_count(values.size() + 1);
    values.push_back(number_at(text, entry->value, options));
  }
  return list_taps(std::move(values), options);
}

}  // namespace ff
