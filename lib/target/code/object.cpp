#include "target/code/object.h"

#include "base/error.h"
#include "base/json.h"
#include "target/code/list.h"
#include "target/read/choice.h"
#include "target/text/characters.h"
#include "target/text/clean.h"
#include "target/text/numbers.h"

namespace ff {
namespace {

// The lists of numbers in an object, and in those inside it, under names such as "filter.taps".
struct JsonLists {
  std::vector<Variable> variables;
  std::vector<std::pair<const Json*, const Json*>> lists_and_owners;

  void add(const Json& object, const std::string& path, bool descends) {
    for (const auto& [key, value] : object.object()) {
      if (value.is_object() && descends) add(value, path + key + ".", true);
      if (!value.is_array() || key == "shape") continue;
      const bool has_words = !value.array().empty() && value.array().front().is_string() &&
                             !parse_number(value.array().front().string());
      variables.push_back({path + key, has_words ? Sizes{0} : Sizes{}});
      lists_and_owners.emplace_back(&value, &object);
    }
  }
};

// The height and width that fields beside a flat list give it.
std::optional<std::vector<int>> stated_shape(const Json& owner) {
  if (const Json* shape = owner.find("shape"); shape != nullptr && shape->is_array()) {
    if (shape->array().size() == 2) return owner.integers("shape");
  }
  for (const auto& [height, width] : {std::pair("rows", "cols"), std::pair("height", "width")}) {
    if (owner.has(height) && owner.has(width)) {
      return std::vector{owner.integer(height), owner.integer(width)};
    }
  }
  return {};
}

}  // namespace

std::optional<Grid> read_object(std::string_view text, const ReadOptions& options) {
  if (std::string_view rest = text;
      !take(rest, "{") || !take(rest, "\"") || rest.find(':') == npos) {
    return {};
  }
  const Json object = Json::parse(text);
  JsonLists found;
  found.add(object, "", !options.as_released);
  const std::size_t chosen = chosen_variable(found.variables, options);
  const auto [list, owner] = found.lists_and_owners[chosen];
  Grid grid = read_list(list->text(), 0, {}, options).values;
  if (options.as_released) return grid;
  for (const auto& [key, value] : owner->object()) {
    if (!options.variable && is_among(key, "gain scale factor divisor") && value.text() != "1") {
      throw Error(in_quotes(key) + " may be a factor for the taps; if it is not, give --variable " +
                  found.variables[chosen].name);
    }
  }
  if (const auto shape = stated_shape(*owner); shape && grid.height == 1) {
    grid = {shape->back(), shape->front(), std::move(grid.values)};
    if (grid.width < 1 || std::int64_t(grid.width) * grid.height != std::ssize(grid.values)) {
      throw Error("the stated shape does not match the " + std::to_string(grid.values.size()) +
                  " values");
    }
  }
  return grid;
}

}  // namespace ff
