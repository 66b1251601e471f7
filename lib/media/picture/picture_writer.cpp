#include "media/picture/picture_writer.h"

#include <algorithm>
#include <numeric>

#include "base/json.h"
#include "media/output_file.h"
#include "media/picture/metadata.h"
#include "media/picture/tiff_pages.h"
#include "media/picture/vips_support.h"

namespace ff {
namespace {

using vips::VImage;

enum Ability : unsigned {
  k16Bits = 1,
  kAnyDepth = 2,
  kAlpha = 4,
  kInks = 8,
  kDataBands = 16,
  kPages = 32,
  kTags = 64,  // a profile and an orientation
};

struct PictureFormat {
  std::string_view name, title;
  std::vector<std::string_view> extensions;
  unsigned abilities;
  int most_side = VIPS_MAX_COORD;
};

const std::vector<PictureFormat> kPictureFormats = {
    {"png", "PNG", {".png"}, k16Bits | kAlpha | kTags},
    {"jpeg", "JPEG", {".jpg", ".jpeg"}, kInks | kTags, 65500},
    {"tiff", "TIFF", {".tif", ".tiff"}, ~0U},
    {"webp", "WebP", {".webp"}, kAlpha | kPages | kTags, 16383},
    {"gif", "GIF", {".gif"}, kAlpha | kPages, 65535},
    {"bmp", "BMP", {".bmp"}, kAlpha},
    {"ppm", "PPM", {".ppm", ".pgm", ".pnm"}, k16Bits},
};

const PictureFormat& format_named(std::string_view name) {
  return *std::ranges::find(kPictureFormats, name, &PictureFormat::name);
}

// Why the format cannot hold the picture, or nothing.
std::string shortcoming(const PictureFormat& format, const Picture& picture) {
  const VImage& pixels = picture.pixels;
  const auto lacks = [&](Ability ability) { return (format.abilities & ability) == 0; };
  if (pixels.format() != VIPS_FORMAT_UCHAR &&
      lacks(pixels.format() == VIPS_FORMAT_USHORT ? k16Bits : kAnyDepth))
    return lacks(k16Bits) ? "holds only 8 bits" : "holds only 8 or 16 bits";
  if (picture.bands.alpha && lacks(kAlpha)) return "holds no alpha";
  if (picture.bands.has_data(pixels.bands()) && lacks(kDataBands)) return "holds no extra channels";
  if (pixels.interpretation() == VIPS_INTERPRETATION_CMYK && lacks(kInks)) return "holds no CMYK";
  if (std::max(pixels.width(), pixels.height() / picture.pages) > format.most_side)
    return "holds at most " + std::to_string(format.most_side) + " pixels a side";
  if (picture.pages > 1 && lacks(kPages))
    return "holds one page, not " + std::to_string(picture.pages);
  return "";
}

struct PictureSink {
  OutputFile& file;
  std::string inserted;  // goes after the signature and the first chunk of a PNG file
};

gint64 on_write(VipsTargetCustom* /*target*/, const char* bytes, gint64 count, PictureSink* sink) {
  constexpr gint64 kPngHeader = 33;
  const gint64 before = sink->inserted.empty() ? count : kPngHeader - sink->file.size();
  if (before >= count) return sink->file.write(bytes, count);
  sink->file.write(bytes, before);
  sink->file.write(sink->inserted.data(), std::ssize(sink->inserted));
  sink->inserted.clear();
  return sink->file.write(bytes + before, count - before) < 0 ? -1 : count;
}
gint64 on_read(VipsTargetCustom* /*target*/, void* bytes, gint64 count, PictureSink* sink) {
  return sink->file.read(bytes, count);
}
gint64 on_seek(VipsTargetCustom* /*target*/, gint64 offset, int whence, PictureSink* sink) {
  return sink->file.seek(offset, whence);
}

vips::VTarget target_for(PictureSink& sink) {
  VipsTargetCustom* target = vips_target_custom_new();
  g_signal_connect(target, "write", G_CALLBACK(on_write), &sink);
  g_signal_connect(target, "read", G_CALLBACK(on_read), &sink);
  g_signal_connect(target, "seek", G_CALLBACK(on_seek), &sink);
  return {&target->parent_object};
}

void save_bmp(const VImage& picture, OutputFile& file) {
  check_vips_has("magicksave_buffer", "bmp");
  VipsBlob* blob = picture.magicksave_buffer(VImage::option()->set("format", "bmp"));
  file.write(blob->area.data, gint64(blob->area.length));
  vips_area_unref(&blob->area);
}

void save(const VImage& picture, const std::string& format, PictureSink& sink) {
  if (format == "bmp") return save_bmp(picture, sink.file);
  const std::string saver = format + "save_target";
  check_vips_has(saver, format);
  vips::VOption* options = VImage::option()->set("in", picture)->set("target", target_for(sink));
  if (format == "png") options->set("bitdepth", picture.format() == VIPS_FORMAT_USHORT ? 16 : 8);
  if (format == "jpeg") options->set("Q", 95);
  if (format == "webp") options->set("lossless", true);
  if (format == "tiff") {
    options->set("bigtiff", VIPS_IMAGE_SIZEOF_IMAGE(picture.get_image()) > 0xF0000000);
  }
  if (format == "ppm") {
    // Stripped of the comment with the time of day.
    options->set("strip", true)
        ->set("format",
              picture.bands() == 1 ? VIPS_FOREIGN_PPM_FORMAT_PGM : VIPS_FOREIGN_PPM_FORMAT_PPM);
  }
  VImage::call(saver.c_str(), options);
}

// libvips calls every extra sample alpha.
void retag_data_bands(OutputFile& file, const Picture& picture) {
  for (const TiffPage& page : tiff_pages(file.reopened())) {
    int band = picture.pixels.bands() - int(page.extra_samples.size());
    for (const ExtraSample& sample : page.extra_samples) {
      if (band++ != picture.bands.alpha && sample.offset != 0)
        file.write_at(std::int64_t(sample.offset), std::string(1, ExtraSample::kData));
    }
  }
}

}  // namespace

std::string picture_output_format(const std::filesystem::path& in, const std::string& in_format,
                                  const std::filesystem::path& out) {
  const std::string extension = extension_of(out);
  for (const PictureFormat& format : kPictureFormats) {
    if (std::ranges::count(format.extensions, extension) > 0) return std::string(format.name);
  }
  if (extension.empty() || extension == extension_of(in)) return in_format;
  throw UsageError(in_quotes(extension) +
                   " is no picture format here: write .png, .jpg, .tif, .webp, .gif, .bmp or .ppm");
}

void check_format_holds(const std::string& format, const Picture& picture) {
  const PictureFormat& wanted = format_named(format);
  const std::string fault = shortcoming(wanted, picture);
  if (fault.empty()) return;
  throw Error(std::string(wanted.title) + " " + fault + ": write a " +
              (shortcoming(format_named("png"), picture).empty() ? ".png or " : "") + ".tif file" +
              (fault.starts_with("holds one page") ? ", or pick one with --page" : ""));
}

bool holds_orientation(const std::string& format) {
  return (format_named(format).abilities & kTags) != 0;
}

void write_picture(const Picture& picture, const std::vector<std::string>& colour_chunks,
                   const std::string& format, const std::filesystem::path& path, Remarks& remarks) {
  OutputFile file(path);
  PictureSink sink{file, ""};
  if (format == "png")
    sink.inserted = std::accumulate(colour_chunks.begin(), colour_chunks.end(), std::string());
  try {
    save(without_thumbnails(picture.pixels), format, sink);
  } catch (const vips::VError& error) {
    file.check();
    throw Error("cannot write " + file.name() + ": " + vips_cause(error));
  }
  file.check();
  if (format == "tiff" && picture.bands.has_data(picture.pixels.bands()))
    retag_data_bands(file, picture);
  file.commit();
  const bool has_profile = picture.pixels.get_typeof(VIPS_META_ICC_NAME) != 0;
  if (has_profile ? !holds_orientation(format) : format != "png" && !mean_srgb(colour_chunks)) {
    remarks.push_back(
        "warning: the output lacks the input's colour space, so it will be shown as sRGB; a " +
        std::string(has_profile ? ".tif" : ".png") + " file keeps it");
  }
  if (format == "gif") {
    remarks.push_back(
        "note: GIF holds 256 colours a frame and no partial transparency; a .webp file loses "
        "nothing");
  }
}

}  // namespace ff
