#include "target/text/text.h"

#include "base/error.h"
#include "base/json.h"
#include "target/text/clean.h"
#include "target/text/list.h"
#include "target/text/table.h"

namespace ff {
namespace {

// Of a JSON object, the one field that is a list.
std::string only_list(const std::string& text) {
  const Json object = Json::parse(text);
  const Json* list = nullptr;
  for (const auto& [key, value] : object.object()) {
    if (!value.is_array() || key == "shape") continue;
    if (list != nullptr) throw Error("the JSON object has several lists: pick one with jq");
    list = &value;
  }
  if (list == nullptr) throw Error("the JSON object has no list of taps");
  return list->text();
}

bool is_json_object(std::string_view text) {
  text = trimmed(text);
  if (!text.starts_with('{') || !trimmed(text.substr(1)).starts_with('"')) return false;
  return text.find(':') != std::string_view::npos;
}

}  // namespace

FileTaps read_text(std::string_view bytes, const ReadOptions& options) {
  std::string text = plain_text(bytes);
  blank_first_lines(text, options.skip.value_or(0));
  if (is_json_object(text)) text = only_list(text);
  blank_comments(text);
  if (const auto start = list_start(text))
    return matrix_taps(read_list(text, *start, options), options);
  return matrix_taps(read_table(text, options), options);
}

}  // namespace ff
