#include "target/text/clean.h"

#include <iconv.h>

#include <algorithm>
#include <cstdint>

#include "base/error.h"
#include "base/json.h"
#include "target/text/characters.h"

namespace ff {
namespace {

using namespace std::string_view_literals;

[[noreturn]] void fail_as_binary() {
  throw Error(
      "this is neither text nor a known format; for bare samples give --raw float32, float64, "
      "int16, int24 or int32");
}

// By the byte-order mark, or by where the zeros of two ASCII characters lie.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (bytes.size() < 4) return nullptr;
  if (bytes[0] > 0 && bytes[1] == 0 && bytes[2] > 0 && bytes[3] == 0) return "UTF-16LE";
  if (bytes[0] == 0 && bytes[1] > 0 && bytes[2] == 0 && bytes[3] > 0) return "UTF-16BE";
  return nullptr;
}

std::string to_utf8(std::string_view bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw Error(std::string("this system cannot convert ") + encoding);
  }
  std::string text(bytes.size() / 2 * 3, '\0');
  char* in = const_cast<char*>(bytes.data());
  char* out = text.data();
  std::size_t in_left = bytes.size(), out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left == 1) throw Error("the file is truncated");
  if (in_left != 0) fail_as_binary();
  text.resize(text.size() - out_left);
  return text;
}

constexpr std::pair<std::string_view, std::string_view> kPlainForms[] = {
    {"\r\n", "\n"},    {"\r", "\n"},    {"\f", " "},      {"\v", " "},     {"\x1A", ""},
    {"\uFEFF", ""},    {"\u200B", ""},  {"\u200E", ""},   {"\u200F", ""},  {"\u2212", "-"},
    {"\u2013", "-"},   {"\u2010", "-"}, {"\u2011", "-"},  {"\uFF0D", "-"}, {"\u2026", "..."},
    {"\u22EE", "..."}, {"\u3000", " "}, {"\uFF0C", ", "}, {"\u066B", "."}, {"\u201C", "\""},
    {"\u201D", "\""},  {"\u00A0", " "}, {"\u202F", " "},  {"\u2009", " "},
};

// Whether a typographic space stands as in 1 234, where it must not split the number.
bool groups_digits(std::string_view before, std::string_view after) {
  return !before.empty() && is_digit(before.back()) &&
         std::min(after.find_first_not_of("0123456789"), after.size()) == 3;
}

// They start like comments, but stand for a value that is missing.
void refuse_spreadsheet_error(std::string_view text, std::size_t at) {
  for (const std::string_view fault : {"#N/A", "#DIV/0", "#NUM!", "#REF!", "#VALUE!", "#NAME?"}) {
    if (!text.substr(at).starts_with(fault)) continue;
    throw Error(line_at(text, at) + ": " + in_quotes(fault) + " is not a number");
  }
}

// Where the comment that starts at `at` ends; `at` itself if none does.
std::size_t comment_end(std::string_view text, std::size_t at) {
  const std::string_view rest = text.substr(at);
  if (rest.starts_with("/*")) {
    const std::size_t close = text.find("*/", at + 2);
    if (close == npos) throw Error(line_at(text, at) + ": the comment is never closed");
    return close + 2;
  }
  if (rest[0] == '#') refuse_spreadsheet_error(text, at);
  // Not the sign in 50%, nor that in 1.#INF.
  const bool after_number = at > 0 && (is_digit(text[at - 1]) || text[at - 1] == '.');
  if (rest.starts_with("//") || (rest.starts_with("```") && (at == 0 || text[at - 1] == '\n')) ||
      ((rest[0] == '#' || rest[0] == '%') && !after_number)) {
    return std::min(text.find('\n', at), text.size());
  }
  return at;
}

}  // namespace

std::string plain_text(std::string_view bytes) {
  if (bytes.starts_with("\x1F\x8B\x08"))
    throw Error("the file is packed with gzip: unpack it first");
  std::string converted;
  if (const char* encoding = wide_encoding(bytes)) bytes = converted = to_utf8(bytes, encoding);
  std::string text;
  text.reserve(bytes.size());
  while (!bytes.empty()) {
    const auto c = std::uint8_t(bytes.front());
    const bool is_plain = (c >= ' ' && c < 128) || c == '\n' || c == '\t';
    const auto* form =
        is_plain ? std::end(kPlainForms) : std::ranges::find_if(kPlainForms, [&](const auto& pair) {
          return bytes.starts_with(pair.first);
        });
    if (form == std::end(kPlainForms)) {
      if (!is_plain && c < ' ') fail_as_binary();
      text += char(c);
      bytes.remove_prefix(1);
    } else {
      bytes.remove_prefix(form->first.size());
      text += form->second == " " && groups_digits(text, bytes) ? form->first : form->second;
    }
  }
  return text;
}

void blank(std::string& text, std::string_view part) {
  char* const first = text.data() + (part.data() - text.data());
  std::replace_if(
      first, first + part.size(), [](char c) { return c != '\n'; }, ' ');
}

void blank_first_lines(std::string& text, int count) {
  std::string_view rest = text;
  for (int line = 0; line < count && !rest.empty(); ++line) take_line(rest);
  blank(text, {text.data(), rest.data()});
}

std::string without_comments(std::string_view source) {
  std::string text(source);
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '#' || text[at] == '%' || text[at] == '/' || text[at] == '`')
      blank(text, {&text[at], &text[comment_end(text, at)]});
  }
  return text;
}

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t\n"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t\n") + 1);
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

std::string_view take_name(std::string_view& text) {
  take(text, "");
  const std::string_view name(text.begin(), std::ranges::find_if_not(text, is_in_name));
  text.remove_prefix(name.size());
  return name;
}

bool take(std::string_view& text, std::string_view start) {
  const std::size_t first = std::min(text.find_first_not_of(kSpaces), text.size());
  if (!text.substr(first).starts_with(start)) return false;
  text.remove_prefix(first + start.size());
  return true;
}

std::string lowered(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = to_lower(c);
  return lower;
}

bool is_among(std::string_view word, std::string_view list) {
  while (!list.empty()) {
    const std::string_view known = list.substr(0, list.find(' '));
    if (known.ends_with('*') ? word.starts_with(known.substr(0, known.size() - 1))
                             : word == known) {
      return true;
    }
    list.remove_prefix(std::min(known.size() + 1, list.size()));
  }
  return false;
}

bool mentions(std::string_view text, std::string_view list) {
  for (auto first = text.begin(); first != text.end();) {
    const auto end = std::find_if_not(first, text.end(), is_letter);
    if (first != end && is_among(lowered({first, end}), list)) return true;
    first = std::find_if(end, text.end(), is_letter);
  }
  return false;
}

void fail_at(std::string_view text, std::string_view part, const std::string& cause) {
  throw Error(line_at(text, part.data() - text.data()) + ": " + cause);
}

std::string line_at(std::string_view text, std::size_t offset) {
  return "line " + std::to_string(1 + std::ranges::count(text.substr(0, offset), '\n'));
}

}  // namespace ff
