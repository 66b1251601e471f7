#include "lv2/response.h"

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "base/files.h"
#include "target/read/sample_rate.h"
#include "target/read/sound_reader.h"

namespace ff::lv2 {
namespace {

FileTaps read_response(const std::string& path) {
  if (path.empty()) return {1, {Grid{1, 1, {1}}}};
  // A pipe or a device could hold the worker up for good.
  if (!std::filesystem::is_regular_file(path)) throw Error("there is no such file");
  return read_sound_taps(read_file(path, limits::kTargetFileBytes));
}

// As a bank takes them: by output, then by input. A true-stereo file has them the other way round.
std::vector<float> matrix_of(const std::vector<Grid>& responses, int channels) {
  const int count = int(responses.size());
  if (channels == 2 && count != 1 && count != 2 && count != 4)
    throw Error("it has " + std::to_string(count) + " channels, and not 1, 2 or 4");
  const std::size_t length = responses.front().values.size();
  std::vector<float> taps(length * channels * channels);
  for (int out = 0; out < channels; ++out) {
    for (int in = 0; in < channels; ++in) {
      if (count != 4 && in != out) continue;
      std::ranges::copy(responses[count == 4 ? 2 * in + out : out % count].values,
                        &taps[(out * channels + in) * length]);
    }
  }
  return taps;
}

void check(int status) {
  if (status != FFCONV_OK) throw Error(ffconv_error(status));
}

}  // namespace

Response::Response(std::string path, const Setup& setup) : path_(std::move(path)) {
  FileTaps file = read_response(path_);
  if (setup.channels == 1) file.channels.resize(1);
  if (const double rate = file.sample_rate.value_or(setup.rate); rate != setup.rate)
    latency_ = convert_rate(file.channels, rate, setup.rate);
  const std::vector<float> taps = matrix_of(file.channels, setup.channels);
  ffconv_plan* plan = nullptr;
  check(ffconv_plan_bank(&plan, taps.data(), 1, setup.channels, setup.channels,
                         file.channels.front().values.size(), INFINITY, 0, setup.call_size));
  plan_.reset(plan);
  latency_ += ffconv_latency(plan);
  ffconv_stream* stream = nullptr;
  check(ffconv_stream_create(&stream, plan));
  stream_.reset(stream);
}

}  // namespace ff::lv2
