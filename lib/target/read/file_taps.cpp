#include "target/read/file_taps.h"

#include <algorithm>

#include "base/error.h"
#include "base/limits.h"
#include "target/read/arrays.h"
#include "target/read/picture_taps.h"
#include "target/read/sofa.h"
#include "target/read/sound_reader.h"
#include "target/text/text.h"

namespace ff {
namespace {

using std::to_string;

enum class Format { text, npy, raw, sound, sofa, picture };

Format format_of(std::string_view bytes, const ReadOptions& options) {
  if (bytes.empty()) throw Error("the file is empty");
  Format format = Format::text;
  if (is_npy(bytes)) format = Format::npy;
  if (is_sound(bytes)) format = Format::sound;
  if (is_sofa(bytes)) format = Format::sofa;
  if (picture_format(bytes)) format = Format::picture;
  if (options.raw && format != Format::text) throw Error("the file has a header: leave out --raw");
  if (options.raw) return Format::raw;
  if (bytes.starts_with("PK\3\4"))
    throw Error("this is an archive: export the taps as text or .npy");
  return format;
}

// An option that would be ignored is more likely a mistake about the file.
void check_options(Format format, const ReadOptions& options) {
  if (format != Format::text && (options.skip || options.decimal)) {
    throw Error("--skip and --decimal are for text files");
  }
  if (format != Format::text && format != Format::npy && format != Format::raw && options.column) {
    throw Error("--column is for tables: this file takes --channel");
  }
  if (format != Format::sofa && (options.index || options.azimuth || options.elevation)) {
    throw Error("--index, --azimuth and --elevation are for SOFA files");
  }
  if (format != Format::raw && options.width) throw Error("--width is for families and --raw");
}

FileTaps read_format(Format format, std::string_view bytes, const ReadOptions& options) {
  switch (format) {
    case Format::npy:
      return matrix_taps(read_npy(bytes), options);
    case Format::raw:
      return matrix_taps(read_raw(bytes, options.raw.value_or(""), options.width), options);
    case Format::sound:
      return read_sound_taps(bytes);
    case Format::sofa:
      return read_sofa(bytes, options);
    case Format::picture:
      return read_picture_taps(bytes, options);
    case Format::text:
      break;
  }
  return read_text(bytes, options);
}

}  // namespace

FileTaps read_taps(std::string_view bytes, const ReadOptions& options) {
  const Format format = format_of(bytes, options);
  check_options(format, options);
  FileTaps file = read_format(format, bytes, options);
  if (options.dims == 1 && file.dims == 2 && file.channels.size() == 1) {
    return matrix_taps(std::move(file.channels.front()), options);
  }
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

void check_kernel_size(std::size_t width, std::size_t height) {
  if (std::max(width, height) > limits::kKernelSide || width * height > limits::kKernelArea) {
    throw Error("a kernel of " + to_string(width) + " by " + to_string(height) +
                " is past the limit of " + to_string(limits::kKernelSide) + " a side and " +
                to_string(limits::kKernelArea) + " taps");
  }
}

FileTaps matrix_taps(Grid matrix, const ReadOptions& options) {
  if (matrix.values.empty()) throw Error("there are no taps");
  if (const auto column = options.column) {
    if (*column < 0 || *column >= matrix.width) {
      throw Error("--column must be from 0 to " + to_string(matrix.width - 1));
    }
    Grid picked{1, matrix.height};
    for (int y = 0; y < matrix.height; ++y) picked.values.push_back(matrix.at(*column, y));
    matrix = std::move(picked);
  }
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

}  // namespace ff
