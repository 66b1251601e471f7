// A tool's command line, declared as data, and the frame that turns errors into exit statuses.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

namespace ff {

struct Option {
  // "--name" is an option, or a flag if it sets a bool. A name without dashes is positional.
  // An option that sets a list takes one value each time that it is given.
  std::string name;
  // What it points to on entry is the default.
  std::variant<bool*, int*, std::uint64_t*, double*, std::string*, std::vector<std::string>*,
               std::vector<double>*, std::optional<int>*, std::optional<double>*,
               std::optional<std::string>*>
      value;
  std::string help;
  bool required = false;
  std::vector<std::string> choices = {};
  std::optional<double> least = {};  // numbers are always decimal and finite
};

// Parses the command line and runs `work`, which returns the exit status. An Error becomes one
// line on standard error and status 1; wrong usage, status 2.
int run_tool(int argc, char** argv, const std::string& summary, const std::vector<Option>& options,
             const std::function<int()>& work);

// One line on standard error, after the tool's name.
void print_message(const std::string& message);

// Not an Error, since no tool can carry on after it.
struct OutputError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Writes to standard output and flushes. A closed pipe ends the tool quietly.
void print_output(std::string_view text);

}  // namespace ff
