// ffblur against OpenCV, on 8-bit RGB.
#include <ffblur.h>

#include <opencv2/imgproc.hpp>

#include "bench/peers.h"
#include "design/error.h"

namespace ff::bench {

void compare_blurs(const std::vector<Design>& /*designs*/) {
  constexpr int kSide = 2048, kMirror = 2;
  constexpr double kTooSlow = 2;  // seconds
  cv::setNumThreads(1);
  cv::Mat in(kSide, kSide, CV_8UC3), out(in.size(), in.type()), between(in.size(), in.type());
  cv::randu(in, 0, 256);
  const Table table("4 MP of 8-bit RGB on one thread, in milliseconds",
                    {"sigma", "ffblur", "GaussianBlur", "x ffblur", "three boxes", "x ffblur"});
  double gaussian = 0;
  for (const double sigma : {0.5, 0.7, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 6.0, 10.0, 15.0, 20.0, 40.0,
                             64.0, 100.0, 200.0, 500.0}) {
    const double ours = best_seconds([&] {
      if (ffblur(in.data, std::ptrdiff_t(in.step), out.data, std::ptrdiff_t(out.step), kSide, kSide,
                 3, 0, float(sigma), float(sigma), kMirror, 1) != 0) {
        throw Error("ffblur failed");
      }
    });
    const bool skips = gaussian > kTooSlow;
    if (!skips) gaussian = best_seconds([&] { cv::GaussianBlur(in, out, {0, 0}, sigma); });
    const double boxes = best_seconds([&, widths = box_widths(sigma)] {
      cv::blur(in, out, {widths[0], widths[0]});
      cv::blur(out, between, {widths[1], widths[1]});
      cv::blur(between, out, {widths[2], widths[2]});
    });
    table.print({fixed(sigma, 1), figure(1e3 * ours), skips ? "-" : figure(1e3 * gaussian),
                 skips ? "-" : figure(gaussian / ours), figure(1e3 * boxes), figure(boxes / ours)});
  }
}

}  // namespace ff::bench
