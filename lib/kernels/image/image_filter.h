// What the C interface of a 2D filter calls: argument checks, overlap and threads.
#pragma once

#include <unistd.h>

#include <cstdlib>

#include "kernels/image/crew.h"
#include "kernels/image/frame.h"

namespace ff::kernels {

// Shares `count` rows or columns of a frame among threads, which each call work(first, end).
// A value takes `effort` times as long as copying it.
template <class Work>
Status in_parallel(const Frame& frame, int count, int threads, const Work& work, int effort = 1) {
  constexpr int kSmallestShare = 16;
  constexpr double kWakeValues = 1 << 17;  // a thread wakes while these are copied
  if (threads == 0) threads = int(sysconf(_SC_NPROCESSORS_ONLN));
  const double wakes = double(frame.width) * frame.height * frame.channels * effort / kWakeValues;
  threads = larger(1, smaller(smaller(threads, Crew::kMostThreads), count / kSmallestShare));
  // Threads are woken one after another, so each further one delays the caller too.
  while (threads > 1 && threads * threads > wakes) --threads;

  struct Share : Task {
    const Work* work;
    int first, end;
    Status status;
    bool has_thread;

    __attribute__((noinline)) static void compute(Task& task) {
      auto& share = static_cast<Share&>(task);
      share.status = (*share.work)(share.first, share.end);
    }
  };
  // The first share is the caller's, which has a head start.
  const int lead = threads > 1 ? int(count / wakes) : 0;
  const auto boundary = [&](int i) { return lead + int(Index{count - lead} * i / threads); };
  Share shares[Crew::kMostThreads];
  for (int i = 0; i < threads; ++i) {
    shares[i] = {{Share::compute, false}, &work, i == 0 ? 0 : boundary(i),
                 boundary(i + 1),         kDone, false};
    shares[i].has_thread = i > 0 && Crew::start(shares[i]);
  }
  Status status = kDone;
  for (int i = 0; i < threads; ++i) {
    shares[i].has_thread ? Crew::finish(shares[i]) : Share::compute(shares[i]);
    if (shares[i].status != kDone) status = shares[i].status;
  }
  return status;
}

// band(frame, first_row, end_row) computes some rows of the output, from images that lie apart.
template <class Band>
Status run_in_bands(Frame frame, int threads, const Band& band, int effort = 1) {
  char* copy = nullptr;
  if (frame.overlaps()) {
    // Borders can reach any row at any time, so the whole input has to be kept.
    const Index bytes = frame.row_bytes();
    copy = static_cast<char*>(std::malloc(bytes * frame.height));
    if (copy == nullptr) return kNoMemory;
    for (int y = 0; y < frame.height; ++y) std::memcpy(copy + y * bytes, frame.in_row(y), bytes);
    frame.in = copy;
    frame.in_stride = bytes;
  }
  const Status status = in_parallel(
      frame, frame.height, threads, [&](int first, int end) { return band(frame, first, end); },
      effort);
  std::free(copy);
  return status;
}

// Rows::run is such a band.
template <class Rows, int Effort>
struct ImageFilter {
  static int apply(const void* in, Index in_stride, void* out, Index out_stride, int width,
                   int height, int channels, int type, int border, int threads) {
    const Frame frame = {in, in_stride, out, out_stride, width, height, channels, type, border};
    if (const Status fault = frame.check()) return fault;
    return threads < 0 ? kBadArgument : run_in_bands(frame, threads, Rows::run, Effort);
  }

  static int apply_rows(const void* in, Index in_stride, void* out, Index out_stride, int width,
                        int height, int channels, int type, int border, int first_row,
                        int end_row) {
    const Frame frame = {in, in_stride, out, out_stride, width, height, channels, type, border};
    if (const Status fault = frame.check()) return fault;
    if (first_row < 0 || first_row > end_row || end_row > height) return kBadArgument;
    if (frame.overlaps()) return kOverlap;
    return first_row == end_row ? kDone : Rows::run(frame, first_row, end_row);
  }
};

}  // namespace ff::kernels
