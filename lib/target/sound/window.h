// A part of a file, or what is to come through a pipe, opened by libsndfile as a file of its own.
#pragma once

#include <sndfile.h>

#include <cstdint>
#include <memory>

#include "base/descriptor.h"
#include "target/sound/links.h"

namespace ff {

using SoundHandle = std::unique_ptr<SNDFILE, int (*)(SNDFILE*)>;

// It must outlive its handle, and `file` must outlive it.
class SoundWindow {
 public:
  SoundWindow(const Descriptor& file, Link link, bool is_pipe = false)
      : file_(file), link_(link), is_pipe_(is_pipe) {}

  // As sf_open: null if it fails.
  SoundHandle open(SF_INFO& info);
  std::uint64_t bytes_left() const { return link_.size - position_; }
  bool has_failed() const { return has_failed_; }

 private:
  sf_count_t seek(sf_count_t offset, int whence);
  sf_count_t read(void* bytes, sf_count_t count);

  const Descriptor& file_;
  Link link_;
  bool is_pipe_, has_failed_ = false;
  std::uint64_t position_ = 0;
};

}  // namespace ff
