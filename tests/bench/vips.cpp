#include <vips/vips.h>

#include <cmath>

#include "base/error.h"
#include "bench/peers.h"

namespace ff::bench {
namespace {

using Picture = std::unique_ptr<VipsImage, decltype(&g_object_unref)>;

Picture view(const float* pixels, int width, int height) {
  const std::size_t bytes = sizeof(float) * width * height;
  return {vips_image_new_from_memory(pixels, bytes, width, height, 1, VIPS_FORMAT_FLOAT),
          g_object_unref};
}

}  // namespace

std::vector<ImagePeer> vips_peers(double sigma, int radius) {
  if (VIPS_INIT("benchmark") != 0) throw Error("libvips does not start");
  vips_cache_set_max(0);  // or a repeated run would find its result ready
  const Apply blur = [=](const float* in, float* out, int width, int height, int threads) {
    // It keeps the taps above this share of the bell's height.
    const double least_amplitude = std::exp(-0.5 * std::pow((radius + 0.5) / sigma, 2));
    vips_concurrency_set(threads);
    VipsImage* result = nullptr;
    const bool planned =
        vips_gaussblur(view(in, width, height).get(), &result, sigma, "min_ampl", least_amplitude,
                       "precision", VIPS_PRECISION_FLOAT, nullptr) == 0;
    const Picture blurred(result, g_object_unref);
    if (!planned || vips_image_write(blurred.get(), view(out, width, height).get()) != 0) {
      throw Error(std::string("libvips: ") + vips_error_buffer());
    }
  };
  return {{"libvips gaussblur", blur}};
}

}  // namespace ff::bench
