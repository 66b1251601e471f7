#include "media/apply.h"

#include <algorithm>

#include "base/error.h"
#include "media/filter_picture.h"
#include "media/filter_sound.h"
#include "media/picture_filters.h"
#include "media/routing.h"
#include "target/read/picture_taps.h"
#include "target/read/sound_reader.h"

namespace ff {
namespace {

void check_files_differ(const ApplyJob& job) {
  std::error_code ignored;
  if (std::filesystem::equivalent(job.in, job.out, ignored)) {
    throw UsageError("the output is the same file as the input: give it another name");
  }
}

}  // namespace

std::vector<std::string> apply_filter(const PictureFilter& filter, const ApplyJob& job) {
  check_files_differ(job);
  const Descriptor input(job.in);
  const std::optional<std::string> format = picture_format(input.read_at(0, 64));
  if (!format) throw Error(in_quotes(job.in.string()) + " is no PNG, JPEG or TIFF file");
  return filter_picture([&] { return std::vector{filter}; }, input, *format, job);
}

std::vector<std::string> apply_designs(std::vector<Record> designs, const ApplyJob& job) {
  if (designs.empty()) throw Error("there is no design to apply");
  check_files_differ(job);
  const int dims = target_shape(designs.front()).dims;
  for (const Record& design : designs) {
    if (target_shape(design).dims != dims) throw Error("the designs mix 1D and 2D");
  }
  order_by_channel(designs);
  add_silent_channels(designs);

  Descriptor input(job.in);
  const std::string start = input.read_at(0, 64), name = in_quotes(job.in.string());
  const std::optional<std::string> format = picture_format(start);
  if (dims == 1) {
    if (format) throw Error("the design is 1D, for sound, and " + name + " is a picture");
    return filter_sound(designs, std::move(input), job);
  }
  if (is_sound(start)) throw Error("the design is 2D, for pictures, and " + name + " is sound");
  if (!format) throw Error("the design is 2D, and " + name + " is no PNG, JPEG or TIFF file");
  return filter_picture([&] { return compile_picture_filters(designs); }, input, *format, job);
}

}  // namespace ff
