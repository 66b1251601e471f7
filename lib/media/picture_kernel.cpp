#include "media/picture_kernel.h"

#include <memory>

#include "base/descriptor.h"
#include "media/picture/damage.h"
#include "media/picture/picture_reader.h"
#include "media/picture/vips_support.h"
#include "target/read/choice.h"
#include "target/read/picture_taps.h"

namespace ff {
namespace {

Grid band_values(const vips::VImage& picture, int band) {
  std::size_t size = 0;
  const std::unique_ptr<void, void (*)(void*)> memory(
      picture[band].cast(VIPS_FORMAT_DOUBLE).write_to_memory(&size), g_free);
  const auto* values = static_cast<const double*>(memory.get());
  return {picture.width(), picture.height(), {values, values + size / sizeof(double)}};
}

FileTaps page_taps(const Descriptor& source, const std::string& format,
                   const ReadOptions& options) {
  const int pages = count_pages(source, format);
  const int page =
      options.as_released && !options.index ? 0 : int(chosen_index(pages, "pages", options));
  const Picture picture = read_picture(source, format, page);
  check_kernel_size(picture.pixels.width(), picture.pixels.height());
  if (picture.pixels.bands() > 4) throw Error("the picture has more than 4 channels");
  if (format == "jpeg") read_jpeg_to_end(source);
  const vips::VImage upright = picture.pixels.autorot();
  const Bands& bands = picture.bands;
  const Grid alpha =
      bands.alpha && !bands.is_premultiplied ? band_values(upright, *bands.alpha) : Grid{};
  const double opaque = opaque_alpha(picture);
  FileTaps file{2, {}};
  if (pages > 1) file.index = page;
  for (int band = 0; band < upright.bands(); ++band) {
    if (band == bands.alpha) continue;
    Grid& taps = file.channels.emplace_back(band_values(upright, band));
    for (std::size_t i = 0; band < bands.colours && i < alpha.values.size(); ++i)
      taps.values[i] *= alpha.values[i] / opaque;
  }
  merge_equal_channels(file);
  return file;
}

}  // namespace

FileTaps decode_picture_kernel(std::string_view bytes, const ReadOptions& options) {
  const Descriptor source = Descriptor::holding(bytes);
  const std::string what = "the picture is truncated or damaged";
  FileTaps file = with_vips(
      what, [&] { return page_taps(source, picture_format(bytes).value_or("png"), options); });
  if (!options.as_released) in_context(what, check_for_damage);
  return file;
}

}  // namespace ff
