#include "media/picture_kernel.h"

#include <algorithm>
#include <memory>

#include "base/descriptor.h"
#include "media/vips_support.h"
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

}  // namespace

FileTaps decode_picture_kernel(std::string_view bytes, const ReadOptions& /*options*/) {
  const Descriptor source = Descriptor::holding(bytes);
  return with_vips("the picture is truncated or damaged", [&] {
    vips::VImage picture = load_picture(source.number(), picture_format(bytes).value_or("png"));
    check_kernel_size(picture.width(), picture.height());
    if (picture.bands() > 4) throw Error("the picture has more than 4 channels");
    picture = picture.autorot();
    const int colours = picture.bands() - (picture.has_alpha() ? 1 : 0);
    const Grid alpha = picture.has_alpha() ? band_values(picture, colours) : Grid{};
    const double opaque = opaque_alpha(picture);
    FileTaps file{2, {}};
    for (int band = 0; band < colours; ++band) {
      Grid& taps = file.channels.emplace_back(band_values(picture, band));
      for (std::size_t i = 0; i < alpha.values.size(); ++i)
        taps.values[i] *= alpha.values[i] / opaque;
    }
    const auto is_like_first = [&](const Grid& taps) {
      return taps.values == file.channels[0].values;
    };
    if (std::ranges::all_of(file.channels, is_like_first)) file.channels.resize(1);
    return file;
  });
}

}  // namespace ff
