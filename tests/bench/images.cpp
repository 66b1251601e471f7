// 2D designs against the fastest copy, OpenCV and libvips.
#include <algorithm>
#include <cmath>
#include <iterator>

#include "bench/peers.h"
#include "bench/pictures.h"
#include "measure/compiled.h"
#include "measure/timing.h"

namespace ff::bench {
namespace {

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

}  // namespace

void compare_images(const std::vector<Design>& designs) {
  const Table table("Million float pixels a second, and their share of the fastest copy's",
                    {"2D design", "SNR, dB", "4 MP", "share", "4 MP, 2 threads", "share", "40 MP",
                     "share", "40 MP, 2 threads", "share"});
  Pictures pictures(kLargePhoto);
  std::vector<const Design*> shown;
  std::vector<Apply> rivals = {copy<copy_with_libc>, copy<copy_past_caches>};
  for (const Design& design : designs) {
    if (design.target->shape.dims != 2) continue;
    shown.push_back(&design);
    rivals.push_back(image_function(compile_design(design.tree, design.target->shape)));
  }
  constexpr std::size_t kColumns = 4, kCopies = 2;
  const std::vector<double> rates = best_rates(rivals.size() * kColumns, [&](std::size_t i) {
    return pictures.rate(rivals[i / kColumns], i % kColumns < 2 ? kPhoto : kLargePhoto,
                         1 + int(i % 2));
  });
  for (std::size_t row = 0; row < rivals.size(); ++row) {
    std::vector<std::string> cells = {row == 0 ? "memcpy" : "streaming stores", "-"};
    if (row >= kCopies) {
      const Design& design = *shown[row - kCopies];
      cells = {design.name, fixed(image_snr(design.target->taps, rivals[row]), 1)};
    }
    for (std::size_t column = 0; column < kColumns; ++column) {
      const double rate = rates[row * kColumns + column];
      const double fastest_copy = std::max(rates[column], rates[kColumns + column]);
      cells.insert(cells.end(), {figure(rate), fixed(rate / fastest_copy, 2)});
    }
    table.print(cells);
  }
}

void compare_image_peers(const std::vector<Design>& designs) {
  const Table table("Million float pixels a second, at 4 MP on one thread",
                    {"2D design", "method", "SNR, dB", "speed", "generated code's gain"});
  Pictures pictures(kPhoto);
  for (const Design& design : designs) {
    const Target& target = *design.target;
    if (target.shape.dims != 2) continue;
    const Apply ours = image_function(compile_design(design.tree, target.shape));
    const double our_snr = image_snr(target.taps, ours);
    const double our_rate =
        best_rates(1, [&](std::size_t) { return pictures.rate(ours, kPhoto, 1); }).front();
    table.print({design.name, "generated code", fixed(our_snr, 1), figure(our_rate), "-"});

    const int margin = spare_margin(target.taps, our_snr);
    const std::optional<double> sigma = gaussian_sigma(design);
    std::vector<ImagePeer> peers = opencv_peers(target, margin, sigma);
    if (sigma) {
      std::ranges::move(vips_peers(*sigma, target.shape.width / 2 - margin),
                        std::back_inserter(peers));
    }
    for (const ImagePeer& peer : peers) {
      const double snr = image_snr(target.taps, peer.apply);
      const double rate = pictures.rate(peer.apply, kPhoto, 1);
      table.print({design.name, peer.name, fixed(snr, 1), figure(rate), figure(our_rate / rate)});
    }
  }
}

}  // namespace ff::bench
