#include "base/json.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <climits>
#include <cmath>
#include <cstdio>

#include "base/error.h"

namespace ff {
namespace {

void append_string(std::string_view text, std::string& out) {
  out += '"';
  for (const char c : text) {
    if (c == '"' || c == '\\') {
      out += '\\';
      out += c;
    } else if (static_cast<unsigned char>(c) < ' ' || c == '\x7f') {
      std::array<char, 8> escape{};
      std::snprintf(escape.data(), escape.size(), "\\u%04x", c);
      out += escape.data();
    } else {
      out += c;
    }
  }
  out += '"';
}

template <class Number>
void append_number(Number number, std::string& out) {
  std::array<char, 32> digits{};
  out.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr);
}

template <class Type, class Value>
const Type& expect(const Value& value, const char* what) {
  if (const auto* found = std::get_if<Type>(&value)) return *found;
  throw Error(std::string("expected ") + what);
}

template <class Read>
decltype(auto) read_field(const Json& object, std::string_view key, const Read& read) {
  const Json& field = object.at(key);
  try {
    return read(field);
  } catch (const Error& error) {
    throw Error("field " + in_quotes(key) + ": " + error.what());
  }
}

}  // namespace

Json::Json() = default;
Json::Json(bool value) : value_(value) {}
Json::Json(int value) : value_(std::int64_t{value}) {}
Json::Json(std::int64_t value) : value_(value) {}
Json::Json(std::uint64_t value) : value_(value) {}
Json::Json(double value) : value_(value) {}
Json::Json(const char* value) : value_(std::string(value)) {}
Json::Json(std::string value) : value_(std::move(value)) {}
Json::Json(Array value) : value_(std::move(value)) {}
Json::Json(Object value) : value_(std::move(value)) {}
Json::Json(const std::vector<double>& values) : value_(Array(values.begin(), values.end())) {}
Json::Json(const std::vector<int>& values) : value_(Array(values.begin(), values.end())) {}
Json::Json(const Json& other) = default;
Json::Json(Json&& other) noexcept = default;
Json& Json::operator=(const Json& other) = default;
Json& Json::operator=(Json&& other) noexcept = default;
Json::~Json() = default;

std::string Json::text() const {
  std::string out;
  append_text(out);
  return out;
}

void Json::append_text(std::string& out) const {
  if (const auto* flag = std::get_if<bool>(&value_)) {
    out += *flag ? "true" : "false";
  } else if (const auto* whole = std::get_if<std::int64_t>(&value_)) {
    append_number(*whole, out);
  } else if (const auto* large = std::get_if<std::uint64_t>(&value_)) {
    append_number(*large, out);
  } else if (const auto* real = std::get_if<double>(&value_)) {
    if (!std::isfinite(*real)) throw Error("a number is not finite");
    // Written in full, a large value would read back as an integer that overflows.
    std::array<char, 32> digits{};
    const auto format =
        std::abs(*real) < 1e15 ? std::chars_format::general : std::chars_format::scientific;
    out.append(digits.data(), std::to_chars(digits.begin(), digits.end(), *real + 0.0, format).ptr);
  } else if (is_string()) {
    append_string(string(), out);
  } else if (is_array()) {
    out += '[';
    for (const Json& item : array()) {
      if (&item != &array().front()) out += ',';
      item.append_text(out);
    }
    out += ']';
  } else if (is_object()) {
    out += '{';
    for (const auto& field : object()) {
      if (&field != &object().front()) out += ',';
      append_string(field.first, out);
      out += ':';
      field.second.append_text(out);
    }
    out += '}';
  } else {
    out += "null";
  }
}

bool Json::boolean() const { return expect<bool>(value_, "true or false"); }
const std::string& Json::string() const { return expect<std::string>(value_, "a string"); }
const Json::Array& Json::array() const { return expect<Array>(value_, "an array"); }
const Json::Object& Json::object() const { return expect<Object>(value_, "an object"); }

double Json::number() const {
  if (const auto* whole = std::get_if<std::int64_t>(&value_)) return double(*whole);
  if (const auto* large = std::get_if<std::uint64_t>(&value_)) return double(*large);
  return expect<double>(value_, "a number");
}

int Json::integer() const {
  const double value = number();
  if (value != std::floor(value)) throw Error("expected a whole number");
  if (std::abs(value) > INT_MAX) throw Error("the number is too large");
  return int(value);
}

const Json* Json::find(std::string_view key) const {
  for (const auto& [name, value] : object()) {
    if (name == key) return &value;
  }
  return nullptr;
}

const Json& Json::at(std::string_view key) const {
  if (const Json* field = find(key)) return *field;
  throw Error("field " + in_quotes(key) + " is missing");
}

bool Json::boolean(std::string_view key) const {
  return read_field(*this, key, [](const Json& field) { return field.boolean(); });
}

double Json::number(std::string_view key) const {
  return read_field(*this, key, [](const Json& field) { return field.number(); });
}

int Json::integer(std::string_view key) const {
  return read_field(*this, key, [](const Json& field) { return field.integer(); });
}

int Json::integer(std::string_view key, int fallback) const {
  return has(key) ? integer(key) : fallback;
}

const std::string& Json::string(std::string_view key) const {
  return read_field(
      *this, key, [](const Json& field) -> auto& { return field.string(); });
}

const Json::Array& Json::array(std::string_view key) const {
  return read_field(
      *this, key, [](const Json& field) -> auto& { return field.array(); });
}

std::vector<double> Json::numbers(std::string_view key) const {
  return read_field(*this, key, [](const Json& field) {
    std::vector<double> values;
    for (const Json& item : field.array()) values.push_back(item.number());
    return values;
  });
}

std::vector<int> Json::integers(std::string_view key) const {
  return read_field(*this, key, [](const Json& field) {
    std::vector<int> values;
    for (const Json& item : field.array()) values.push_back(item.integer());
    return values;
  });
}

Json& Json::set(std::string_view key, Json value) {
  if (std::holds_alternative<std::nullptr_t>(value_)) value_ = Object{};
  if (const Json* field = find(key)) {
    *const_cast<Json*>(field) = std::move(value);
  } else {
    std::get<Object>(value_).emplace_back(key, std::move(value));
  }
  return *this;
}

void Json::erase(std::string_view key) {
  if (!has(key)) return;
  std::erase_if(std::get<Object>(value_), [&](const auto& field) { return field.first == key; });
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t kLongest = 200;
  std::string out;
  append_string(text.substr(0, kLongest), out);
  return text.size() > kLongest ? out + "..." : out;
}

}  // namespace ff
