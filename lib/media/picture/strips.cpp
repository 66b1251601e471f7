#include "media/picture/strips.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>

#include "dsp/taps.h"
#include "kernels/image/frame.h"
#include "media/picture/vips_support.h"

namespace ff {
namespace {

using Plane = std::vector<float>;
using vips::VImage;

// The rows `top` to `bottom` are computed from the rows `first` to `end`, which include margins.
struct Strip {
  int first, top, bottom, end;
};

void run_filter(const PictureFilter& filter, const void* in, void* out, int width, int height,
                int channels, int type, int border, int threads) {
  const std::ptrdiff_t stride = std::ptrdiff_t{width} * channels << type;
  const int status = filter.apply(in, out, stride, width, height, channels, type, border, threads);
  if (status == kernels::kNoMemory) throw std::bad_alloc();
  if (status != 0) throw Error("the filter failed with code " + std::to_string(status));
}

class Kernels {
 public:
  explicit Kernels(const std::vector<PictureFilter>& filters) : filters_(filters) {
    for (const PictureFilter& filter : filters) {
      reach_ = std::max(reach_, filter.reach);
      period_ = std::max(period_, filter.period);
    }
  }

  bool is_one() const { return filters_.size() == 1; }
  // A band of data that has no filter of its own takes that of alpha.
  const PictureFilter& for_colour(int colour) const {
    return colour < int(filters_.size()) ? filters_[colour] : for_alpha();
  }
  const PictureFilter& for_alpha() const { return filters_[filters_.size() / 2]; }

  // The gain on a flat picture.
  double alpha_gain() const {
    const Plane ones(std::size_t(period_) * period_, 1);
    Plane out(ones.size());
    run_filter(for_alpha(), ones.data(), out.data(), period_, period_, 1, kernels::kFloat,
               kernels::kBorderWrap, 1);
    return std::accumulate(out.begin(), out.end(), 0.0) / double(out.size());
  }

  // Each starts on a multiple of the period, so that they join as if the picture were done whole.
  std::vector<Strip> strips(int width, int height, bool wraps) const {
    constexpr int kPixels = 1 << 22;
    const int margin = ceil_div(reach_, period_) * period_;
    const int rows = std::max(4 * margin, ceil_div(ceil_div(kPixels, width), period_) * period_);
    if (height <= rows + 2 * margin) return {{0, 0, height, height}};
    std::vector<Strip> all;
    for (int top = 0; top < height; top += rows) {
      const int bottom = std::min(top + rows, height);
      const int first = top - margin, end = bottom + margin;
      all.push_back(wraps ? Strip{first, top, bottom, end}
                          : Strip{std::max(first, 0), top, bottom, std::min(end, height)});
    }
    return all;
  }

 private:
  const std::vector<PictureFilter>& filters_;
  int reach_ = 0, period_ = 1;
};

// Rows outside the picture wrap round.
void read_rows(const VImage& picture, const Strip& strip, void* memory) {
  const int width = picture.width();
  const std::size_t bytes = VIPS_IMAGE_SIZEOF_LINE(picture.get_image());
  for (int y = strip.first; y < strip.end;) {
    const int row = floor_mod(y, picture.height());
    const int count = std::min(strip.end - y, picture.height() - row);
    picture.crop(0, row, width, count)
        .write(VImage::new_from_memory(static_cast<char*>(memory) + (y - strip.first) * bytes,
                                       bytes * count, width, count, picture.bands(),
                                       picture.format()));
    y += count;
  }
}

void read_band(const VImage& picture, int band, const Strip& strip, Plane& plane) {
  plane.resize(std::size_t(picture.width()) * (strip.end - strip.first));
  read_rows(picture[band].cast(VIPS_FORMAT_FLOAT), strip, plane.data());
}

std::optional<int> pixel_type(const VImage& picture) {
  if (picture.bands() > 4) return {};
  if (picture.format() == VIPS_FORMAT_UCHAR) return kernels::kUint8;
  if (picture.format() == VIPS_FORMAT_USHORT) return kernels::kUint16;
  if (picture.format() == VIPS_FORMAT_FLOAT) return kernels::kFloat;
  return {};
}

struct Range {
  float least = -INFINITY, most = INFINITY;
};

Range range_of(VipsBandFormat format) {
  if (vips_band_format_isint(format) == 0) return {};
  const float values = std::ldexp(1.0F, 8 * int(vips_format_sizeof(format)));
  const float least = vips_band_format_isuint(format) != 0 ? 0 : -values / 2;
  return {least, std::floor(std::nextafter(least + values, 0.0F))};
}

class StripFilter {
 public:
  StripFilter(const VImage& picture, const Bands& bands, double opaque, const Kernels& kernels,
              int border, int threads)
      : picture_(picture),
        bands_(bands),
        kernels_(kernels),
        border_(border),
        threads_(threads),
        range_(range_of(picture.format())),
        opaque_(float(opaque)) {
    if (!bands.alpha) return;
    premultiplies_ = border == kernels::kBorderZero || picture[*bands.alpha].min() < opaque_;
    // A kernel that sums to nothing, as an edge detector does, would make the picture invisible.
    constexpr double kNoGain = 0.01;
    const double gain = kernels.alpha_gain();
    if (premultiplies_ && std::abs(gain) > kNoGain) alpha_scale_ = float(1 / gain);
  }

  std::int64_t clipped() const { return clipped_; }
  std::int64_t unseen() const { return unseen_; }

  VImage run(const Strip& strip) {
    // Planes of floats are needed only to weigh by alpha, or to count what clips.
    const std::optional<int> type = pixel_type(picture_);
    const bool keeps_range = !kernels_.for_colour(0).may_clip;
    if (type && kernels_.is_one() && !bands_.alpha && (keeps_range || type == kernels::kFloat)) {
      return filter_pixels(strip, *type);
    }
    if (bands_.alpha) filter_alpha(*bands_.alpha, strip);
    std::vector<VImage> bands(picture_.bands());
    for (int band = 0; band < picture_.bands(); ++band) {
      if (band != bands_.alpha) bands[band] = filter_band(band, strip);
    }
    if (bands_.alpha) {
      for (float& alpha : new_alpha_) alpha = std::clamp(alpha, 0.0F, 1.0F) * opaque_;
      bands[*bands_.alpha] = as_band(new_alpha_, strip);
    }
    return VImage::bandjoin(bands);
  }

 private:
  // The result is valid until the next strip.
  VImage filter_pixels(const Strip& strip, int type) {
    const int width = picture_.width(), height = strip.end - strip.first;
    const std::size_t bytes = VIPS_IMAGE_SIZEOF_LINE(picture_.get_image()) * height;
    in_.resize(bytes / sizeof(float) + 1);
    out_.resize(in_.size());
    read_rows(picture_, strip, in_.data());
    run_filter(kernels_.for_colour(0), in_.data(), out_.data(), width, height, picture_.bands(),
               type, border_, threads_);
    return VImage::new_from_memory(out_.data(), bytes, width, height, picture_.bands(),
                                   picture_.format())
        .crop(0, strip.top - strip.first, width, strip.bottom - strip.top);
  }

  void convolve(const PictureFilter& filter, const Plane& in, Plane& out) const {
    const int width = picture_.width();
    out.resize(in.size());
    run_filter(filter, in.data(), out.data(), width, int(in.size() / width), 1, kernels::kFloat,
               border_, threads_);
  }

  void filter_alpha(int band, const Strip& strip) {
    read_band(picture_, band, strip, alpha_);
    for (float& alpha : alpha_) alpha /= opaque_;
    if (alpha_scale_ == 0) {
      new_alpha_ = alpha_;
      return;
    }
    convolve(kernels_.for_alpha(), alpha_, new_alpha_);
    for (float& alpha : new_alpha_) alpha *= alpha_scale_;
  }

  // Alpha weighs the colours, and not the bands of data.
  VImage filter_band(int band, const Strip& strip) {
    const bool is_colour = band < bands_.colours;
    read_band(picture_, band, strip, in_);
    if (is_colour && premultiplies_ && !bands_.is_premultiplied)
      std::ranges::transform(in_, alpha_, in_.begin(), std::multiplies());
    convolve(kernels_.for_colour(band > bands_.alpha.value_or(band) ? band - 1 : band), in_, out_);
    const std::size_t width = picture_.width();
    // A design's own ripple may pass the range by a step of 8 bits, which is not worth a warning.
    const float slack = (range_.most - range_.least) / 255;
    const float invisible = std::max(0.5F / (range_.most - range_.least), 1e-6F);
    const float faintest = bands_.is_premultiplied ? opaque_ / 255 : INFINITY;
    for (std::size_t i = (strip.top - strip.first) * width;
         i < (strip.bottom - strip.first) * width; ++i) {
      const float weight = alpha_scale_ == 0 || !is_colour ? 1 : new_alpha_[i];
      const float value = weight < invisible ? 0 : out_[i] / weight;
      unseen_ += weight < invisible && std::abs(out_[i]) > faintest ? 1 : 0;
      out_[i] = std::clamp(value, range_.least, range_.most);
      clipped_ += std::abs(value - out_[i]) * weight > slack ? 1 : 0;
    }
    return as_band(out_, strip);
  }

  VImage as_band(Plane& plane, const Strip& strip) const {
    const int width = picture_.width(), rows = strip.bottom - strip.top;
    const std::span values = std::span(plane).subspan(std::size_t(strip.top - strip.first) * width,
                                                      std::size_t(rows) * width);
    if (std::isfinite(range_.most)) {
      for (float& value : values) value = std::nearbyint(value);
    }
    const VImage band = VImage::new_memory();
    return VImage::new_from_memory(values.data(), values.size_bytes(), width, rows, 1,
                                   VIPS_FORMAT_FLOAT)
        .cast(picture_.format())
        .write(band);
  }

  const VImage& picture_;
  const Bands& bands_;
  const Kernels& kernels_;
  int border_, threads_;
  Range range_;
  bool premultiplies_ = false;
  float opaque_;
  float alpha_scale_ = 0;  // 0 leaves alpha as it is
  Plane in_, out_, alpha_, new_alpha_;
  std::int64_t clipped_ = 0, unseen_ = 0;
};

VImage empty_like(const VImage& picture, int pages) {
  constexpr std::uint64_t kMostInMemory = 32 << 20;
  VImage result = VIPS_IMAGE_SIZEOF_IMAGE(picture.get_image()) * pages > kMostInMemory
                      ? VImage::new_temp_file()
                      : VImage::new_memory();
  if (vips_image_pipelinev(result.get_image(), VIPS_DEMAND_STYLE_THINSTRIP, picture.get_image(),
                           nullptr) != 0) {
    throw vips::VError();
  }
  result.get_image()->Ysize *= pages;
  return result;
}

void write_rows(const VImage& rows, int top, const VImage& whole) {
  std::size_t size = 0;
  const std::unique_ptr<void, void (*)(void*)> memory(rows.write_to_memory(&size), g_free);
  for (int y = 0; y < rows.height(); ++y) {
    auto* line = static_cast<VipsPel*>(memory.get()) + size / rows.height() * y;
    if (vips_image_write_line(whole.get_image(), top + y, line) != 0) throw vips::VError();
  }
}

}  // namespace

FilteredPicture filter_in_strips(const std::vector<VImage>& pages, const Bands& bands,
                                 double opaque, const std::vector<PictureFilter>& filters,
                                 int border, int threads) {
  const int count = int(filters.size()), channels = pages.front().bands() - (bands.alpha ? 1 : 0);
  if (count != 1 && count != bands.colours && count != channels) {
    throw Error(std::to_string(count) + " filters do not suit " + std::to_string(bands.colours) +
                " colour channels: give one, or one a channel");
  }
  const Kernels kernels(filters);
  FilteredPicture result{empty_like(pages.front(), int(pages.size()))};
  int top = 0;
  for (const VImage& page : pages) {
    StripFilter filter(page, bands, opaque, kernels, border, threads);
    for (const Strip& strip :
         kernels.strips(page.width(), page.height(), border == kernels::kBorderWrap)) {
      write_rows(filter.run(strip), top + strip.top, result.picture);
    }
    top += page.height();
    result.clipped += filter.clipped();
    result.unseen += filter.unseen();
  }
  // Opens a temporary file again for reading.
  if (vips_image_pio_input(result.picture.get_image()) != 0) throw vips::VError();
  return result;
}

}  // namespace ff
