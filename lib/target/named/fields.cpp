#include "target/named/fields.h"

#include <algorithm>

#include "base/error.h"
#include "base/json.h"
#include "base/limits.h"
#include "target/text/characters.h"
#include "target/text/clean.h"
#include "target/text/numbers.h"

namespace ff {

std::string_view head_of(std::string_view text) { return text.substr(0, 1 << 16); }

std::optional<std::string_view> after(std::string_view text, std::string_view label) {
  const std::size_t at = text.find(label);
  if (at == npos) return {};
  text.remove_prefix(at + label.size());
  return trimmed(take_line(text));
}

std::vector<std::string_view> listed_words(std::string_view text, std::string_view part) {
  std::vector<std::string_view> words;
  while (take(part, "") && !part.empty()) {
    words.push_back(part.substr(0, part.find_first_of(", \t\n")));
    if (words.back().empty()) fail_at(text, part, "a value is missing between two separators");
    check_value_count(words.size());
    part.remove_prefix(words.back().size());
    take(part, ",");
  }
  return words;
}

std::vector<double> listed_numbers(std::string_view text, std::string_view part) {
  std::vector<double> values;
  for (const auto word : listed_words(text, part)) values.push_back(number_at(text, word, {}));
  return values;
}

int count_at(std::string_view text, std::string_view word) {
  const double count = parse_number(word).value_or(-1);
  if (!(count >= 0 && count <= limits::kKernelArea && is_whole(count))) {
    fail_at(text, word,
            in_quotes(word) + " is not a count from 0 to " + std::to_string(limits::kKernelArea));
  }
  return int(count);
}

void check_stated_count(std::string_view text, std::string_view stated, std::size_t expected,
                        std::size_t found) {
  if (expected == found) return;
  fail_at(text, stated,
          "the header calls for " + std::to_string(expected) + " values, but there are " +
              std::to_string(found) + (found < expected ? ": the file may be truncated" : ""));
}

FileTaps list_taps(std::vector<double> values, const ReadOptions& options) {
  const int size = int(values.size());
  return matrix_taps({1, size, std::move(values)}, options);
}

}  // namespace ff
