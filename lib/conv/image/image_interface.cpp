// ffconv_plan_2d and ffconv_apply.
#include <cmath>

#include "conv/image/plan/planner.h"
#include "conv/image/threads.h"
#include "conv/image/width/engine.h"
#include "conv/interface.h"

namespace ffconv::image {
namespace {

static_assert(int(::ff::kernels::kBadArgument) == FFCONV_BAD_ARGUMENT &&
              int(::ff::kernels::kNoMemory) == FFCONV_NO_MEMORY);

struct PicturePlan : ffconv_plan {
  PicturePlan(const Kernel& kernel, double min_snr_db)
      : ffconv_plan(2),
        design(plan_image(kernel, min_snr_db, {FFCONV_AT_WIDTH(lanes, make_analyser)})) {
    snr_db =
        design.error > 0 ? 10 * std::log10(energy_of(kernel.taps.values) / design.error) : kNever;
    structure = structure_of(design);
  }

  const int lanes = widest_lanes();
  const Design design;
};

}  // namespace
}  // namespace ffconv::image

int ffconv_plan_2d(ffconv_plan** plan, const float* taps, int width, int height,
                   double min_snr_db) {
  using namespace ffconv;
  if (plan == nullptr) return FFCONV_NULL_POINTER;
  *plan = nullptr;
  if (width < 1 || height < 1) return FFCONV_NO_TAPS;
  if (width > FFCONV_MAX_TAPS / height) return FFCONV_TOO_MANY_TAPS;
  if (const int fault = check_taps_and_floor(taps, std::size_t(width) * height, min_snr_db))
    return fault;
  return status_of([&] {
    *plan = new image::PicturePlan(image::kernel_of(taps, width, height), min_snr_db);
    return FFCONV_OK;
  });
}

int ffconv_apply(const ffconv_plan* plan, const void* in, ptrdiff_t in_stride_bytes, void* out,
                 ptrdiff_t out_stride_bytes, int width, int height, int channels, int type,
                 int border, int threads) {
  using namespace ffconv::image;
  if (plan == nullptr) return FFCONV_NULL_POINTER;
  if (plan->dims != 2) return FFCONV_WRONG_PLAN;
  const ff::kernels::Frame frame = {
      in, in_stride_bytes, out, out_stride_bytes, width, height, channels, type, border};
  if (const int fault = frame.check()) return fault;
  if (threads < 0) return FFCONV_BAD_ARGUMENT;
  const auto& own = static_cast<const PicturePlan&>(*plan);
  return FFCONV_AT_WIDTH(own.lanes, run_image)(plan_of(own.design), frame, team_of(threads));
}
