#include "media/apply.h"

#include <cmath>

#include "base/error.h"
#include "media/input_file.h"
#include "media/picture/filter_picture.h"
#include "media/sound/filter_sound.h"
#include "media/sound/responses.h"
#include "target/read/picture_taps.h"

namespace ff {
namespace {

constexpr const char* kNoPicture = " is no PNG, JPEG, TIFF, WebP, GIF, BMP or PPM file";

void check_suits(int dims, const std::string& what, const InputFile& input) {
  if (dims == 1 && input.picture_format)
    throw Error("the " + what + " is 1D, for sound, and " + input.name + " is a picture");
  if (dims == 1 || input.picture_format) return;
  if (is_sound(input.start))
    throw Error("the " + what + " is 2D, for pictures, and " + input.name + " is sound");
  throw Error("the " + what + " is 2D, and " + input.name + kNoPicture);
}

bool is_drawn(const PlanRequest& request) {
  std::error_code ignored;
  return !request.files.empty() &&
         std::filesystem::is_regular_file(request.files.front(), ignored) &&
         picture_format(Descriptor(request.files.front()).read_at(0, 64));
}

// A family that also has a 2D form takes that one.
FileTaps kernel_taps(const PlanRequest& request, const InputFile& input) {
  if (request.files.size() > 1) throw UsageError("a picture takes only one --file");
  if (request.trim || !request.directions.empty())
    throw UsageError("--trim and --direction are for sound");
  TargetRequest target = request.target;
  if (!request.files.empty()) target.file = request.files.front();
  FileTaps taps = requested_taps(target);
  if (taps.dims == 2 || target.reading.dims || taps.sample_rate) return taps;
  if (target.file) {
    throw Error("the file holds a single row or column, and " + input.name +
                " is a picture: --dims 2 takes it as a kernel");
  }
  try {
    target.reading.dims = 2;
    return requested_taps(target);
  } catch (const UsageError&) {
    return taps;
  }
}

}  // namespace

Remarks apply_designs(std::vector<Record> designs, const ApplyJob& job) {
  if (designs.empty()) throw Error("there is no design to apply");
  const int dims = target_shape(designs.front()).dims;
  for (const Record& design : designs) {
    if (target_shape(design).dims != dims) throw Error("the designs mix 1D and 2D");
  }
  order_by_channel(designs);
  add_silent_channels(designs);
  InputFile input = open_input(job.in);
  check_suits(dims, "design", input);
  if (dims == 2) {
    return filter_picture([&](bool, Remarks&) { return compile_picture_filters(designs); }, input,
                          job);
  }
  return filter_sound(
      [&](const SoundSource& sound, Remarks&) { return design_mixer(designs, sound, job); },
      std::move(input), job);
}

Remarks apply_taps(const PlanRequest& request, const ApplyJob& job) {
  InputFile input = open_input(job.in);
  const double floor = request.min_snr_db.value_or(INFINITY);
  if (!input.picture_format) {
    const auto plan = [&](const SoundSource& sound, Remarks& remarks) {
      return planned_mixer(response_matrix(request, sound, job, remarks), floor);
    };
    return filter_sound(plan, std::move(input), job);
  }
  FileTaps taps = kernel_taps(request, input);
  check_suits(taps.dims, "filter", input);
  const auto plan = [&](bool holds_integers, Remarks& remarks) {
    if (holds_integers && is_drawn(request) && keep_brightness(taps.channels)) {
      remarks.emplace_back(
          "note: the kernel would turn the picture white, so it was scaled to a sum of 1");
    }
    return plan_picture_filters(taps.channels, floor);
  };
  return filter_picture(plan, input, job);
}

Remarks apply_blur(const PictureFilter& blur, const ApplyJob& job) {
  const InputFile input = open_input(job.in);
  if (!input.picture_format) throw Error(input.name + kNoPicture);
  return filter_picture([&](bool, Remarks&) { return std::vector{blur}; }, input, job);
}

}  // namespace ff
