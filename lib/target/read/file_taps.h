// The taps in a file, whose format is told by its content.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "dsp/taps.h"

namespace ff {

namespace limits {
inline constexpr std::size_t kTargetFileBytes = 1 << 28;
inline constexpr std::size_t kHdf5FileBytes = std::size_t(1) << 33;
inline constexpr int kChannels = 1024;
inline constexpr int kSampleRate = 100'000'000;
}  // namespace limits

// What settles an ambiguous file. Each is the ff-target option, and the field, of the same name.
struct ReadOptions {
  std::optional<int> dims = {};
  std::optional<int> channel = {};
  std::optional<int> column = {};
  std::optional<int> skip = {};             // lines of text
  std::optional<std::string> decimal = {};  // "point" or "comma"
  std::optional<std::string> raw = {};      // the type of samples without a header
  std::optional<int> width = {};            // of a raw kernel
  std::optional<std::string> variable = {};
  std::optional<int> index = {};  // of a page, a frame or a measurement
  std::optional<int> emitter = {};
  std::optional<double> azimuth = {}, elevation = {};
  // No option, but set for a record of the first release, which keeps the taps that it had then.
  bool as_released = false;

  bool operator==(const ReadOptions&) const = default;
};

struct FileTaps {
  int dims = 1;
  std::vector<Grid> channels;  // all of one size
  std::optional<double> sample_rate = {};
  std::optional<int> index = {};  // the page or measurement that was taken
};

// Gives every channel, whatever `options.channel` is.
FileTaps read_taps(std::string_view bytes, const ReadOptions& options = {});

// Whether read_taps takes the file for text.
bool is_text_file(std::string_view bytes, const ReadOptions& options);

// For the readers: an option that would be ignored is more likely a mistake about the file. So each
// format names those that it serves, and any other is an Error.
enum ServedOptions : unsigned {
  kTextOptions = 1,
  kColumnOption = 2,
  kVariableOption = 4,
  kIndexOption = 8,
  kSofaOptions = 16,
  kRawOptions = 32,
  kArrayOptions = kColumnOption | kVariableOption | kIndexOption,
};
void refuse_unused(const ReadOptions& options, unsigned served);

// For the readers: an Error if that many values are past the limits.
void check_tap_count(std::size_t taps, std::size_t channels = 1);
void check_value_count(std::size_t values);
void check_kernel_size(std::size_t width, std::size_t height);

Grid only_column(const Grid& matrix, int column);

// For the readers: a single row or column is a 1D filter, and anything else a kernel, unless
// `dims` or `column` say otherwise.
FileTaps matrix_taps(Grid matrix, const ReadOptions& options);

// For the readers of pictures: a grey one that is stored in colour is one kernel.
void merge_equal_channels(FileTaps& file);

}  // namespace ff
