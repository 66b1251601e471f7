#include "target/code/list.h"

#include <algorithm>

#include "base/error.h"
#include "base/json.h"
#include "target/text/characters.h"
#include "target/text/clean.h"
#include "target/text/numbers.h"
#include "target/text/rows.h"

namespace ff {
namespace {

constexpr std::string_view kOpeners = "[{(", kClosers = "]})";
constexpr std::string_view kWordEnds = "[{(]}) \t\n,;\"\\";

bool starts_with_constant(std::string_view list) {
  list.remove_prefix(std::min(list.find_first_not_of("[{ \t\n"), list.size()));
  return take_constant(list).has_value();
}

// Whether numbers follow, as they do not in "time [s]" or "(2 taps)".
bool opens_values(std::string_view text, std::size_t at, bool as_released) {
  constexpr std::size_t kLookAhead = 4096;
  std::string_view rest = text.substr(at, kLookAhead);
  for (int word = 0; word < 2; ++word) {
    rest.remove_prefix(std::min(rest.find_first_not_of("[{( \t\n,;\""), rest.size()));
    const std::string_view first = rest.substr(0, rest.find_first_of(kWordEnds));
    if (first.starts_with("np.") || first.starts_with("array") || first.starts_with("...")) break;
    if (word == 1 && (first.empty() || text[at] != '(')) break;
    if (!parse_number(first)) {
      return !as_released && text[at] != '(' && starts_with_constant(text.substr(at, kLookAhead));
    }
    rest.remove_prefix(first.size());
  }
  return true;
}

// Whether the bracket starts a line, or follows "=", ":", a factor, or "(" as in array([...]).
bool may_open_list(std::string_view line, std::size_t at, bool as_released) {
  const std::size_t last = at == 0 ? npos : line.find_last_not_of(" \t", at - 1);
  if (last == npos || line[last] == '=' || line[last] == '(') return true;
  const std::string_view signs = as_released ? ":" : ":*!";
  return line[at] == '{' || (line[at] == '[' && signs.find(line[last]) != npos);
}

class ListReader {
 public:
  ListReader(std::string_view text, std::size_t start, const ListRules& rules,
             const ReadOptions& options)
      : text_(text),
        start_(start),
        at_(start),
        line_(1 + std::ranges::count(text.substr(0, start), '\n')),
        rules_(rules),
        options_(options) {}

  List read() {
    try {
      do {
        while (step()) {
        }
      } while (another_row_follows());
    } catch (const Error& error) {
      throw Error("line " + std::to_string(line_) + ": " + error.what());
    }
    return {arranged(), at_, has_commas_};
  }

 private:
  // Returns whether a bracket is still open.
  bool step() {
    if (at_ == text_.size()) throw Error("the file is truncated: a bracket is never closed");
    const char c = text_[at_];
    if (depth_ > 0 && (c == '(' || kWordEnds.find(c) == npos) && read_constant()) return true;
    if (kWordEnds.find(c) == npos) {
      read_word();
      return true;
    }
    ++at_;
    if (kOpeners.find(c) != npos) {
      rows_.end_row(line_);
      ++depth_;
      after_comma_ = false;
    } else if (kClosers.find(c) != npos) {
      rows_.end_row(line_);
      lines_.end_row(line_);
      --depth_;
      after_comma_ = false;
    } else if (c == ';') {
      rows_.end_row(line_);
      lines_.end_row(line_);
      after_comma_ = false;
    } else if (c == ',') {
      if (after_comma_) append_number("", rows_.values);
      after_comma_ = has_commas_ = true;
    } else if (c == '\n') {
      end_line();
    }
    return depth_ > 0;
  }

  void end_line() {
    const int before = lines_.count();
    if (!continued_) lines_.end_row(line_);
    if (lines_.count() > before && after_comma_) wraps_after_comma_ = true;
    continued_ = false;
    ++line_;
  }

  bool read_constant() {
    std::string_view rest = text_.substr(at_);
    const auto constant = options_.decimal == "comma" ? std::nullopt : take_constant(rest);
    if (!constant || (!rest.empty() && kWordEnds.find(rest[0], kOpeners.size()) == npos))
      return false;
    const std::string_view word(&text_[at_], rest.data());
    check_value_count(rows_.values.size() + 1);
    rows_.values.push_back(options_.as_released
                               ? constant->value
                               : stored_value(*constant, word, rules_.type, text_[start_] == '{'));
    at_ += word.size();
    end_value(word);
    return true;
  }

  void read_word() {
    std::size_t end = std::min(text_.find_first_of(kWordEnds, at_), text_.size());
    const bool comma_inside =
        end + 1 < text_.size() && text_[end] == ',' && is_digit(text_[end + 1]);
    if (comma_inside && options_.decimal == "comma") {
      end = std::min(text_.find_first_of(kWordEnds, end + 1), text_.size());
    }
    std::string_view word = text_.substr(at_, end - at_);
    at_ = end;
    // MATLAB continues a line with three dots. NumPy puts them after its first three values.
    const std::size_t next = text_.find_first_not_of(" \t", at_);
    if (word.ends_with("...") && next != npos && text_[next] == '\n' && depth_ == 1 &&
        rules_.is_assigned &&
        (rows_.values.size() != 3 || trimmed(text_).ends_with(';') || has_commas_)) {
      continued_ = true;
      word.remove_suffix(3);
      if (word.empty()) return;
    }
    append_number(word, rows_.values);
    end_value(word);
  }

  void end_value(std::string_view word) {
    lines_.values.push_back(rows_.values.back());
    after_comma_ = false;
    word_width_ = word.size();
    if (value_depth_ == 0) value_depth_ = depth_;
    if (depth_ != value_depth_) throw Error("the brackets are not nested evenly");
    if (depth_ > 2 && text_[start_] != '(') throw Error("the array has more than 2 dimensions");
  }

  // As when Python prints each row of a matrix on its own.
  bool another_row_follows() {
    const std::size_t next = text_.find_first_not_of(" \t\n,", at_);
    if (next == npos || text_[next] != text_[start_] || rules_.is_assigned) return false;
    line_ += std::count(&text_[at_], &text_[next], '\n');
    at_ = next;
    return true;
  }

  // NumPy breaks a line only where the next value would pass column 75.
  bool is_wrapped_by_numpy() const {
    constexpr std::size_t kLineWidth = 75;
    const std::size_t length = text_.find('\n', start_) - start_;
    return !rules_.is_assigned && !has_commas_ && length <= kLineWidth &&
           length + word_width_ + 3 >= kLineWidth;
  }

  Grid arranged() {
    if (value_depth_ > 1 || (rows_.count() > 1 && rows_.count() == lines_.count())) {
      return rows_.matrix();
    }
    // In MATLAB a line's end starts a row, like a semicolon; elsewhere it only wraps a list.
    if (rows_.count() > 1 || options_.dims == 2 || options_.column) return lines_.matrix();
    if (options_.dims == 1 || text_[start_] != '[' || wraps_after_comma_ || lines_.count() == 1 ||
        lines_.count() == int(rows_.values.size()) || is_wrapped_by_numpy()) {
      return rows_.list();
    }
    if (!rules_.is_assigned && lines_.looks_wrapped()) return rows_.list();
    if (rules_.is_assigned || lines_.is_ragged())
      return lines_.matrix("; --dims 1 reads all as one list");
    throw Error("the lines may be a kernel's rows or one wrapped list: give --dims 2 or --dims 1");
  }

  std::string_view text_;
  std::size_t start_, at_, line_, word_width_ = 0;
  const ListRules& rules_;
  const ReadOptions& options_;
  Rows rows_;   // as brackets and semicolons cut the values
  Rows lines_;  // as the ends of lines do too
  int depth_ = 0, value_depth_ = 0;
  bool after_comma_ = false, has_commas_ = false, wraps_after_comma_ = false;
  bool continued_ = false;
};

// Code has decimal points. "[0,25; 0,5]" could be either, and "[1,2,3]" or "[1, 2]" cannot.
void refuse_doubtful_commas(std::string_view list) {
  list = list.substr(1, list.find_first_of(kClosers) - 1);
  if (list.find_first_of(".[{") != npos) return;
  std::size_t words = 0, with_comma = 0;
  while (!list.empty()) {
    for (const std::string_view word : split_words(take_line(list), true)) {
      if (!parse_number(word)) return;
      ++words;
      with_comma += word.find(',') != npos ? 1 : 0;
    }
  }
  if (words > 1 && with_comma > 0) {
    throw Error(
        "the commas may be decimal or split values: give --decimal comma or --decimal point");
  }
}

}  // namespace

std::optional<std::size_t> list_start(std::string_view text, bool as_released) {
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view line = take_line(rest);
    const std::size_t offset = line.data() - text.data();
    constexpr int kMostTries = 8;
    std::size_t at = line.find_first_of(kOpeners);
    for (int tries = 0; tries < kMostTries && at != npos; ++tries) {
      if (may_open_list(line, at, as_released) && opens_values(text, offset + at, as_released))
        return offset + at;
      at = line.find_first_of(kOpeners, at + 1);
    }
    const std::string_view words = trimmed(line);
    if (parse_number(words.substr(0, words.find_first_of(kWordEnds))) &&
        std::ranges::all_of(split_words(line, false),
                            [](std::string_view word) { return parse_number(word).has_value(); })) {
      break;
    }
  }
  return {};
}

List read_list(std::string_view text, std::size_t start, const ListRules& rules,
               const ReadOptions& options) {
  if (!options.decimal) refuse_doubtful_commas(text.substr(start));
  return ListReader(text, start, rules, options).read();
}

}  // namespace ff
