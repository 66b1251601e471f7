#include "base/program.h"

#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "base/error.h"

namespace ff {
namespace {

// Unlike a pipe it never fills, so neither side waits for the other.
class MemoryFile {
 public:
  explicit MemoryFile(std::string_view bytes) : descriptor_(memfd_create("ff", MFD_CLOEXEC)) {
    if (descriptor_ >= 0 &&
        pwrite(descriptor_, bytes.data(), bytes.size(), 0) == ssize_t(bytes.size())) {
      return;
    }
    const std::string cause = std::strerror(errno);
    if (descriptor_ >= 0) close(descriptor_);
    throw Error("cannot make a file in memory: " + cause);
  }
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile() { close(descriptor_); }

  int descriptor() const { return descriptor_; }

  std::string contents() const {
    std::string bytes(lseek(descriptor_, 0, SEEK_END), '\0');
    const ssize_t count = pread(descriptor_, bytes.data(), bytes.size(), 0);
    bytes.resize(count < 0 ? 0 : count);
    return bytes;
  }

 private:
  int descriptor_;
};

}  // namespace

std::optional<ProgramResult> run_program(std::vector<std::string> command, std::string_view input) {
  const MemoryFile in(input.empty() ? "" : input), out(""), errors("");
  std::vector<char*> arguments;
  arguments.reserve(command.size() + 1);
  for (std::string& word : command) arguments.push_back(word.data());
  arguments.push_back(nullptr);

  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, in.descriptor(), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&files, out.descriptor(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&files, errors.descriptor(), STDERR_FILENO);
  pid_t child = 0;
  const int failure =
      posix_spawnp(&child, arguments[0], &files, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&files);
  if (failure != 0) return {};

  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  return ProgramResult{WIFEXITED(status) && WEXITSTATUS(status) == 0, out.contents(),
                       errors.contents()};
}

std::string first_line(const std::string& text, std::string_view word) {
  const std::size_t found = text.find(word);
  const std::size_t start = found == std::string::npos ? 0 : text.rfind('\n', found) + 1;
  return text.substr(start, text.find('\n', start) - start);
}

}  // namespace ff
