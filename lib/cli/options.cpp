#include "cli/options.h"

#include <CLI/CLI.hpp>
#include <cctype>
#include <cerrno>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <cstring>

#include "base/error.h"

namespace ff {
namespace {

// CLI11 reads numbers as C does, so it would take 0x10 for sixteen and 010 for eight.
std::string make_decimal(std::string& text, std::optional<double> least) {
  const double value = std::strtod(text.c_str(), nullptr);
  if (!std::isfinite(value)) return "must be a finite number";
  if (text.empty() || text.find_first_not_of("0123456789+-.eE") != std::string::npos) {
    return "must be a decimal number";
  }
  if (least && value < *least) return "must be at least " + CLI::detail::to_string(*least);
  const std::size_t first = text[0] == '+' || text[0] == '-' ? 1 : 0;
  while (text[first] == '0' && std::isdigit(text[first + 1]) != 0) text.erase(first, 1);
  return "";
}

template <class Value>
void declare(CLI::App& app, const Option& option, Value* value) {
  if constexpr (std::is_same_v<Value, bool>) {
    app.add_flag(option.name, *value, option.help);
  } else {
    CLI::Option* added =
        app.add_option(option.name, *value, option.help)->required(option.required);
    if constexpr (std::is_arithmetic_v<Value> || std::is_same_v<Value, std::string>) {
      if (!option.required) added->capture_default_str();
    }
    if (option.name.starts_with("-")) added->allow_extra_args(false);
    if (!option.choices.empty()) added->check(CLI::IsMember(option.choices));
    if constexpr (std::is_same_v<Value, std::vector<double>> ||
                  (std::is_assignable_v<Value&, double> &&
                   !std::is_assignable_v<Value&, const char*>)) {
      const std::optional<double> least = std::is_unsigned_v<Value> ? 0 : option.least;
      added->transform(
          CLI::Validator([least](std::string& text) { return make_decimal(text, least); }, ""));
    }
  }
}

}  // namespace

int run_tool(int argc, char** argv, const std::string& summary, const std::vector<Option>& options,
             const std::function<int()>& work) {
  // Ignored, these turn into errors on write, so that temporary files are still removed.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  const std::string name = program_invocation_short_name;
  CLI::App app(summary, name);
  for (const Option& option : options) {
    std::visit([&](auto* value) { declare(app, option, value); }, option.value);
  }
  try {
    app.parse(argc, argv);
    return work();
  } catch (const CLI::Success& help) {
    return app.exit(help);
  } catch (const CLI::ParseError& error) {
    print_message(error.what() + ("; see " + name + " --help"));
    return 2;
  } catch (const UsageError& error) {
    print_message(error.what());
    return 2;
  } catch (const std::bad_alloc&) {
    print_message("out of memory");
    return 1;
  } catch (const std::exception& error) {
    print_message(error.what());
    return 1;
  }
}

void print_message(const std::string& message) {
  std::string line = message;
  std::replace_if(
      line.begin(), line.end(), [](unsigned char c) { return c < ' '; }, ' ');
  std::fprintf(stderr, "%s: %s\n", program_invocation_short_name, line.c_str());
}

void print_output(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0)
    return;
  if (errno == EPIPE) std::_Exit(0);
  throw OutputError(std::string("cannot write to standard output: ") + std::strerror(errno));
}

}  // namespace ff
