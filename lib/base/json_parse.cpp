#include <simdjson.h>

#include "base/error.h"
#include "base/json.h"

namespace ff {
namespace {

Json convert(simdjson::dom::element element) {
  using Type = simdjson::dom::element_type;
  switch (element.type()) {
    case Type::ARRAY: {
      Json::Array items;
      for (const simdjson::dom::element item : simdjson::dom::array(element)) {
        items.push_back(convert(item));
      }
      return items;
    }
    case Type::OBJECT: {
      Json::Object fields;
      for (const auto field : simdjson::dom::object(element)) {
        fields.emplace_back(field.key, convert(field.value));
      }
      return fields;
    }
    case Type::INT64:
      return std::int64_t(element);
    case Type::UINT64:
      return std::uint64_t(element);
    case Type::DOUBLE:
      return double(element);
    case Type::STRING:
      return std::string(std::string_view(element));
    case Type::BOOL:
      return bool(element);
    case Type::NULL_VALUE:
      break;
  }
  return {};
}

}  // namespace

Json Json::parse(std::string_view text) {
  thread_local simdjson::dom::parser parser;
  simdjson::dom::element root;
  if (const auto failure = parser.parse(text.data(), text.size()).get(root)) {
    throw Error(std::string("not valid JSON: ") + simdjson::error_message(failure));
  }
  return convert(root);
}

}  // namespace ff
