// Runs another program, without a shell.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ff {

struct ProgramResult {
  bool succeeded = false;
  std::string output, errors;
};

// Looks command[0] up in PATH, and gives it `input` on standard input. There is no result if the
// program cannot be started.
std::optional<ProgramResult> run_program(std::vector<std::string> command,
                                         std::string_view input = {});

// The first line that contains `word`, or else the first line.
std::string first_line(const std::string& text, std::string_view word = {});

}  // namespace ff
