#include <simdjson.h>

#include <algorithm>
#include <charconv>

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

bool is_huge_integer(std::string_view number) {
  const auto overflows = [&](auto value) {
    const auto [end, fault] = std::from_chars(number.begin(), number.end(), value);
    return end == number.end() && fault == std::errc::result_out_of_range;
  };
  return number.front() == '-' ? overflows(std::int64_t()) : overflows(std::uint64_t());
}

// jq 1.6 prints some large doubles as integers, and simdjson refuses an integer past 64 bits. With
// an exponent it is a double again.
std::string with_huge_integers_as_doubles(std::string_view text) {
  std::string result;
  bool in_string = false;
  while (!text.empty()) {
    const std::size_t digits =
        in_string ? 0 : std::min(text.find_first_not_of("+-.0123456789Ee"), text.size());
    const std::string_view token = text.substr(0, digits > 0             ? digits
                                                  : text.front() == '\\' ? 2
                                                                         : 1);
    if (token == "\"") in_string = !in_string;
    result += token;
    if (digits > 0 && is_huge_integer(token)) result += "e0";
    text.remove_prefix(token.size());
  }
  return result;
}

}  // namespace

Json Json::parse(std::string_view text) {
  thread_local simdjson::dom::parser parser;
  simdjson::dom::element root;
  simdjson::error_code failure = parser.parse(text.data(), text.size()).get(root);
  if (failure != simdjson::SUCCESS) {
    const std::string mended = with_huge_integers_as_doubles(text);
    failure = parser.parse(mended.data(), mended.size()).get(root);
  }
  if (failure != simdjson::SUCCESS) {
    throw Error(std::string("not valid JSON: ") + simdjson::error_message(failure));
  }
  return convert(root);
}

}  // namespace ff
