// ffblur against OpenCV, on 8-bit RGB.
#include <ffblur.h>

#include <opencv2/imgproc.hpp>

#include "base/error.h"
#include "bench/peers.h"

namespace ff::bench {

void compare_blurs(const std::vector<Design>& /*designs*/) {
  constexpr int kSide = 2048, kMirror = 2;
  constexpr float kSigmas[] = {0.5, 1, 1.5, 2, 3, 4, 6, 10, 40, 100, 500};
  // Past this, GaussianBlur takes seconds.
  constexpr float kWidestGaussian = 40;
  cv::setNumThreads(1);
  cv::Mat in(kSide, kSide, CV_8UC3), out(in.size(), in.type()), between(in.size(), in.type());
  cv::randu(in, 0, 256);
  const Table table(
      "4 MP of 8-bit RGB on one thread, in milliseconds",
      {"sigma", "ffblur", "GaussianBlur", "times ffblur", "three boxes", "times ffblur"});
  const auto blur = [&](float sigma) {
    if (ffblur(in.data, std::ptrdiff_t(in.step), out.data, std::ptrdiff_t(out.step), kSide, kSide,
               3, 0, sigma, sigma, kMirror, 1) != 0) {
      throw Error("ffblur failed");
    }
  };
  const auto three_boxes = [&](float sigma) {
    const auto widths = box_widths(sigma);
    cv::blur(in, out, {widths[0], widths[0]});
    cv::blur(out, between, {widths[1], widths[1]});
    cv::blur(between, out, {widths[2], widths[2]});
  };
  const auto gaussian = [&](float sigma) { cv::GaussianBlur(in, out, {0, 0}, sigma); };
  const std::function<void(float)> methods[] = {blur, gaussian, three_boxes};
  constexpr std::size_t kMethods = std::size(methods);
  const std::vector<double> rates = best_rates(kMethods * std::size(kSigmas), [&](std::size_t i) {
    const float sigma = kSigmas[i / kMethods];
    if (i % kMethods == 1 && sigma > kWidestGaussian) return 0.0;
    return 1 / best_seconds([&] { methods[i % kMethods](sigma); });
  });
  for (std::size_t row = 0; row < std::size(kSigmas); ++row) {
    const double* rate = &rates[kMethods * row];
    std::vector<std::string> cells = {fixed(kSigmas[row], 1), figure(1e3 / rate[0])};
    for (const double peer : {rate[1], rate[2]}) {
      cells.push_back(peer > 0 ? figure(1e3 / peer) : "-");
      cells.push_back(peer > 0 ? figure(rate[0] / peer) : "-");
    }
    table.print(cells);
  }
}

}  // namespace ff::bench
