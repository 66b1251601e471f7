// Compiles generated code into the cache.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "emit/lower.h"

namespace ff {

// The words of $CXX, or g++.
std::vector<std::string> default_compiler_command();

struct Compiler {
  std::vector<std::string> command = default_compiler_command();
  // After "-std=c++17 -fPIC -shared -pthread".
  std::vector<std::string> flags = {"-O3", "-march=native"};
};

// The first line of its --version. It is an Error if there is no such compiler.
std::string compiler_version(const Compiler& compiler);

// The model name of this machine's CPU.
std::string cpu_name();

// The shared library of `code`, which is compiled once for each source, compiler, flags and CPU.
// `needed` is another such library, which it is linked with.
std::filesystem::path compile_library(const GeneratedCode& code, const Compiler& compiler,
                                      const std::filesystem::path& needed = {});

// Words between spaces. There is no quoting.
std::vector<std::string> split_words(const std::string& text);
std::string join_words(const std::vector<std::string>& words);

}  // namespace ff
