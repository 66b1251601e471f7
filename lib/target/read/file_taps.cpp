#include "target/read/file_taps.h"

#include <algorithm>

#include "base/error.h"
#include "base/limits.h"
#include "target/containers/containers.h"
#include "target/read/arrays.h"
#include "target/read/levels.h"
#include "target/read/picture_taps.h"
#include "target/read/raw.h"
#include "target/read/sound_reader.h"
#include "target/text/text.h"

namespace ff {
namespace {

using std::to_string;

FileTaps read_picture(std::string_view bytes, const ReadOptions& options) {
  if (picture_format(bytes) == "tiff") {
    if (auto file = read_wide_tiff(bytes, options)) return std::move(*file);
  }
  return read_picture_taps(bytes, options);
}

// A format that its first bytes give away.
struct BinaryFormat {
  bool (*is_in)(std::string_view bytes);
  FileTaps (*read)(std::string_view bytes, const ReadOptions& options);
  unsigned served;
};

constexpr BinaryFormat kBinaryFormats[] = {
    {is_npy,
     [](std::string_view bytes, const ReadOptions& options) {
       return matrix_taps(read_npy(bytes, options), options);
     },
     kColumnOption | kIndexOption},
    // Before sound, since WebP too starts with RIFF.
    {[](std::string_view bytes) { return picture_format(bytes).has_value(); }, read_picture,
     kIndexOption},
    {is_sound, [](std::string_view bytes, const ReadOptions&) { return read_sound_taps(bytes); },
     0},
    {is_zip, read_npz, kArrayOptions},
    {is_fits, read_fits, kArrayOptions},
    {is_hdf5, read_hdf5, kArrayOptions | kSofaOptions},
    {is_mat, read_mat, kArrayOptions},
};

const BinaryFormat* binary_format(std::string_view bytes) {
  const auto* format = std::ranges::find_if(
      kBinaryFormats, [&](const BinaryFormat& known) { return known.is_in(bytes); });
  return format == std::end(kBinaryFormats) ? nullptr : format;
}

FileTaps read_any_format(std::string_view bytes, const ReadOptions& options) {
  if (bytes.empty()) throw Error("the file is empty");
  const BinaryFormat* format = binary_format(bytes);
  if (options.raw && (format == nullptr || options.as_released)) {
    refuse_unused(options, kRawOptions | kColumnOption);
    return matrix_taps(read_raw(bytes, options), options);
  }
  if (options.raw) throw Error("the file has a header: leave out --raw");
  if (format == nullptr) return read_text(bytes, options);
  refuse_unused(options, format->served);
  return format->read(bytes, options);
}

}  // namespace

bool is_text_file(std::string_view bytes, const ReadOptions& options) {
  return !options.raw && binary_format(bytes) == nullptr;
}

void refuse_unused(const ReadOptions& options, unsigned served) {
  const auto check = [&](bool is_given, unsigned group, const char* name, const char* use) {
    if (is_given && (served & group) == 0) {
      throw Error(std::string("leave out ") + name + ", which is for " + use);
    }
  };
  check(options.skip.has_value(), kTextOptions, "--skip", "text files");
  check(options.decimal.has_value(), kTextOptions, "--decimal", "text files");
  check(options.column.has_value(), kColumnOption, "--column", "tables and arrays");
  check(options.variable.has_value(), kVariableOption, "--variable", "files of named arrays");
  check(options.index.has_value(), kIndexOption, "--index", "pages, frames and measurements");
  check(options.emitter.has_value(), kSofaOptions, "--emitter", "SOFA files");
  check(options.azimuth.has_value(), kSofaOptions, "--azimuth", "SOFA files");
  check(options.elevation.has_value(), kSofaOptions, "--elevation", "SOFA files");
  check(options.width.has_value(), kRawOptions, "--width", "families and bare samples");
}

FileTaps read_taps(std::string_view bytes, const ReadOptions& options) {
  FileTaps file = read_any_format(bytes, options);
  const Grid& first = file.channels.front();
  if (options.dims == 1 && file.dims == 2 && file.channels.size() == 1 &&
      (first.width == 1 || first.height == 1)) {
    file = matrix_taps(std::move(file.channels.front()), options);
  }
  if (!file.index) file.index = options.index;
  if (options.dims && options.dims != file.dims) {
    throw Error("the file holds a " + to_string(file.dims) + "D filter: leave out --dims");
  }
  return file;
}

void check_tap_count(std::size_t taps, std::size_t channels) {
  if (taps > limits::kTaps) throw Error("more than " + to_string(limits::kTaps) + " taps");
  if (channels > limits::kChannels) {
    throw Error("more than " + to_string(limits::kChannels) + " channels");
  }
  if (taps * channels > limits::kKernelArea) {
    throw Error("more than " + to_string(limits::kKernelArea) + " taps in all channels together");
  }
}

void check_value_count(std::size_t values) {
  if (values > limits::kKernelArea) {
    throw Error("more than " + to_string(limits::kKernelArea) + " values");
  }
}

void check_kernel_size(std::size_t width, std::size_t height) {
  if (std::max(width, height) > limits::kKernelSide || width * height > limits::kKernelArea) {
    throw Error("a kernel of " + to_string(width) + " by " + to_string(height) +
                " is past the limit of " + to_string(limits::kKernelSide) + " a side and " +
                to_string(limits::kKernelArea) + " taps");
  }
}

Grid only_column(const Grid& matrix, int column) {
  if (column < 0 || column >= matrix.width) {
    throw Error("--column must be from 0 to " + to_string(matrix.width - 1));
  }
  Grid picked{1, matrix.height};
  for (int y = 0; y < matrix.height; ++y) picked.values.push_back(matrix.at(column, y));
  return picked;
}

FileTaps matrix_taps(Grid matrix, const ReadOptions& options) {
  if (matrix.values.empty()) throw Error("there are no taps");
  refuse_levels(matrix, options);
  if (options.column) matrix = only_column(matrix, *options.column);
  const bool is_line = matrix.width == 1 || matrix.height == 1;
  FileTaps file{options.dims.value_or(is_line ? 1 : 2), {}};
  if (file.dims == 2) {
    check_kernel_size(matrix.width, matrix.height);
  } else if (is_line) {
    check_tap_count(matrix.values.size());
    matrix.width *= matrix.height;
    matrix.height = 1;
  } else {
    throw Error("there are " + to_string(matrix.width) + " columns: pick one with --column");
  }
  file.channels.push_back(std::move(matrix));
  return file;
}

void merge_equal_channels(FileTaps& file) {
  const auto is_like_first = [&](const Grid& taps) {
    return taps.values == file.channels[0].values;
  };
  if (std::ranges::all_of(file.channels, is_like_first)) file.channels.resize(1);
}

}  // namespace ff
