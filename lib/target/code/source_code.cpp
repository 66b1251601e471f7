#include "target/code/source_code.h"

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "base/json.h"
#include "target/code/declaration.h"
#include "target/code/list.h"
#include "target/read/choice.h"
#include "target/text/characters.h"
#include "target/text/clean.h"
#include "target/text/doubts.h"
#include "target/text/numbers.h"

namespace ff {
namespace {

std::string quoted_start(std::string_view code) {
  return in_quotes(trimmed(code.substr(0, std::min<std::size_t>(code.find('\n'), 40))));
}

std::size_t after_brackets(std::string_view text, std::size_t at) {
  for (int depth = 0; (at = text.find_first_of("[{(]})", at)) != npos;) {
    depth += std::string_view("[{(").find(text[at++]) == npos ? -1 : 1;
    if (depth == 0) return at;
  }
  return text.size();
}

// Where the list that the options choose starts. Only lists with names can be chosen.
std::size_t chosen_list(std::string_view text, std::size_t first, const ReadOptions& options) {
  constexpr std::size_t kMostLists = 1000;
  if (options.as_released) return first;
  std::vector<Variable> names;
  Sizes starts;
  std::size_t start = first;
  for (std::size_t count = 0; count < kMostLists; ++count) {
    const std::string name(declaration_before(text, start).name);
    if (name.empty() && count == 0) break;
    if (!name.empty() && std::ranges::count(names, name, &Variable::name) == 0) {
      names.push_back({name});
      starts.push_back(start);
    }
    const std::size_t end = after_brackets(text, start);
    const auto next = list_start(text.substr(end));
    if (!next) break;
    start = end + *next;
  }
  if (names.empty()) refuse_unused(options, kTextOptions | kColumnOption);
  return names.empty() ? first : starts[chosen_variable(names, options)];
}

// What the operators on either side do to a list.
struct Operations {
  double factor = 1, divisor = 1;
  bool is_transposed = false;
  bool is_in_call = false;
  bool has_integer_factor = false;
};

// Before the list, there may be factors, and then calls that only make an array of it.
void read_lead(std::string_view text, std::string_view lead, Operations& operations) {
  constexpr std::string_view kPlainWords =
      "np numpy jnp cp torch tf array asarray asfarray ndarray matrix mat tensor constant list "
      "tuple "
      "vec new print float* double single int int8 int16 int32 short";
  std::string_view rest = lead;
  take(rest, ">>>");
  for (bool divides = false; take(rest, "");) {
    std::string_view ahead = rest;
    const auto operand = take_operand(ahead);
    const bool next_divides = operand && (take(ahead, "/") || take(ahead, "./"));
    if (!next_divides && !(operand && (take(ahead, "*") || take(ahead, ".*")))) {
      if (divides) rest = lead;
      break;
    }
    (divides ? operations.divisor : operations.factor) *= operand->value;
    operations.has_integer_factor = operand->is_integer && !divides;
    divides = next_divides;
    rest = ahead;
  }
  if (take(rest, "-")) operations.factor = -operations.factor;
  while (take(rest, "") && !rest.empty()) {
    const std::string_view name = take_name(rest);
    operations.is_in_call = operations.is_in_call || !name.empty();
    if (name.empty() ? std::string_view(".([])!&\\").find(rest[0]) == npos
                     : !is_among(lowered(name), kPlainWords)) {
      fail_at(text, lead,
              quoted_start(lead) + " may change the list after it: keep the plain values");
    }
    if (name.empty()) rest.remove_prefix(1);
  }
}

// Returns the code after the list's statement.
std::string_view read_tail(std::string_view text, std::string_view rest, Operations& operations) {
  for (bool has_ended = false, has_semicolon = false;;) {
    const std::string_view gap = rest.substr(0, rest.find_first_not_of(" \t\n,;)}"));
    has_semicolon = has_semicolon || gap.find(';') != npos;
    // In C, a comma may start the next declaration.
    has_ended = has_ended || has_semicolon ||
                gap.find_first_of(rest.data()[-1] == '}' ? ",\n" : "\n") != npos;
    rest.remove_prefix(gap.size());
    const std::string_view before = rest;
    const bool divides = !has_semicolon && (take(rest, "/") || take(rest, "./"));
    if (divides || (!has_semicolon && (take(rest, "*") || take(rest, ".*")))) {
      take(rest, "");
      if (const auto operand = take_operand(rest)) {
        (divides ? operations.divisor : operations.factor) *= operand->value;
        operations.has_integer_factor |= operand->is_integer && !divides;
        continue;
      }
    } else if (take(rest, "'") || take(rest, ".'") || take(rest, ".T")) {
      operations.is_transposed = !operations.is_transposed;
      continue;
    } else if (take(rest, "dtype") || take(rest, "np.float") || take(rest, ".astype(np.float")) {
      rest.remove_prefix(std::min(rest.find(')'), rest.size()));
      continue;
    } else if (rest.empty() || has_ended) {
      return rest;
    }
    fail_at(text, before, quoted_start(before) + " follows the list: keep the plain values");
  }
}

// Whether the statement assigns to the array, or to a part of it.
bool changes_array(std::string_view statement, std::string_view name) {
  if (!take(statement, name) || (!statement.empty() && is_in_name(statement[0]))) return false;
  return statement.find('=') != npos || take(statement, ".");
}

// As in `const int size = sizeof(h) / sizeof(float)` or `fs = 48000`.
bool sets_one_value(std::string_view statement) {
  const std::size_t sign = statement.find_first_of("=:");
  if (sign == npos) return false;
  std::string_view value = trimmed(statement.substr(sign + 1));
  return mentions(value, "sizeof len length numel size") || (take_constant(value) && value.empty());
}

void check_later_code(std::string_view text, std::string_view rest, std::string_view name,
                      const ReadOptions& options) {
  while (!rest.empty()) {
    const std::size_t end = std::min(rest.find_first_of(";\n"), rest.size());
    const std::string_view statement = trimmed(rest.substr(0, end));
    rest.remove_prefix(std::min(end + 1, rest.size()));
    if (statement.find_first_not_of(")}") == npos) continue;
    if (name.empty() || changes_array(statement, name) || starts_like_number(statement)) {
      if (options.variable && starts_like_number(statement)) continue;
      fail_at(text, statement,
              quoted_start(statement) + " follows the list: keep one list of plain values");
    }
    if (!options.variable && !sets_one_value(statement)) {
      fail_at(text, statement,
              quoted_start(statement) + " follows the list: take the list alone with --variable " +
                  std::string(name));
    }
  }
}

// As in `const float factor = 1.0f / 16;`, before or after the array.
void refuse_factor_beside(std::string_view text, std::string_view name) {
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view line = take_line(rest);
    const std::size_t sign = line.find_first_of("=:");
    std::string_view value = sign == npos ? "" : trimmed(line.substr(sign + 1));
    const auto constant = take_constant(value);
    if (constant && constant->value != 1 && mentions(line.substr(0, sign), kFactorNames) &&
        !take(value, "*") && !take(value, "dB")) {
      fail_at(
          text, line,
          "this may be a factor for the taps; if it is not, give --variable " + std::string(name));
    }
  }
}

// The preprocessor's lines count as comments, but these would pick some of the values.
void refuse_directives(std::string_view source, std::string_view list) {
  while (!list.empty()) {
    const std::string_view line = take_line(list);
    std::string_view rest = line;
    if (take(rest, "#") && !rest.starts_with(' ') &&
        is_among(take_name(rest), "if ifdef ifndef else include")) {
      fail_at(source, line, "the preprocessor picks the list's values: keep the plain values");
    }
  }
}

// A number, or a macro that the source defines as one.
std::optional<double> declared_size(std::string_view source, std::string_view size) {
  if (const auto number = parse_number(size)) return number;
  std::optional<double> found;
  for (std::size_t at = 0; (at = source.find("#define", at)) != npos; ++at) {
    std::string_view rest = source.substr(at);
    if (!take(rest, "#define") || take_name(rest) != size || !take(rest, "")) continue;
    const auto constant = take_constant(rest);
    if (found || !constant || take(rest, "+") || take(rest, "-") || take(rest, "<")) return {};
    found = constant->value;
  }
  return found;
}

Grid as_declared(Grid grid, std::string_view source, std::string_view brackets) {
  std::vector<std::optional<double>> sizes;
  while (take(brackets, "[") && brackets.find(']') != npos) {
    sizes.push_back(declared_size(source, trimmed(brackets.substr(0, brackets.find(']')))));
    brackets.remove_prefix(brackets.find(']') + 1);
  }
  if (sizes.empty()) return grid;
  const auto count = double(grid.values.size());
  const bool is_known = std::count(sizes.begin(), sizes.end(), std::nullopt) == 0;
  const double width = sizes.back().value_or(0),
               height = sizes.size() > 1 ? sizes[0].value_or(count / width) : 1;
  if (!is_known && (source.empty() || sizes.size() != 2 || grid.height > 1)) return grid;
  if (sizes.size() > 2 || !(width >= 1 && height >= 1 && width * height == count) ||
      !is_whole(width) || !is_whole(height)) {
    throw Error("the array's declared size does not match its " +
                std::to_string(grid.values.size()) + " values");
  }
  return sizes.size() == 1 ? grid : Grid{int(width), int(height), std::move(grid.values)};
}

}  // namespace

std::optional<Grid> read_source_code(std::string_view source, std::string_view text,
                                     const ReadOptions& options) {
  const auto first = list_start(text, options.as_released);
  if (!first) return {};
  const std::size_t start = chosen_list(text, *first, options);
  const Declaration declared = declaration_before(text, start);
  Operations operations;
  if (!options.as_released) read_lead(text, declared.lead, operations);
  const bool is_assigned =
      declared.has_equals_sign && (declared.lead.empty() || declared.lead.ends_with('*'));
  List list = read_list(text, start, {is_assigned, number_type(declared.type)}, options);
  if (!options.as_released) refuse_directives(source, source.substr(start, list.end - start));
  check_later_code(text, read_tail(text, text.substr(list.end), operations), declared.name,
                   options);
  if (!options.as_released && !options.variable && !declared.name.empty()) {
    refuse_factor_beside(text, declared.name);
  }
  if (operations.has_integer_factor && list.has_commas && !operations.is_in_call) {
    fail_at(text, text.substr(start),
            "a whole factor scales a list in MATLAB, but repeats it in Python: give it a decimal "
            "point");
  }
  Grid& grid = list.values;
  for (double& value : grid.values) value = value * operations.factor / operations.divisor;
  if (!operations.is_transposed) {
    if (!options.as_released) return as_declared(std::move(grid), source, declared.sizes);
    // The first release knew no macros, neither as sizes nor after them.
    const std::string_view left = trimmed(text.substr(0, start));
    const bool ends_in_sizes =
        trimmed(left.substr(0, left.find_last_not_of('=') + 1)).ends_with(']');
    return as_declared(std::move(grid), "", ends_in_sizes ? declared.sizes : "");
  }
  return page_values({grid.height, grid.width, 0, std::size_t(grid.width), 1},
                     [&](std::size_t i) { return grid.values[i]; });
}

}  // namespace ff
