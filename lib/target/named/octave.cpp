// Octave's text format: each variable has "# name:", "# type:", its sizes, and then its values.
#include <algorithm>

#include "base/json.h"
#include "target/named/fields.h"
#include "target/named/named.h"
#include "target/read/choice.h"
#include "target/text/clean.h"
#include "target/text/rows.h"

namespace ff {
namespace {

struct OctaveVariable {
  Variable variable;
  std::string_view header, values;
  bool by_columns = false;
};

// The text after `label`, if the line is a comment that starts with it.
std::optional<std::string_view> octave_field(std::string_view line, std::string_view label) {
  if (!(take(line, "#") || take(line, "%")) || !take(line, label)) return {};
  return trimmed(line.substr(0, line.find_last_not_of(",;") + 1));
}

// A matrix has rows and columns, and is written as it looks. Any other array has "# ndims:" and a
// line of sizes, and is written column by column.
void read_octave_sizes(std::string_view text, std::string_view type, OctaveVariable& found) {
  Sizes& shape = found.variable.shape;
  std::string_view rest = found.values;
  while (take(rest, "") && (rest.starts_with('#') || rest.starts_with('%'))) {
    const std::string_view line = take_line(rest);
    for (const char* label : {"rows:", "columns:"}) {
      if (const auto size = octave_field(line, label)) shape.push_back(count_at(text, *size));
    }
    if (octave_field(line, "ndims:") && take(rest, "")) {
      for (const auto size : listed_words(text, take_line(rest)))
        shape.push_back(count_at(text, size));
      found.by_columns = true;
    }
  }
  found.values = rest;
  if (type.ends_with("scalar") || type.ends_with("bool")) shape = {1};
  if (mentions(type, "string struct function null")) {
    found.variable = {found.variable.name, {0}, "no array of numbers"};
  } else if (mentions(type, "complex")) {
    found.variable.kind = "complex";
  } else if (shape.empty() || mentions(type, "sparse diagonal permutation cell range")) {
    found.variable.kind = "of the type " + in_quotes(type);
  }
}

std::vector<OctaveVariable> octave_variables(std::string_view text) {
  std::vector<OctaveVariable> found;
  std::vector<std::string_view> types;
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view line = take_line(rest);
    const auto name = octave_field(line, "name:");
    std::string_view ahead = rest;
    const auto type =
        name && take(ahead, "") ? octave_field(take_line(ahead), "type:") : std::nullopt;
    if (name && type) {
      if (!found.empty()) found.back().values = {found.back().values.data(), line.data()};
      found.push_back({{std::string(*name)}, line, rest = ahead});
      types.push_back(*type);
    }
  }
  for (std::size_t i = 0; i < found.size(); ++i) read_octave_sizes(text, types[i], found[i]);
  std::erase_if(found,
                [](const OctaveVariable& one) { return one.variable.name == "<cell-element>"; });
  return found;
}

}  // namespace

MaybeTaps read_octave(std::string_view text, const ReadOptions& options) {
  const auto type = after(head_of(text), " type:");
  if (!type || !mentions(*type, "matrix scalar string bool struct cell range function") ||
      !after(head_of(text), " name:")) {
    return {};
  }
  const std::vector<OctaveVariable> found = octave_variables(text);
  if (found.empty()) return {};
  std::vector<Variable> variables(found.size());
  std::ranges::transform(found, variables.begin(), &OctaveVariable::variable);
  const OctaveVariable& chosen = found[chosen_variable(variables, options)];
  const Sizes& shape = chosen.variable.shape;
  const std::vector<double> values = rows_in(text, chosen.values, options).values;
  check_stated_count(text, chosen.header, value_count(shape), values.size());
  const Page page = chosen_page(shape, chosen.by_columns ? Layout::matlab : Layout::rows, options);
  return matrix_taps(page_values(page, [&](std::size_t i) { return values[i]; }), options);
}

}  // namespace ff
