#include "media/filter_picture.h"

#include <algorithm>

#include "media/picture_writer.h"
#include "media/strips.h"
#include "media/vips_support.h"

namespace ff {
namespace {

// Undoes autorot(), and gives the picture its tag back.
vips::VImage as_stored(const vips::VImage& upright, int orientation) {
  if (orientation == 1) return upright;
  // The quarter turns undo each other, and every other orientation undoes itself.
  const int inverse = orientation == 6 ? 8 : orientation == 8 ? 6 : orientation;
  vips::VImage tagged = upright.copy();
  tagged.set(VIPS_META_ORIENTATION, inverse);
  vips::VImage stored = tagged.autorot().copy();
  stored.set(VIPS_META_ORIENTATION, orientation);
  return stored;
}

}  // namespace

std::vector<std::string> filter_picture(const std::function<std::vector<PictureFilter>()>& filters,
                                        const Descriptor& input, const std::string& format,
                                        const ApplyJob& job) {
  if (job.as_float) throw UsageError("--float is for sound: a picture keeps its depth");
  const std::string out_format = picture_output_format(job.in, format, job.out);
  return with_vips("cannot filter " + in_quotes(job.in.string()), [&] {
    if (job.threads > 0) vips_concurrency_set(std::min(job.threads, vips_concurrency_get()));
    const vips::VImage picture = load_picture(input.number(), format);
    check_format_holds(out_format, picture);
    const int border = int(std::ranges::find(kBorderNames, job.border) - kBorderNames.begin());
    const FilteredPicture result =
        filter_in_strips(picture.autorot(), filters(), border, job.threads);
    write_picture(as_stored(result.picture, vips_image_get_orientation(picture.get_image())),
                  out_format, job.out);
    std::vector<std::string> warnings;
    if (result.clipped > 0) {
      warnings.push_back("warning: " + std::to_string(result.clipped) +
                         " values clipped; a float TIFF as input keeps them");
    }
    if (vips_image_get_n_pages(picture.get_image()) > 1) {
      warnings.emplace_back("warning: only the first page was filtered and written");
    }
    return warnings;
  });
}

}  // namespace ff
