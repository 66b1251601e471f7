// 2D designs against a memory copy, OpenCV and libvips.
#include <cmath>
#include <cstring>
#include <thread>

#include "bench/peers.h"
#include "cli/options.h"
#include "kernels/image/write_rows.h"
#include "measure/compiled.h"

namespace ff::bench {
namespace {

struct Size {
  const char* name;
  int width, height;
};

// Multiples of 64, which shrinking by a whole factor needs.
constexpr Size kSizes[] = {{"1 MP", 1024, 1024}, {"4 MP", 2048, 2048}, {"40 MP", 7744, 5184}};
constexpr Size kLargest = kSizes[2];
// Each size on one thread and on two.
constexpr std::size_t kColumns = 2 * std::size(kSizes), kCompared = 2;

void copy_with_libc(const float* in, float* out, std::size_t count) {
  std::memcpy(out, in, sizeof(float) * count);
}

// memcpy may keep an image in the caches. This writes to memory, as generated code does.
void copy_uncached(const float* in, float* out, std::size_t count) {
  for (std::size_t i = 0; i < count; i += kernels::kLanes) {
    kernels::store_uncached(out + i, kernels::load(in + i));
  }
  kernels::finish_uncached_stores();
}

template <auto CopyValues>
void copy(const float* in, float* out, int width, int height, int threads) {
  const auto copy_part = [=](int part) {
    const std::size_t first = std::size_t(height * part / threads) * width;
    const std::size_t end = std::size_t(height * (part + 1) / threads) * width;
    CopyValues(in + first, out + first, end - first);
  };
  std::vector<std::jthread> helpers;
  for (int part = 1; part < threads; ++part) helpers.emplace_back(copy_part, part);
  copy_part(0);
}

std::optional<double> gaussian_sigma(const Design& design) {
  const Json* family = design.record.fields.at("target").find("family");
  if (family == nullptr || family->string() != "gaussian") return {};
  const Grid& taps = design.target->taps;
  double variance = 0;
  for (int y = 0; y < taps.height; ++y) {
    for (int x = 0; x < taps.width; ++x) {
      variance += taps.at(x, y) * std::pow(x - (taps.width - 1) / 2.0, 2);
    }
  }
  return std::sqrt(variance);
}

void compare(const Design& design, const float* in, float* out) {
  const Target& target = *design.target;
  std::vector<std::string> headings = {"", "SNR dB"};
  for (const Size& size : kSizes) {
    headings.insert(headings.end(), {std::string(size.name) + ": 1 thread", "2"});
  }
  headings.emplace_back("x copy");
  const Table table(design.name, headings);

  const auto rate = [&](const Apply& apply, std::size_t column) {
    const Size& size = kSizes[column / 2];
    return 1e-6 * size.width * size.height /
           best_seconds([&] { apply(in, out, size.width, size.height, 1 + int(column % 2)); });
  };
  const Apply ours = image_function(compile_design(design.tree, target.shape));
  // The peers are too slow to take turns, and too far behind to need it.
  const Apply rivals[] = {copy<copy_with_libc>, copy<copy_uncached>, ours};
  const std::vector<double> close = best_rates(std::size(rivals) * kColumns, [&](std::size_t i) {
    return rate(rivals[i / kColumns], i % kColumns);
  });
  const auto print = [&](const std::string& name, const std::string& snr, const double* rates) {
    std::vector<std::string> cells = {name, snr};
    for (std::size_t i = 0; i < kColumns; ++i) cells.push_back(figure(rates[i]));
    cells.push_back(fixed(rates[kCompared] / close[kCompared], 3));
    table.print(cells);
  };
  const auto print_peers = [&](const std::vector<ImagePeer>& peers) {
    for (const ImagePeer& peer : peers) {
      double rates[kColumns];
      for (std::size_t i = 0; i < kColumns; ++i) rates[i] = rate(peer.apply, i);
      print(peer.name, fixed(image_snr(target, peer.apply), 1), rates);
    }
  };
  const std::optional<double> sigma = gaussian_sigma(design);
  print("memcpy", "-", close.data());
  print("copy past the caches", "-", close.data() + kColumns);
  print("this design", fixed(image_snr(target, ours), 1), close.data() + 2 * kColumns);
  print_peers(opencv_peers(target, sigma));
  if (sigma) print_peers(vips_peers(*sigma));
}

}  // namespace

void compare_images(const std::vector<Design>& designs) {
  print_output(
      "Million float pixels a second. The last column is the share of memcpy's speed at 4 MP on\n"
      "one thread.\n");
  constexpr std::size_t kArea = std::size_t(kLargest.width) * kLargest.height;
  Noise in(kArea), out(kArea);
  for (const Design& design : designs) {
    if (design.target->shape.dims == 2) compare(design, in.data(), out.data());
  }
}

}  // namespace ff::bench
