#include "target/code/declaration.h"

#include <algorithm>

#include "target/text/characters.h"
#include "target/text/clean.h"

namespace ff {
namespace {

// A line goes on to the next if it ends in an operator, or if the next starts with a brace or "=".
std::string_view statement_before(std::string_view text, std::size_t list) {
  constexpr std::size_t kLongest = 4096;
  const std::size_t limit = list - std::min(list, kLongest);
  std::size_t first = list;
  for (; first > limit && text[first - 1] != ';' && text[first - 1] != '}'; --first) {
    if (text[first - 1] != '\n') continue;
    const std::string_view above = trimmed(text.substr(limit, first - limit));
    const std::string_view below = trimmed(text.substr(first, list + 1 - first));
    const bool is_open = !above.empty() && std::string_view("=*(\\").find(above.back()) != npos;
    if (!is_open && !above.ends_with("...") && !below.starts_with('{') && !below.starts_with('='))
      break;
  }
  return trimmed(text.substr(first, list - first));
}

// Not one of the two in a name such as std::array.
std::size_t find_lone_colon(std::string_view text) {
  std::size_t at = text.find(':');
  while (at != npos && text.substr(at).starts_with("::")) at = text.find(':', at + 2);
  return at;
}

}  // namespace

Declaration declaration_before(std::string_view text, std::size_t list) {
  const std::string_view statement = statement_before(text, list);
  std::size_t sign = statement.rfind('=');
  Declaration found{.has_equals_sign = sign != npos};
  if (sign == npos && text[list] != '{') {
    sign = statement.rfind(':');
    if (sign == npos) return {.lead = statement};
  }
  std::string_view left = trimmed(statement.substr(0, sign));
  if (sign != npos) found.lead = trimmed(statement.substr(sign + 1));
  left = left.substr(0, std::min(find_lone_colon(left), left.find("__attribute__", 1)));
  // Java and C# have the brackets before the name. A macro such as PROGMEM may follow them in C.
  const std::size_t open = left.find('['), close = left.rfind(']');
  if (open != npos && close != npos && open < close &&
      left.find_first_of("abcdefghijklmnopqrstuvwxyz", close) == npos) {
    found.sizes = left.substr(open, close + 1 - open);
    left = left.substr(0, open);
  }
  left = trimmed(left);
  const auto is_in_path = [](char c) { return is_in_name(c) || c == '.'; };
  const auto first = std::find_if_not(left.rbegin(), left.rend(), is_in_path).base();
  found.type = {left.begin(), first};
  found.name = {first, left.end()};
  return found;
}

}  // namespace ff
