#include "target/sound/window.h"

#include <algorithm>
#include <cstdio>

namespace ff {

SoundHandle SoundWindow::open(SF_INFO& info) {
  static constexpr auto self = [](void* user) { return static_cast<SoundWindow*>(user); };
  SF_VIRTUAL_IO functions = {
      [](void* user) { return sf_count_t(self(user)->link_.size); },
      [](sf_count_t offset, int whence, void* user) { return self(user)->seek(offset, whence); },
      [](void* bytes, sf_count_t count, void* user) { return self(user)->read(bytes, count); },
      nullptr,
      [](void* user) { return sf_count_t(self(user)->position_); },
  };
  return {sf_open_virtual(&functions, SFM_READ, &info, this), sf_close};
}

sf_count_t SoundWindow::seek(sf_count_t offset, int whence) {
  const auto size = sf_count_t(link_.size);
  const sf_count_t from = whence == SEEK_SET   ? 0
                          : whence == SEEK_CUR ? sf_count_t(position_)
                                               : size;
  if (offset < -from) return -1;
  if (!is_pipe_) position_ = from + std::min(offset, size - from);
  // libsndfile stops at a length that it guesses from the size and the first frame's bit rate. Bit
  // rates differ by less than this factor, so now the guess is never too short.
  constexpr int kBitRateRatio = 64;
  const bool asks_size = whence == SEEK_END && offset == 0;
  return sf_count_t(position_) * (asks_size && link_.lacks_length ? kBitRateRatio : 1);
}

sf_count_t SoundWindow::read(void* bytes, sf_count_t count) try {
  const std::size_t wanted = std::min<std::uint64_t>(count, bytes_left());
  const std::string block =
      is_pipe_ ? file_.read(wanted) : file_.read_at(link_.offset + position_, wanted);
  position_ += block.copy(static_cast<char*>(bytes), wanted);
  has_failed_ = has_failed_ || (!is_pipe_ && block.size() < wanted);
  return sf_count_t(block.size());
} catch (const std::exception&) {
  has_failed_ = true;
  return 0;
}

}  // namespace ff
