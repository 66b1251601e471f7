// ffconv's 2D plans against the fastest copy and OpenCV, and the memory that they take.
#include <chrono>
#include <cmath>
#include <future>
#include <opencv2/imgproc.hpp>

#include "bench/pictures.h"
#include "bench/plans.h"
#include "measure/timing.h"

namespace ff::bench {
namespace {

struct KernelChoice {
  std::string name;
  Grid taps;
  double floor_db;

  std::string row() const { return row_name(name + " " + std::to_string(taps.width), floor_db); }
  Plan plan() const { return picture_plan(taps, floor_db); }
};

// `profile` takes the square of the distance from the middle.
Grid round_kernel(int width, const std::function<double(double)>& profile) {
  Grid taps = {width, width};
  for (int y = -width / 2; y <= width / 2; ++y) {
    for (int x = -width / 2; x <= width / 2; ++x) taps.values.push_back(profile(x * x + y * y));
  }
  return taps;
}

KernelChoice of_family(const char* family, int width, double floor_db, ShapeArguments shape = {}) {
  return {family, family_filter({.family = family, .width = width, .dims = 2, .shape = shape}),
          floor_db};
}

KernelChoice noise(int width) {
  return {"noise", {width, width, noise_filter(width * width).values}, kExact};
}

KernelChoice glare() {
  return {"glare", round_kernel(301, [](double r2) { return std::pow(1 + r2 / 2.25, -1.5); }), 30};
}

void apply_plan(const Plan& plan, const cv::Mat& in, const cv::Mat& out, int threads = 1) {
  check_status(ffconv_apply(plan.get(), in.data, std::ptrdiff_t(in.step), out.data,
                            std::ptrdiff_t(out.step), in.cols, in.rows, in.channels(),
                            in.depth() == CV_8U ? FFCONV_UINT8 : FFCONV_FLOAT, FFCONV_BORDER_MIRROR,
                            threads));
}

}  // namespace

void time_picture_plans(const PlanRows& rows) {
  const Table table("Million float pixels a second at 4 MP, and their share of the fastest copy's",
                    {"ffconv plan", "SNR, dB", "planning, ms", "speed", "share", "2 threads over 1",
                     "share, 2 threads"});
  const KernelChoice choices[] = {
      of_family("gaussian", 401, 55),
      of_family("gaussian", 101, 55),
      of_family("gabor", 401, 38),
      of_family("lowpass", 101, 26),
      {"Moffat", round_kernel(201, [](double r2) { return std::pow(1 + r2 / 36, -2.5); }), 40},
      glare(),
      {"hard disk", round_kernel(121, [](double r2) { return r2 <= 3600 ? 1 : 0; }), 20},
      of_family("disk", 151, 30),
      of_family("polygon", 401, 20),
      of_family("motion", 61, kExact, {.angle = 25}),
      noise(401),
      noise(121),
      noise(31),
      noise(5)};
  Pictures pictures(kPhoto);
  for (const KernelChoice& choice : choices) {
    if (!rows.wanted(choice.row())) continue;
    const Apply ours = [plan = choice.plan()](const float* in, float* out, int width, int height,
                                              int threads) {
      apply_plan(plan, cv::Mat(height, width, CV_32F, const_cast<float*>(in)),
                 cv::Mat(height, width, CV_32F, out), threads);
    };
    const Apply rivals[] = {ours, copy<copy_with_libc>, copy<copy_past_caches>};
    const std::vector<double> rates = best_rates(
        2 * std::size(rivals),
        [&](std::size_t i) { return pictures.rate(rivals[i / 2], kPhoto, 1 + int(i % 2)); }, 4);
    const auto share = [&](int i) { return rates[i] / std::max(rates[2 + i], rates[4 + i]); };
    table.print({choice.row(), fixed(image_snr(choice.taps, ours), 1),
                 figure(1e3 * best_seconds([&] { choice.plan(); })), figure(rates[0]),
                 fixed(share(0), 3), fixed(rates[1] / rates[0], 2), fixed(share(1), 3)});
  }
}

void compare_filter2d() {
  const Table table("Exact filtering of 4 MP with a kernel of noise on one thread, in milliseconds",
                    {"width", "floats: ffconv", "filter2D", "times ffconv", "8-bit RGB: ffconv",
                     "filter2D", "times ffconv"});
  cv::setNumThreads(1);
  for (const int width : {3, 5, 7, 15, 31, 121, 401}) {
    const KernelChoice choice = noise(width);
    const Plan plan = choice.plan();
    // OpenCV correlates, so its taps are reversed.
    const std::vector<float> reversed(choice.taps.values.rbegin(), choice.taps.values.rend());
    const cv::Mat taps = cv::Mat(reversed).reshape(1, width);
    std::vector<std::string> cells = {std::to_string(width)};
    for (const int type : {CV_32FC1, CV_8UC3}) {
      cv::Mat in(kPhoto.height, kPhoto.width, type), out(in.size(), type);
      cv::randu(in, 0, 256);
      const std::function<void()> rivals[] = {[&] { apply_plan(plan, in, out); },
                                              [&] { cv::filter2D(in, out, -1, taps); }};
      const std::vector<double> rates = best_rates(
          2, [&](std::size_t i) { return 1 / best_seconds(rivals[i]); }, 2);
      cells.insert(cells.end(),
                   {figure(1e3 / rates[0]), figure(1e3 / rates[1]), figure(rates[0] / rates[1])});
    }
    table.print(cells);
  }
}

void measure_picture_memory() {
  constexpr Size kSizes[] = {{10000, 2500}, {10000, 10000}};
  const Table table("The most megabytes of heap that one thread takes for 8-bit pixels",
                    {"ffconv plan", "grey, 25 MP", "grey, 100 MP", "RGBA, 25 MP", "RGBA, 100 MP"});
  for (const KernelChoice& choice : {of_family("gaussian", 401, 55), of_family("polygon", 401, 20),
                                     of_family("disk", 401, kExact), noise(401)}) {
    const Plan plan = choice.plan();
    std::vector<std::string> cells = {choice.row()};
    for (const int type : {CV_8UC1, CV_8UC4}) {
      for (const Size size : kSizes) {
        const cv::Mat in = cv::Mat::zeros(size.height, size.width, type), out(in.size(), type);
        const double before = heap_bytes();
        double most = 0;
        std::future<void> call = std::async(std::launch::async, [&] { apply_plan(plan, in, out); });
        while (call.wait_for(std::chrono::microseconds(200)) != std::future_status::ready)
          most = std::max(most, heap_bytes() - before);
        call.get();
        cells.push_back(fixed(most / 1e6, 1));
      }
    }
    table.print(cells);
  }
}

}  // namespace ff::bench
