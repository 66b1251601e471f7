#include "media/picture/picture_reader.h"

#include <unistd.h>

#include <algorithm>
#include <cctype>

#include "media/picture/metadata.h"
#include "media/picture/tiff_pages.h"
#include "media/picture/vips_support.h"
#include "target/sound/chunks.h"

namespace ff {
namespace {

using vips::VImage;

// A file in which the bytes at some offsets call alpha unassociated. libvips then leaves the
// colours as they are stored, where it would divide them by alpha as if that ran to 255.
struct RetaggedFile {
  Descriptor file;
  std::vector<std::uint64_t> offsets;
  gint64 position = 0;
};

gint64 read_retagged(VipsSourceCustom* /*source*/, char* bytes, gint64 count, RetaggedFile* self) {
  const gint64 start = self->position, done = pread(self->file.number(), bytes, count, start);
  self->position += std::max<gint64>(done, 0);
  for (const std::uint64_t offset : self->offsets) {
    if (gint64(offset) >= start && gint64(offset) < self->position)
      bytes[offset - start] = ExtraSample::kAlpha;
  }
  return done;
}

gint64 seek_retagged(VipsSourceCustom* /*source*/, gint64 offset, int whence, RetaggedFile* self) {
  const gint64 from = whence == SEEK_SET   ? 0
                      : whence == SEEK_CUR ? self->position
                                           : gint64(self->file.size());
  return self->position = from + offset;
}

vips::VSource source_for(const Descriptor& file, const std::vector<TiffPage>& pages = {}) {
  std::vector<std::uint64_t> offsets;
  for (const TiffPage& page : pages) {
    for (const ExtraSample& sample : page.extra_samples) {
      if (sample.kind == ExtraSample::kPremultipliedAlpha) offsets.push_back(sample.offset);
    }
  }
  if (offsets.empty()) {
    lseek(file.number(), 0, SEEK_SET);
    return vips::VSource::new_from_descriptor(file.number());
  }
  auto* state = new RetaggedFile{Descriptor::copy_of(file.number()), std::move(offsets)};
  VipsSourceCustom* source = vips_source_custom_new();
  g_signal_connect(source, "seek", G_CALLBACK(seek_retagged), state);
  g_signal_connect_data(
      source, "read", G_CALLBACK(read_retagged), state,
      [](void* data, GClosure*) { delete static_cast<RetaggedFile*>(data); }, GConnectFlags{});
  return {&source->parent_object};
}

bool loads_pages(const std::string& format) {
  return format == "tiff" || format == "gif" || format == "webp";
}

VImage load_pages(const Descriptor& file, const std::string& format, int first, int count,
                  const std::vector<TiffPage>& tiff = {}) {
  const std::string loader = format == "bmp" ? "magickload_buffer" : format + "load_source";
  check_vips_has(loader, format);
  VImage pixels;
  // Some warnings of libjpeg and libtiff are harmless, so check_for_damage looks at those.
  const bool warns_freely = format == "jpeg" || format == "tiff";
  vips::VOption* options =
      VImage::option()
          ->set("out", &pixels)
          ->set("fail_on", warns_freely ? VIPS_FAIL_ON_ERROR : VIPS_FAIL_ON_WARNING);
  if (format == "bmp") {
    const std::string bytes = file.read_at(0, file.size());
    VipsBlob* blob = vips_blob_copy(bytes.data(), bytes.size());
    options->set("buffer", blob);
    vips_area_unref(&blob->area);
  } else {
    options->set("source", source_for(file, tiff));
  }
  if (loads_pages(format)) options->set("page", first)->set("n", count);
  VImage::call(loader.c_str(), options);
  if (pixels.coding() != VIPS_CODING_NONE || vips_band_format_iscomplex(pixels.format()) != 0) {
    throw Error("the picture's pixels are not plain integers or floats");
  }
  return pixels;
}

// libvips fills a short text file up with zeros, and reads only the first of several pictures.
void check_ppm_length(const Descriptor& file, const VImage& pixels) {
  const char kind = file.read_at(1, 1)[0];
  const bool is_text = kind <= '3', is_bitmap = kind == '1' || kind == '4';
  const std::uint64_t header_words = is_bitmap ? 3 : 4;
  std::uint64_t words = 0, at = 0;
  bool in_word = false, in_comment = false;
  const auto is_done = [&] { return !is_text && words == header_words && !in_word && !in_comment; };
  for (std::string block; !is_done() && !(block = file.read_at(at, 1 << 16)).empty();) {
    for (std::size_t i = 0; i < block.size() && !is_done(); ++i, ++at) {
      in_comment = block[i] == '#' || (in_comment && block[i] != '\n');
      const bool is_letter = !in_comment && std::isspace(std::uint8_t(block[i])) == 0;
      words += is_letter && (!in_word || (kind == '1' && words > header_words)) ? 1 : 0;
      in_word = is_letter;
    }
  }
  const VipsImage* image = pixels.get_image();
  const std::uint64_t row = is_text     ? std::uint64_t(pixels.width()) * pixels.bands()
                            : is_bitmap ? (pixels.width() + 7) / 8
                                        : VIPS_IMAGE_SIZEOF_LINE(image);
  const std::uint64_t held = is_text ? words - header_words : file.size() - at,
                      needed = row * pixels.height();
  if (held < needed) throw Error("the picture is truncated");
  constexpr int kLineEnds = 4;
  if (held > needed + (is_text ? 0 : kLineEnds))
    throw Error("the file holds more than one picture");
}

Bands tiff_bands(const VImage& pixels, const std::vector<ExtraSample>& extras) {
  Bands bands{pixels.bands() - int(extras.size()), {}};
  if (bands.colours < 1) throw Error("the TIFF file has more extra samples than samples");
  const auto alpha = std::ranges::find_if(
      extras, [](ExtraSample sample) { return sample.kind != ExtraSample::kData; });
  if (alpha == extras.end()) return bands;
  bands.alpha = bands.colours + int(alpha - extras.begin());
  bands.is_premultiplied = alpha->kind == ExtraSample::kPremultipliedAlpha;
  return bands;
}

Picture read_tiff(const Descriptor& file, int first, int count) {
  const std::vector<TiffPage> pages = tiff_pages(file);
  const VImage page = load_pages(file, "tiff", first, 1, pages);
  const Bands bands = tiff_bands(page, pages[first].extra_samples);
  if (count == 1) return {page, 1, bands};
  try {
    const auto is_alike = [&](const TiffPage& other) {
      return other.extra_samples == pages[0].extra_samples;
    };
    if (std::all_of(pages.begin(), pages.begin() + count, is_alike))
      return {load_pages(file, "tiff", 0, count, pages), count, bands};
  } catch (const vips::VError&) {
    vips_error_clear();
  }
  throw Error("its " + std::to_string(count) +
              " pages differ in size or kind: pick one with --page");
}

}  // namespace

int count_pages(const Descriptor& file, const std::string& format) {
  if (format == "tiff") {
    std::vector<TiffPage> pages = tiff_pages(file);
    while (pages.size() > 1 && pages.back().is_preview) pages.pop_back();
    return int(pages.size());
  }
  if (format == "png") {
    const std::vector<std::string> control = png_chunks(file, {"acTL"});
    return control.empty() ? 1
                           : int(std::clamp<std::uint64_t>(
                                 unsigned_in(control[0].substr(8, 4), true), 1, INT_MAX));
  }
  return loads_pages(format) ? vips_image_get_n_pages(load_pages(file, format, 0, 1).get_image())
                             : 1;
}

Picture read_picture(const Descriptor& file, const std::string& format, std::optional<int> page) {
  const int first = page.value_or(0), count = page ? 1 : count_pages(file, format);
  if (format == "tiff") return read_tiff(file, first, count);
  if (format == "png" && first + count > 1) {
    throw Error(std::string("libvips reads only the first frame of an animated PNG file") +
                (page ? "" : ": --page 0 takes that"));
  }
  const VImage pixels = load_pages(file, format, first, count);
  if (format == "ppm") check_ppm_length(file, pixels);
  const int colours = pixels.bands() - (pixels.has_alpha() ? 1 : 0);
  // The loader of GIF drops the frames of a truncated file that it cannot finish.
  if (loads_pages(format) &&
      pixels.height() != count * vips_image_get_page_height(pixels.get_image()))
    throw Error("the animation is truncated or damaged");
  return {pixels, count, {colours, pixels.has_alpha() ? std::optional(colours) : std::nullopt}};
}

double opaque_alpha(const Picture& picture) {
  const VipsBandFormat format = picture.pixels.format();
  if (!picture.bands.alpha) return 1;
  if (format == VIPS_FORMAT_UCHAR) return 255;
  if (format == VIPS_FORMAT_USHORT) return 65535;
  // Floats run to 1, unless they were cast from integers.
  const double most = picture.pixels[*picture.bands.alpha].max();
  return most < 2 ? 1 : most < 256 ? 255 : most < 65536 ? 65535 : most;
}

}  // namespace ff
