// Matrices of OpenCV's FileStorage, in YAML, XML or JSON. All three have the same fields in the
// same order, after a mark that the matrix's name precedes.
#include <algorithm>

#include "base/json.h"
#include "target/named/fields.h"
#include "target/named/named.h"
#include "target/read/choice.h"
#include "target/text/characters.h"
#include "target/text/clean.h"

namespace ff {
namespace {

constexpr std::string_view kMatrixMark = "opencv-matrix";

// `before` ends as in `name: !!`, `<name type_id="` or `"name": { "type_id": "`.
std::string opencv_name(std::string_view before) {
  const auto is_in_key = [](char c) { return is_in_name(c) || c == '-'; };
  std::string_view name;
  do {
    const auto end = std::find_if(before.rbegin(), before.rend(), is_in_name);
    const auto first = std::find_if_not(end, before.rend(), is_in_key);
    name = {first.base(), end.base()};
    before = {before.begin(), first.base()};
  } while (name == "type_id");
  return std::string(name);
}

// What follows the field's name and the signs that join it to its value.
std::string_view opencv_field(std::string_view text, std::string_view matrix,
                              std::string_view name) {
  const std::size_t at = matrix.find(name);
  if (at == npos) fail_at(text, matrix, "the matrix has no field " + in_quotes(name));
  matrix.remove_prefix(at + name.size());
  return matrix.substr(std::min(matrix.find_first_not_of("\":>[ \t\n"), matrix.size()));
}

}  // namespace

MaybeTaps read_opencv(std::string_view text, const ReadOptions& options) {
  std::string_view start = text;
  if (!take(start, "%YAML") && !take(start, "<") && !take(start, "{") &&
      !after(head_of(text), "!!opencv-"))
    return {};
  std::vector<Variable> variables;
  std::vector<std::string_view> matrices;
  for (std::size_t at = text.find(kMatrixMark), next = 0; at != npos; at = next) {
    next = text.find(kMatrixMark, at + 1);
    const std::string_view matrix = text.substr(at, next - at);
    std::string_view rows = opencv_field(text, matrix, "rows"),
                     columns = opencv_field(text, matrix, "cols"),
                     type = opencv_field(text, matrix, "dt");
    const Sizes shape = {std::size_t(count_at(text, take_name(rows))),
                         std::size_t(count_at(text, take_name(columns)))};
    const bool has_channels = !type.empty() && is_digit(type[0]) && type[0] != '1';
    variables.push_back(
        {opencv_name(text.substr(0, at)), shape, has_channels ? "of several channels" : ""});
    matrices.push_back(matrix);
  }
  if (matrices.empty()) return {};
  const std::size_t chosen = chosen_variable(variables, options);
  const std::string_view data = opencv_field(text, matrices[chosen], "data");
  if (data.starts_with("!!binary") || data.starts_with("$base64") || data.starts_with("type_id")) {
    fail_at(text, data, "the values are in Base64: save the matrix without that flag");
  }
  const std::size_t end = data.find_first_of("]<");
  if (end == npos) fail_at(text, data, "the file is truncated: the values never end");
  const Sizes& shape = variables[chosen].shape;
  Grid matrix{int(shape[1]), int(shape[0]), listed_numbers(text, data.substr(0, end))};
  check_stated_count(text, matrices[chosen], value_count(shape), matrix.values.size());
  return matrix_taps(std::move(matrix), options);
}

}  // namespace ff
