#include "media/picture/damage.h"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <csetjmp>
#include <cstdio>
#include <memory>
#include <mutex>
#include <utility>

// It needs <cstdio> first.
#include <jpeglib.h>

#include "base/error.h"

namespace ff {
namespace {

std::mutex damage_mutex;
std::string worst_damage;

bool may_be_harmless(std::string_view text) {
  return text.empty() || text.find("extraneous bytes") != std::string_view::npos;
}

void note_jpeg_message(j_common_ptr decoder, int level) {
  if (level >= 0) return;
  std::array<char, JMSG_LENGTH_MAX> text{};
  decoder->err->format_message(decoder, text.data());
  note_warning(text.data());
}

}  // namespace

void note_warning(std::string_view text) {
  const std::size_t at = std::min({text.find("Corrupt JPEG"), text.find("Premature end"),
                                   text.find("Inconsistent progression")});
  const std::scoped_lock lock(damage_mutex);
  // When its threads race, libvips can lose a decoder's failure and give only this warning.
  if (text.starts_with("error in tile") && may_be_harmless(worst_damage))
    worst_damage = "the decoder failed on a part of it";
  if (at != std::string_view::npos && may_be_harmless(worst_damage))
    worst_damage = text.substr(at, text.find('\n', at) - at);
}

void read_jpeg_to_end(const Descriptor& file) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream(fdopen(dup(file.number()), "rb"),
                                                               std::fclose);
  if (!stream) throw Error("cannot read the picture again");
  std::rewind(stream.get());
  std::jmp_buf failure;
  jpeg_error_mgr errors = {};
  jpeg_decompress_struct decoder = {};
  decoder.err = jpeg_std_error(&errors);
  decoder.client_data = &failure;
  errors.emit_message = note_jpeg_message;
  errors.error_exit = [](j_common_ptr failed) {
    std::longjmp(*static_cast<std::jmp_buf*>(failed->client_data), 1);
  };
  // libvips reports an error that touches the pixels.
  if (setjmp(failure) == 0) {
    jpeg_create_decompress(&decoder);
    jpeg_stdio_src(&decoder, stream.get());
    jpeg_read_header(&decoder, TRUE);
    decoder.scale_denom = 8 * decoder.scale_num;  // the cheapest way through all the data
    jpeg_start_decompress(&decoder);
    JSAMPARRAY row =
        decoder.mem->alloc_sarray(reinterpret_cast<j_common_ptr>(&decoder), JPOOL_IMAGE,
                                  decoder.output_width * decoder.output_components, 1);
    while (decoder.output_scanline < decoder.output_height) jpeg_read_scanlines(&decoder, row, 1);
    jpeg_finish_decompress(&decoder);
  }
  jpeg_destroy_decompress(&decoder);
}

std::string check_for_damage() {
  const std::scoped_lock lock(damage_mutex);
  std::string text = std::exchange(worst_damage, "");
  if (!may_be_harmless(text)) throw Error(text);
  return text;
}

}  // namespace ff
