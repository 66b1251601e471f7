#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numeric>
#include <opencv2/imgproc.hpp>

#include "bench/peers.h"

namespace ff::bench {
namespace {

// The matrices are views of the caller's memory, so nothing is copied or allocated for them.
ImagePeer peer(const std::string& name, const std::function<void(const cv::Mat&, cv::Mat&)>& run) {
  return {"OpenCV " + name, [run](const float* in, float* out, int width, int height, int threads) {
            if (cv::getNumThreads() != threads) cv::setNumThreads(threads);
            cv::Mat result(height, width, CV_32F, out);
            run(cv::Mat(height, width, CV_32F, const_cast<float*>(in)), result);
          }};
}

// OpenCV correlates, so the taps are reversed. Its default anchor is then our centre.
cv::Mat kernel(const std::vector<double>& taps, int rows) {
  return cv::Mat(std::vector<float>(taps.rbegin(), taps.rend()), true).reshape(1, rows);
}

ImagePeer three_boxes(double sigma) {
  return peer("three box blurs", [widths = box_widths(sigma), between = cv::Mat()](
                                     const cv::Mat& in, cv::Mat& out) mutable {
    cv::blur(in, out, {widths[0], widths[0]});
    cv::blur(out, between, {widths[1], widths[1]});
    cv::blur(between, out, {widths[2], widths[2]});
  });
}

// The small blur leaves out the variance that averaging and linear interpolation add.
ImagePeer shrink_blur_enlarge(double sigma) {
  const int factor = int(std::bit_floor(unsigned(std::max(sigma / 2, 1.0))));
  const double added = (factor * factor - 1) / 4.0;
  const double small_sigma = std::sqrt(sigma * sigma - added) / factor;
  return peer("shrink-blur-enlarge",
              [=, small = cv::Mat(), blurred = cv::Mat()](const cv::Mat& in, cv::Mat& out) mutable {
                cv::resize(in, small, in.size() / factor, 0, 0, cv::INTER_AREA);
                cv::GaussianBlur(small, blurred, {0, 0}, small_sigma);
                cv::resize(blurred, out, in.size(), 0, 0, cv::INTER_LINEAR);
              });
}

}  // namespace

std::array<int, 3> box_widths(double sigma) {
  const int narrow = (int(std::sqrt(4 * sigma * sigma + 1)) - 1) | 1;
  const double missing = 12 * sigma * sigma - 3 * (narrow * narrow - 1);
  const long wider = std::lround(missing / (4 * narrow + 4));
  return {narrow + (wider > 0 ? 2 : 0), narrow + (wider > 1 ? 2 : 0), narrow + (wider > 2 ? 2 : 0)};
}

int spare_margin(const Grid& taps, double snr_db) {
  std::vector<double> rings((std::min(taps.width, taps.height) + 1) / 2);
  for (int y = 0; y < taps.height; ++y) {
    for (int x = 0; x < taps.width; ++x) {
      rings[std::min({x, y, taps.width - 1 - x, taps.height - 1 - y})] +=
          std::pow(taps.at(x, y), 2);
    }
  }
  std::partial_sum(rings.begin(), rings.end(), rings.begin());
  const double allowed = rings.back() * std::pow(10, -snr_db / 10);
  return int(std::upper_bound(rings.begin(), rings.end() - 1, allowed) - rings.begin());
}

std::vector<ImagePeer> opencv_peers(const Target& target, int margin, std::optional<double> sigma) {
  std::vector<ImagePeer> peers;
  if (sigma) peers = {shrink_blur_enlarge(*sigma), three_boxes(*sigma)};
  const cv::Range columns(margin, target.shape.width - margin);
  const cv::Range rows(margin, target.shape.height - margin);
  // On floats, this is also what GaussianBlur runs.
  if (target.terms.size() == 1) {
    const cv::Mat x = kernel(target.terms[0].x, 1).colRange(columns).clone();
    const cv::Mat y = kernel(target.terms[0].y, 1).colRange(rows).clone();
    peers.push_back(peer("sepFilter2D", [=](const cv::Mat& in, cv::Mat& out) {
      cv::sepFilter2D(in, out, -1, x, y);
    }));
  }
  const cv::Mat taps = kernel(target.taps.values, target.shape.height)(rows, columns).clone();
  peers.push_back(
      peer("filter2D", [=](const cv::Mat& in, cv::Mat& out) { cv::filter2D(in, out, -1, taps); }));
  return peers;
}

}  // namespace ff::bench
