#include "measure/compiler.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdlib>
#include <fstream>
#include <map>
#include <mutex>
#include <sstream>

#include "base/error.h"
#include "base/files.h"
#include "base/hash.h"
#include "base/json.h"
#include "base/program.h"
#include "measure/cache.h"

namespace ff {
namespace {

constexpr std::uintmax_t kCacheBytes = 256 << 20;

std::string cpu_field(const std::string& name) {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line) && !line.empty();) {
    const std::size_t colon = line.find(": ");
    if (line.starts_with(name) && colon != std::string::npos) return line.substr(colon + 2);
  }
  return "";
}

// What -march=native depends on: a home folder may be shared between machines.
const std::string& cpu_identity() {
  static const std::string identity =
      cpu_name() + cpu_field("flags") + cpu_field("Features") + cpu_field("CPU part");
  return identity;
}

}  // namespace

std::vector<std::string> split_words(const std::string& text) {
  std::istringstream stream(text);
  std::vector<std::string> words;
  for (std::string word; stream >> word;) words.push_back(word);
  return words;
}

std::string join_words(const std::vector<std::string>& words) {
  std::string text;
  for (const std::string& word : words) text += (text.empty() ? "" : " ") + word;
  return text;
}

std::vector<std::string> default_compiler_command() {
  const char* variable = std::getenv("CXX");
  const std::string text = variable == nullptr ? "" : variable;
  if (text.find('/') != std::string::npos && access(text.c_str(), X_OK) == 0) return {text};
  const std::vector<std::string> words = split_words(text);
  return words.empty() ? std::vector<std::string>{"g++"} : words;
}

std::string compiler_version(const Compiler& compiler) {
  static std::mutex mutex;
  static std::map<std::vector<std::string>, std::string> known;
  const std::lock_guard lock(mutex);
  if (const auto found = known.find(compiler.command); found != known.end()) return found->second;
  std::vector<std::string> command = compiler.command;
  command.emplace_back("--version");
  const auto result = run_program(command);
  if (!result || !result->succeeded) {
    throw Error("no C++ compiler: cannot run " + in_quotes(join_words(compiler.command)) +
                "; install g++, or set CXX");
  }
  return known[compiler.command] = first_line(result->output);
}

std::string cpu_name() {
  const std::string name = cpu_field("model name");
  return name.empty() ? "unknown" : name;
}

std::filesystem::path compile_library(const GeneratedCode& code, const Compiler& compiler,
                                      const std::filesystem::path& needed) {
  std::vector<std::string> command = compiler.command;
  command.insert(command.end(), {"-std=c++17", "-fPIC", "-shared", "-pthread", "-pipe"});
  command.insert(command.end(), compiler.flags.begin(), compiler.flags.end());
  command.insert(command.end(), {"-x", "c++", "-"});
  if (!needed.empty()) command.insert(command.end(), {"-x", "none", needed.string()});
  if (code.needs_fftw) command.emplace_back("-lfftw3f");

  const std::string key = sha256(compiler_version(compiler) + "\n" + join_words(command) + "\n" +
                                 cpu_identity() + "\n" + code.source);
  std::filesystem::path library = cache_folder() / (key + ".so");
  const CacheLock lock(key);
  const bool marked_as_used = utimensat(AT_FDCWD, library.c_str(), nullptr, 0) == 0;
  if (marked_as_used) return library;

  PendingFile pending(library);
  command.insert(command.end(), {"-o", pending.path().string()});
  const ProgramResult result = run_program(command, code.source).value_or(ProgramResult());
  if (!result.succeeded) {
    throw Error("the generated code does not compile: " + first_line(result.errors, "error"));
  }
  pending.commit();
  trim_cache(library.parent_path(), kCacheBytes);
  return library;
}

}  // namespace ff
