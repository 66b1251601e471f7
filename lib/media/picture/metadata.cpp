#include "media/picture/metadata.h"

#include <algorithm>
#include <cmath>

#include "target/sound/chunks.h"

namespace ff {
namespace {

using vips::VImage;

std::string blob_of(const VImage& picture, const char* name) {
  std::size_t size = 0;
  if (picture.get_typeof(name) != VIPS_TYPE_BLOB) return "";
  const void* bytes = picture.get_blob(name, &size);
  return {static_cast<const char*>(bytes), size};
}

std::string without_thumbnail_resources(std::string bytes) {
  for (std::size_t at = bytes.find("8BIM"); at < bytes.size() && bytes.size() - at >= 12;) {
    const std::uint64_t id = unsigned_in(bytes.substr(at + 4, 2), true);
    const std::size_t size_at =
        std::min(at + 6 + (std::uint8_t(bytes[at + 6]) + 2) / 2 * 2, bytes.size());
    const std::size_t end = size_at + 4 + (unsigned_in(bytes.substr(size_at, 4), true) + 1) / 2 * 2;
    // The two kinds of thumbnail, and copies of the EXIF and XMP data.
    const bool holds_one = id == 0x409 || id == 0x40C || id == 0x422 || id == 0x424;
    if (holds_one) bytes.erase(at, end - at);
    at = bytes.find("8BIM", holds_one ? at : end);
  }
  return bytes;
}

std::string without_thumbnail_elements(std::string xmp) {
  for (const std::string name : {"xmp:Thumbnails", "xap:Thumbnails", "xmp:PageInfo"}) {
    const std::string close = "</" + name + ">";
    const std::size_t start = xmp.find("<" + name), end = xmp.find(close, start);
    if (end != std::string::npos) xmp.erase(start, end + close.size() - start);
  }
  return xmp;
}

}  // namespace

std::vector<std::string> png_chunks(const Descriptor& file,
                                    const std::vector<std::string_view>& types) {
  constexpr std::uint64_t kFrame = 12, kMostBytes = 1024;  // the size, the type and the checksum
  std::vector<std::string> chunks;
  for (std::uint64_t at = 8;;) {
    const std::string header = file.read_at(at, 8);
    if (header.size() < 8 || header.ends_with("IDAT")) return chunks;
    const std::uint64_t size = unsigned_in(header.substr(0, 4), true) + kFrame;
    if (size < kMostBytes && std::ranges::find(types, header.substr(4)) != types.end())
      chunks.push_back(file.read_at(at, size));
    at += size;
  }
}

std::vector<std::string> png_colour_chunks(const Descriptor& file) {
  return png_chunks(file, {"gAMA", "cHRM", "sRGB", "cICP", "mDCV", "mDCv", "cLLI", "cLLi"});
}

bool mean_srgb(const std::vector<std::string>& colour_chunks) {
  const auto is_near = [](const std::string& chunk, const std::vector<double>& wanted) {
    for (std::size_t i = 0; i < wanted.size(); ++i) {
      const std::string value = chunk.substr(std::min(8 + 4 * i, chunk.size()), 4);
      if (std::abs(double(unsigned_in(value, true)) / 1e5 - wanted[i]) > 0.005) return false;
    }
    return true;
  };
  return std::ranges::all_of(colour_chunks, [&](const std::string& chunk) {
    const std::string type = chunk.substr(4, 4);
    if (type == "gAMA") return is_near(chunk, {1 / 2.2});
    if (type == "cHRM") return is_near(chunk, {0.3127, 0.329, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06});
    return type != "cICP" || chunk.substr(8, 2) == "\x01\x0D";
  });
}

VImage without_thumbnails(const VImage& picture) {
  VImage bare = picture.copy();
  // Some cameras keep a preview in their private note, which can only go as a whole.
  constexpr std::string_view kJpeg = "\xFF\xD8\xFF";
  std::string exif = blob_of(picture, VIPS_META_EXIF_NAME);
  const std::string thumbnail = blob_of(picture, "jpeg-thumbnail-data");
  if (const std::size_t at = exif.rfind(thumbnail); at != std::string::npos)
    exif.erase(at, thumbnail.size());
  const bool has_preview = exif.find(kJpeg) != std::string::npos;
  gchar** const fields = vips_image_get_fields(picture.get_image());
  for (gchar** field = fields; *field != nullptr; ++field) {
    const std::string_view name = *field;
    // ImageMagick copies those kinds of data into a PNG file's comments.
    const bool is_copy =
        name.starts_with("png-comment-") && name.find("Raw profile type") != name.npos;
    if (name == "jpeg-thumbnail-data" || name.starts_with("exif-ifd1-") || is_copy ||
        (has_preview && name.ends_with("-MakerNote"))) {
      bare.remove(*field);
    }
  }
  g_strfreev(fields);
  const auto rewrite = [&](const char* name, std::string (*edit)(std::string)) {
    const std::string before = blob_of(picture, name), after = edit(before);
    if (after == before) return;
    bare.remove(name);
    if (!after.empty())
      vips_image_set_blob_copy(bare.get_image(), name, after.data(), after.size());
  };
  rewrite(VIPS_META_IPTC_NAME, without_thumbnail_resources);
  rewrite(VIPS_META_PHOTOSHOP_NAME, without_thumbnail_resources);
  rewrite(VIPS_META_XMP_NAME, without_thumbnail_elements);
  return bare;
}

}  // namespace ff
