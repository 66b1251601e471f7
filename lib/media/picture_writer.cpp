#include "media/picture_writer.h"

#include "base/json.h"
#include "media/output_file.h"
#include "media/vips_support.h"

namespace ff {
namespace {

gint64 on_write(VipsTargetCustom* /*target*/, const void* bytes, gint64 count, OutputFile* file) {
  return file->write(bytes, count);
}
gint64 on_read(VipsTargetCustom* /*target*/, void* bytes, gint64 count, OutputFile* file) {
  return file->read(bytes, count);
}
gint64 on_seek(VipsTargetCustom* /*target*/, gint64 offset, int whence, OutputFile* file) {
  return file->seek(offset, whence);
}

vips::VTarget target_for(OutputFile& file) {
  VipsTargetCustom* target = vips_target_custom_new();
  g_signal_connect(target, "write", G_CALLBACK(on_write), &file);
  g_signal_connect(target, "read", G_CALLBACK(on_read), &file);
  g_signal_connect(target, "seek", G_CALLBACK(on_seek), &file);
  return {&target->parent_object};
}

void save(const vips::VImage& picture, const std::string& format, const vips::VTarget& target) {
  vips::VOption* options = vips::VImage::option()->set("in", picture)->set("target", target);
  if (format == "png") options->set("bitdepth", picture.format() == VIPS_FORMAT_USHORT ? 16 : 8);
  if (format == "jpeg") options->set("Q", 95);
  if (format == "tiff") {
    options->set("bigtiff", VIPS_IMAGE_SIZEOF_IMAGE(picture.get_image()) > 0xF0000000);
  }
  vips::VImage::call((format + "save_target").c_str(), options);
}

}  // namespace

std::string picture_output_format(const std::filesystem::path& in, const std::string& in_format,
                                  const std::filesystem::path& out) {
  const std::string extension = extension_of(out);
  if (extension == ".png") return "png";
  if (extension == ".jpg" || extension == ".jpeg") return "jpeg";
  if (extension == ".tif" || extension == ".tiff") return "tiff";
  if (extension.empty() || extension == extension_of(in)) return in_format;
  throw UsageError(in_quotes(extension) + " is no picture format here: write .png, .jpg or .tif");
}

void check_format_holds(const std::string& format, const vips::VImage& picture) {
  const bool is_8_bit = picture.format() == VIPS_FORMAT_UCHAR;
  const bool is_cmyk = picture.interpretation() == VIPS_INTERPRETATION_CMYK;
  if (format == "jpeg" && (!is_8_bit || picture.has_alpha())) {
    throw Error("JPEG holds only 8 bits and no alpha: write a .png or .tif file");
  }
  if (format == "png" &&
      (is_cmyk || picture.bands() > 4 || !(is_8_bit || picture.format() == VIPS_FORMAT_USHORT))) {
    throw Error("PNG holds only grey or RGB in 8 or 16 bits: write a .tif file");
  }
}

void write_picture(const vips::VImage& picture, const std::string& format,
                   const std::filesystem::path& path) {
  OutputFile file(path);
  try {
    save(picture, format, target_for(file));
  } catch (const vips::VError& error) {
    file.check();
    throw Error("cannot write " + in_quotes(path.string()) + ": " + vips_cause(error));
  }
  file.commit();
}

}  // namespace ff
