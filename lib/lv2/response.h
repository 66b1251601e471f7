// A response that is ready to play. Making and destroying one is not for the audio thread.
#pragma once

#include <atomic>
#include <memory>
#include <string>
#include <utility>

#include "conv/ffconv.h"

namespace ff::lv2 {

struct Setup {
  int channels;  // in and out: 1 or 2
  double rate;
  int call_size;
};

class Response {
 public:
  // Reads a sound file, or throws. An empty path passes the signal on as it is.
  Response(std::string path, const Setup& setup);

  const std::string& path() const { return path_; }
  // For one that plays in place of a file that cannot be read now. No other thread may use it yet.
  void stand_in_for(std::string path) { path_ = std::move(path); }
  int latency() const { return latency_; }
  ffconv_stream* stream() const { return stream_.get(); }

  // Set by the audio thread once it will never use this response again.
  std::atomic<bool> is_retired = false;

 private:
  std::string path_;
  int latency_ = 0;
  std::unique_ptr<ffconv_plan, void (*)(ffconv_plan*)> plan_{nullptr, ffconv_plan_destroy};
  std::unique_ptr<ffconv_stream, void (*)(ffconv_stream*)> stream_{nullptr, ffconv_stream_destroy};
};

}  // namespace ff::lv2
