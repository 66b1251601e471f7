// A JSON value that keeps the order of an object's fields, so that records pass through unchanged.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace ff {

class Json {
 public:
  using Array = std::vector<Json>;
  using Object = std::vector<std::pair<std::string, Json>>;

  Json();
  Json(bool value);
  Json(int value);
  Json(std::int64_t value);
  Json(std::uint64_t value);
  Json(double value);
  Json(const char* value);
  Json(std::string value);
  Json(Array value);
  Json(Object value);
  Json(const std::vector<double>& values);
  Json(const std::vector<int>& values);
  // Out of line: inlined, the recursive variant dominates the build time.
  Json(const Json& other);
  Json(Json&& other) noexcept;
  Json& operator=(const Json& other);
  Json& operator=(Json&& other) noexcept;
  ~Json();

  static Json parse(std::string_view text);
  // One line. Numbers read back exactly; one that is not finite is an Error.
  std::string text() const;

  bool is_object() const { return std::holds_alternative<Object>(value_); }
  bool is_array() const { return std::holds_alternative<Array>(value_); }
  bool is_string() const { return std::holds_alternative<std::string>(value_); }

  // Each throws an Error if the value has another type.
  bool boolean() const;
  double number() const;
  int integer() const;
  const std::string& string() const;
  const Array& array() const;
  const Object& object() const;

  // Fields. An Error names the field that is missing or has another type.
  const Json* find(std::string_view key) const;
  bool has(std::string_view key) const { return find(key) != nullptr; }
  const Json& at(std::string_view key) const;
  bool boolean(std::string_view key) const;
  double number(std::string_view key) const;
  int integer(std::string_view key) const;
  int integer(std::string_view key, int fallback) const;
  const std::string& string(std::string_view key) const;
  const Array& array(std::string_view key) const;
  std::vector<double> numbers(std::string_view key) const;
  std::vector<int> integers(std::string_view key) const;

  // Replaces the field where it stands, or appends it. A null value becomes an object.
  Json& set(std::string_view key, Json value);
  void erase(std::string_view key);

 private:
  void append_text(std::string& out) const;

  std::variant<std::nullptr_t, bool, std::int64_t, std::uint64_t, double, std::string, Array,
               Object>
      value_;
};

// Text from a user, quoted and shortened so that it is safe inside a one-line message.
std::string in_quotes(std::string_view text);

}  // namespace ff
