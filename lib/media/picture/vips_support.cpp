#include "media/picture/vips_support.h"

#include "media/picture/damage.h"

namespace ff {

void start_vips() {
  [[maybe_unused]] static const bool started = [] {
    // Its warnings would come on top of the one line that a failure gets.
    g_log_set_handler(
        "VIPS", G_LOG_LEVEL_WARNING,
        [](const char*, GLogLevelFlags, const char* text, void*) { note_warning(text); }, nullptr);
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

void check_vips_has(const std::string& operation, const std::string& format) {
  if (vips_type_find("VipsOperation", operation.c_str()) == 0)
    throw Error("this libvips was built without the format " + format);
}

}  // namespace ff
