#include "media/vips_support.h"

namespace ff {

void start_vips() {
  [[maybe_unused]] static const bool started = [] {
    // Its warnings would come on top of the one line that a failure gets.
    g_log_set_handler(
        "VIPS", G_LOG_LEVEL_WARNING, [](const char*, GLogLevelFlags, const char*, void*) {},
        nullptr);
    if (VIPS_INIT("fast-filters") != 0) throw Error("cannot start libvips");
    vips_cache_set_max(0);
    return true;
  }();
}

std::string vips_cause(const vips::VError& error) {
  const std::string text = error.what();
  vips_error_clear();
  return text.substr(0, text.find('\n'));
}

vips::VImage load_picture(int descriptor, const std::string& format) {
  vips::VImage picture;
  vips::VImage::call((format + "load_source").c_str(),
                     vips::VImage::option()
                         ->set("source", vips::VSource::new_from_descriptor(descriptor))
                         ->set("fail_on", VIPS_FAIL_ON_TRUNCATED)
                         ->set("out", &picture));
  if (picture.coding() != VIPS_CODING_NONE || vips_band_format_iscomplex(picture.format()) != 0) {
    throw Error("the picture's pixels are not plain integers or floats");
  }
  return picture;
}

double opaque_alpha(const vips::VImage& picture) {
  if (picture.format() == VIPS_FORMAT_UCHAR) return 255;
  if (picture.format() == VIPS_FORMAT_USHORT) return 65535;
  // Floats run to 1, unless they were cast from integers.
  const double most = picture[picture.bands() - 1].max();
  return most < 2 ? 1 : most < 256 ? 255 : 65535;
}

}  // namespace ff
