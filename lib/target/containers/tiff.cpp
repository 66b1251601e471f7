#include <unistd.h>

#include <algorithm>
#include <cstdint>

#include "base/descriptor.h"
#include "base/error.h"
#include "target/containers/containers.h"
#include "target/containers/library.h"
#include "target/read/arrays.h"

namespace ff {
namespace {

[[noreturn]] void fail_as_damaged_tiff() { throw Error("the picture is truncated or damaged"); }

// Keeps libtiff's own messages off standard error, and then gives libvips its handlers back.
class QuietTiff {
 public:
  QuietTiff() : errors_(set_errors_(nullptr)), warnings_(set_warnings_(nullptr)) {}
  QuietTiff(const QuietTiff&) = delete;
  QuietTiff& operator=(const QuietTiff&) = delete;
  ~QuietTiff() {
    set_errors_(errors_);
    set_warnings_(warnings_);
  }

 private:
  TIFFErrorHandler (*set_errors_)(TIFFErrorHandler) = FF_FROM(TIFF, TIFFSetErrorHandler);
  TIFFErrorHandler (*set_warnings_)(TIFFErrorHandler) = FF_FROM(TIFF, TIFFSetWarningHandler);
  TIFFErrorHandler errors_, warnings_;
};

template <class Value>
Value tiff_tag(TIFF* file, std::uint32_t tag) {
  Value value = 0;
  FF_FROM(TIFF, TIFFGetFieldDefaulted)(file, tag, &value);
  return value;
}

// A strip is read as a tile of the picture's width.
Grid tiff_band(TIFF* file, int width, int height, int band) {
  const bool is_tiled = FF_FROM(TIFF, TIFFIsTiled)(file) != 0;
  const bool is_planar =
      tiff_tag<std::uint16_t>(file, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
  const std::size_t step = is_planar ? 1 : tiff_tag<std::uint16_t>(file, TIFFTAG_SAMPLESPERPIXEL);
  const std::size_t across = is_tiled ? tiff_tag<std::uint32_t>(file, TIFFTAG_TILEWIDTH) : width;
  const std::size_t down =
      is_tiled ? tiff_tag<std::uint32_t>(file, TIFFTAG_TILELENGTH)
               : std::min<std::size_t>(tiff_tag<std::uint32_t>(file, TIFFTAG_ROWSPERSTRIP), height);
  if (across == 0 || down == 0) fail_as_damaged_tiff();
  check_value_count(value_count({across, down}));
  const int format = tiff_tag<std::uint16_t>(file, TIFFTAG_SAMPLEFORMAT);
  if (format > SAMPLEFORMAT_IEEEFP) throw Error("the picture's pixels are not real numbers");
  const Element element{format == SAMPLEFORMAT_IEEEFP ? 'f'
                        : format == SAMPLEFORMAT_INT  ? 'i'
                                                      : 'u'};
  const auto plane = std::uint16_t(is_planar ? band : 0);
  const auto read_tile =
      is_tiled ? FF_FROM(TIFF, TIFFReadEncodedTile) : FF_FROM(TIFF, TIFFReadEncodedStrip);
  std::string tile(across * down * step * element.size, '\0');
  Grid values{width, height, std::vector<double>(std::size_t(width) * height)};
  for (int top = 0; top < height; top += int(down)) {
    for (int left = 0; left < width; left += int(across)) {
      const int rows = std::min<int>(down, height - top),
                columns = std::min<int>(across, width - left);
      const std::uint32_t number = is_tiled
                                       ? FF_FROM(TIFF, TIFFComputeTile)(file, left, top, 0, plane)
                                       : FF_FROM(TIFF, TIFFComputeStrip)(file, top, plane);
      if (read_tile(file, number, tile.data(), std::ssize(tile)) <
          tmsize_t(rows * across * step * element.size)) {
        fail_as_damaged_tiff();
      }
      for (int i = 0; i < rows * columns; ++i) {
        const std::size_t at = (i / columns * across + i % columns) * step + band - plane;
        values.at(left + i % columns, top + i / columns) =
            decode(&tile[at * element.size], element);
      }
    }
  }
  return values;
}

}  // namespace

std::optional<FileTaps> read_wide_tiff(std::string_view bytes, const ReadOptions& options) {
  const auto lock = lock_libraries();
  const QuietTiff quiet;
  const Descriptor copy = Descriptor::holding(bytes);
  const std::string path = "/proc/self/fd/" + std::to_string(copy.number());
  const std::unique_ptr<TIFF, void (*)(TIFF*)> opened(FF_FROM(TIFF, TIFFOpen)(path.c_str(), "r"),
                                                      FF_FROM(TIFF, TIFFClose));
  TIFF* file = opened.get();
  const auto is_wide = [&] { return tiff_tag<std::uint16_t>(file, TIFFTAG_BITSPERSAMPLE) == 64; };
  if (!opened || !is_wide()) return {};
  const std::size_t page =
      chosen_index(FF_FROM(TIFF, TIFFNumberOfDirectories)(file), "pages", options);
  if (FF_FROM(TIFF, TIFFSetDirectory)(file, page) == 0) fail_as_damaged_tiff();
  if (!is_wide()) return {};

  const auto width = tiff_tag<std::uint32_t>(file, TIFFTAG_IMAGEWIDTH),
             height = tiff_tag<std::uint32_t>(file, TIFFTAG_IMAGELENGTH);
  check_kernel_size(width, height);
  const int bands = tiff_tag<std::uint16_t>(file, TIFFTAG_SAMPLESPERPIXEL);
  std::uint16_t extras = 0;
  const std::uint16_t* kinds = nullptr;
  FF_FROM(TIFF, TIFFGetFieldDefaulted)(file, TIFFTAG_EXTRASAMPLES, &extras, &kinds);
  if (bands > 4) throw Error("the picture has more than 4 channels");
  if (std::count(kinds, kinds + extras, EXTRASAMPLE_UNSPECIFIED) < extras ||
      tiff_tag<std::uint16_t>(file, TIFFTAG_ORIENTATION) != ORIENTATION_TOPLEFT) {
    throw Error("a picture of 64 bits must be upright and without alpha");
  }
  FileTaps taps{2, {}};
  for (int band = 0; band < bands; ++band) {
    taps.channels.push_back(tiff_band(file, int(width), int(height), band));
  }
  merge_equal_channels(taps);
  return taps;
}

}  // namespace ff
