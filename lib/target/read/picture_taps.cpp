#include "target/read/picture_taps.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "base/descriptor.h"
#include "base/error.h"
#include "target/text/text.h"

namespace ff {
namespace {

PictureDecoder linked_decoder = nullptr;

std::string ff_target_program() {
  std::error_code fault;
  const auto sibling =
      std::filesystem::read_symlink("/proc/self/exe", fault).replace_filename("ff-target");
  return std::filesystem::exists(sibling, fault) ? sibling.string() : "ff-target";
}

std::string printed_taps(std::string_view picture, std::optional<int> index) {
  const Descriptor in = Descriptor::holding(picture), out = Descriptor::holding(""),
                   messages = Descriptor::holding("");
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, in.number(), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, out.number(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, messages.number(), STDERR_FILENO);
  std::string program = ff_target_program(), file = "--file=-", taps = "--taps";
  std::string page = "--index=" + std::to_string(index.value_or(0));
  char* const arguments[] = {program.data(), file.data(), taps.data(),
                             index ? page.data() : nullptr, nullptr};
  pid_t child = 0;
  const int fault = posix_spawnp(&child, program.c_str(), &actions, nullptr, arguments, environ);
  posix_spawn_file_actions_destroy(&actions);
  if (fault != 0) throw Error(std::string("cannot run ff-target: ") + std::strerror(fault));
  int status = -1;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  if (status == 0) return out.read_at(0, out.size());
  const std::string message = messages.read_at(0, 500);
  throw Error(message.empty() ? "ff-target failed" : message.substr(0, message.find('\n')));
}

}  // namespace

std::optional<std::string> picture_format(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\x89PNG")) return "png";
  if (bytes.starts_with("\xFF\xD8\xFF")) return "jpeg";
  for (const std::string_view magic : {"II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv}) {
    if (bytes.starts_with(magic)) return "tiff";
  }
  if (bytes.starts_with("GIF87a") || bytes.starts_with("GIF89a")) return "gif";
  if (bytes.size() < 10) return {};
  if (bytes.starts_with("RIFF") && bytes.substr(8).starts_with("WEBP")) return "webp";
  if (bytes.starts_with("BM") && bytes.substr(6, 4) == "\0\0\0\0"sv) return "bmp";
  // A size or a comment follows the magic number, which tells it from a title such as "P1 filter".
  const std::size_t next = bytes.find_first_not_of(" \t\r\n", 2);
  if (bytes[0] == 'P' && bytes[1] >= '1' && bytes[1] <= '6' && next > 2 && next < bytes.size() &&
      "#0123456789"sv.find(bytes[next]) != std::string_view::npos) {
    return "ppm";
  }
  return {};
}

void use_picture_decoder(PictureDecoder decoder) { linked_decoder = decoder; }

FileTaps read_picture_taps(std::string_view bytes, const ReadOptions& options) {
  if (linked_decoder != nullptr) return linked_decoder(bytes, options);
  const std::string text =
      printed_taps(bytes, options.as_released ? options.index.value_or(0) : options.index);
  FileTaps file{2, {}};
  for (std::size_t start = 0; start < text.size();) {
    const std::size_t end = std::min(text.find("\n#", start), text.size());
    const std::string_view channel = std::string_view(text).substr(start, end - start);
    file.channels.push_back(
        std::move(read_text(channel, {.dims = 2, .as_released = true}).channels.front()));
    start = end + 1;
  }
  if (file.channels.empty()) throw Error("ff-target printed no taps");
  return file;
}

}  // namespace ff
