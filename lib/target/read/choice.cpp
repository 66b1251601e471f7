#include "target/read/choice.h"

#include <algorithm>
#include <cstdint>

#include "base/error.h"
#include "base/json.h"

namespace ff {
namespace {

std::string shape_text(const Sizes& shape) {
  std::string text;
  for (const std::size_t size : shape) text += (text.empty() ? "" : " by ") + std::to_string(size);
  return text;
}

std::string variable_list(const std::vector<Variable>& variables, const Sizes& places) {
  constexpr std::size_t kMostShown = 24;
  std::string list;
  for (std::size_t i = 0; i < std::min(places.size(), kMostShown); ++i) {
    const Variable& variable = variables[places[i]];
    const std::string note = variable.kind.empty() ? shape_text(variable.shape) : variable.kind;
    list += (i > 0 ? ", " : "") + in_quotes(variable.name);
    if (!note.empty()) list += " (" + note + ")";
  }
  if (places.size() <= kMostShown) return list;
  return list + " and " + std::to_string(places.size() - kMostShown) + " more";
}

}  // namespace

std::size_t chosen_variable(const std::vector<Variable>& variables, const ReadOptions& options) {
  Sizes arrays, single_values, named;
  for (std::size_t i = 0; i < variables.size(); ++i) {
    const Sizes& shape = variables[i].shape;
    const std::size_t count = shape.empty() ? SIZE_MAX : value_count(shape);
    if (count > 0) (count == 1 ? single_values : arrays).push_back(i);
    if (variables[i].name == options.variable) named.push_back(i);
  }
  const Sizes& candidates = arrays.empty() ? single_values : arrays;
  if (candidates.empty()) throw Error("the file holds no array of numbers");
  const std::string list = variable_list(variables, candidates);
  if (named.size() > 1) throw Error("several arrays have the name " + in_quotes(*options.variable));
  if (options.variable && named.empty()) {
    throw Error("there is no --variable " + in_quotes(*options.variable) + ": the file has " +
                list);
  }
  if (named.empty() && candidates.size() > 1) {
    throw Error("the file has several arrays: pick one of " + list + " with --variable");
  }
  const std::size_t place = named.empty() ? candidates.front() : named.front();
  if (const Variable& variable = variables[place]; !variable.kind.empty()) {
    throw Error(in_quotes(variable.name) + " is " + variable.kind +
                ": save the taps as a plain array of real numbers");
  }
  return place;
}

std::size_t chosen_index(std::size_t count, const std::string& things, const ReadOptions& options) {
  if (count == 0) throw Error("the file has no " + things);
  const std::string range = "from 0 to " + std::to_string(count - 1);
  if (!options.index && count > 1) {
    throw Error("the file has " + std::to_string(count) + " " + things +
                ": pick one with --index, " + range);
  }
  const auto index = std::size_t(options.index.value_or(0));
  if (index >= count) throw Error("--index must be " + range);
  return index;
}

std::size_t value_count(const Sizes& shape) {
  std::size_t count = 1;
  for (const std::size_t size : shape) {
    if (__builtin_mul_overflow(count, size, &count)) count = SIZE_MAX;
  }
  return count;
}

Page chosen_page(Sizes shape, Layout layout, const ReadOptions& options) {
  if (value_count(shape) == 0) throw Error("there are no taps");
  const std::string sizes = shape_text(shape);
  if (shape.size() > (options.index ? 3 : 2)) std::erase(shape, 1);
  if (shape.size() > 3) throw Error("the array has too many dimensions: it is " + sizes);
  if (shape.size() < 3) {
    if (options.index) throw Error("the array, of " + sizes + ", has no pages: leave out --index");
    shape.insert(shape.begin(), 2 - shape.size(), 1);
    shape.insert(layout == Layout::matlab ? shape.end() : shape.begin(), 1);
  }
  if (layout == Layout::matlab) shape = {shape[2], shape[0], shape[1]};
  const std::size_t pages = shape[0], height = shape[1], width = shape[2];
  check_value_count(value_count({height, width}));
  const std::size_t index = chosen_index(pages, "pages of " + shape_text({height, width}), options);
  if (layout == Layout::rows) return {int(width), int(height), index * width * height, 1, width};
  if (layout == Layout::matlab) return {int(width), int(height), index * width * height, height, 1};
  return {int(width), int(height), index, pages * height, pages};
}

}  // namespace ff
