#include "media/picture/filter_picture.h"

#include <algorithm>

#include "media/picture/damage.h"
#include "media/picture/metadata.h"
#include "media/picture/picture_writer.h"
#include "media/picture/strips.h"
#include "media/picture/vips_support.h"

namespace ff {
namespace {

// Undoes autorot(), and gives the picture its tag back.
vips::VImage as_stored(const vips::VImage& upright, int orientation) {
  // The quarter turns undo each other, and every other orientation undoes itself.
  const int inverse = orientation == 6 ? 8 : orientation == 8 ? 6 : orientation;
  vips::VImage tagged = upright.copy();
  tagged.set(VIPS_META_ORIENTATION, inverse);
  vips::VImage stored = tagged.autorot().copy();
  stored.set(VIPS_META_ORIENTATION, orientation);
  return stored;
}

// PPM may count white as any number, and every format that is written counts to the type's end.
vips::VImage at_full_range(const vips::VImage& pixels, Remarks& remarks) {
  constexpr const char* kWhite = "ppm-max-value";
  if (pixels.get_typeof(kWhite) == 0) return pixels;
  const double white = pixels.get_double(kWhite),
               full = pixels.format() == VIPS_FORMAT_UCHAR ? 255 : 65535;
  if (white <= 0 || white == full) return pixels;
  remarks.push_back("note: the values were scaled, since white is " + std::to_string(int(white)) +
                    " in the input and " + std::to_string(int(full)) + " in the output");
  return (pixels * (full / white)).rint().cast(pixels.format());
}

std::vector<vips::VImage> split_pages(const vips::VImage& pixels, int count) {
  if (count == 1) return {pixels};
  const int height = pixels.height() / count;
  std::vector<vips::VImage> pages(count);
  for (int i = 0; i < count; ++i) pages[i] = pixels.crop(0, i * height, pixels.width(), height);
  return pages;
}

// The result holds nothing of the input, so that its decoder is closed on return.
Picture filtered_pages(const FilterMaker& make_filters, const InputFile& input,
                       const std::string& out_format, const ApplyJob& job, Remarks& remarks) {
  const std::string format = input.picture_format.value_or("");
  if (const int count = job.page ? count_pages(input.file, format) : 0; job.page >= count)
    throw Error("--page must be from 0 to " + std::to_string(count - 1));
  Picture picture = read_picture(input.file, format, job.page);
  check_format_holds(out_format, picture);
  if (format == "jpeg") read_jpeg_to_end(input.file);
  const int orientation = vips_image_get_orientation(picture.pixels.get_image());
  std::vector<vips::VImage> pages =
      split_pages(at_full_range(picture.pixels, remarks), picture.pages);
  for (vips::VImage& page : pages) page = page.autorot();
  const int border = int(std::ranges::find(kBorderNames, job.border) - kBorderNames.begin());
  const bool holds_integers = vips_band_format_isint(picture.pixels.format()) != 0;
  const FilteredPicture result =
      filter_in_strips(pages, picture.bands, opaque_alpha(picture),
                       make_filters(holds_integers, remarks), border, job.threads);
  if (result.clipped > 0) {
    remarks.push_back("warning: " + std::to_string(result.clipped) +
                      " values clipped; a float TIFF as input keeps them");
  }
  if (result.unseen > 0) {
    remarks.push_back("warning: " + std::to_string(result.unseen) +
                      " values were lost, which add light where alpha is zero");
  }
  picture.pixels = result.picture;
  if (orientation != 1 && holds_orientation(out_format)) {
    pages = split_pages(result.picture, picture.pages);
    for (vips::VImage& page : pages) page = as_stored(page, orientation);
    picture.pixels = vips::VImage::arrayjoin(pages, vips::VImage::option()->set("across", 1));
  }
  picture.pixels = picture.pixels.copy();
  picture.pixels.set(VIPS_META_PAGE_HEIGHT, picture.pixels.height() / picture.pages);
  return picture;
}

}  // namespace

Remarks filter_picture(const FilterMaker& make_filters, const InputFile& input,
                       const ApplyJob& job) {
  if (job.as_float) throw UsageError("--float is for sound: a picture keeps its depth");
  if (job.normalize || job.route || !job.gains_db.empty())
    throw UsageError("--gain, --normalize and --route are for sound");
  const std::string format = input.picture_format.value_or("");
  const std::string out_format = picture_output_format(job.in, format, job.out);
  const std::string what = "cannot filter " + input.name;
  Remarks remarks;
  const Picture result = with_vips(what, [&] {
    if (job.threads > 0) vips_concurrency_set(std::min(job.threads, vips_concurrency_get()));
    return filtered_pages(make_filters, input, out_format, job, remarks);
  });
  if (const std::string doubt = in_context(what, check_for_damage); !doubt.empty())
    remarks.push_back("warning: " + input.name + " may be damaged: " + doubt);
  write_picture(result,
                format == "png" ? png_colour_chunks(input.file) : std::vector<std::string>(),
                out_format, job.out, remarks);
  return remarks;
}

}  // namespace ff
