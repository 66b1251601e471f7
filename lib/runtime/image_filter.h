// What the C interface of a 2D filter calls: argument checks, overlap and threads.
#pragma once

#include <pthread.h>
#include <unistd.h>

#include <cstdlib>

#include "runtime/frame.h"

namespace ff::runtime {

// Rows::run(frame, first_row, end_row) computes a band of the output.
template <class Rows>
class ImageFilter {
 public:
  static int apply(const void* in, Index in_stride, void* out, Index out_stride, int width,
                   int height, int channels, int type, int border, int threads) {
    Frame frame = {in, in_stride, out, out_stride, width, height, channels, type, border};
    if (const Status fault = frame.check()) return fault;
    if (threads < 0) return kBadArgument;
    if (!frame.overlaps()) return run_bands(frame, threads);
    // Borders can reach any row at any time, so the whole input has to be kept.
    const Index bytes = frame.row_bytes();
    auto* copy = static_cast<char*>(std::malloc(bytes * height));
    if (copy == nullptr) return kNoMemory;
    for (int y = 0; y < height; ++y) std::memcpy(copy + y * bytes, frame.in_row(y), bytes);
    frame.in = copy;
    frame.in_stride = bytes;
    const Status status = run_bands(frame, threads);
    std::free(copy);
    return status;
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

 private:
  struct Job {
    const Frame* frame;
    int first_row, end_row;
    Status status;
    bool has_thread;
    pthread_t thread;
  };

  static void* run_job(void* argument) {
    Job& job = *static_cast<Job*>(argument);
    job.status = Rows::run(*job.frame, job.first_row, job.end_row);
    return nullptr;
  }

  static Status run_bands(const Frame& frame, int threads) {
    constexpr int kMostThreads = 256, kFewestRows = 16;
    constexpr Index kFewestValues = 1 << 16;  // starting a thread takes as long as these do
    if (threads == 0) threads = int(sysconf(_SC_NPROCESSORS_ONLN));
    const Index worthwhile = Index{frame.width} * frame.height * frame.channels / kFewestValues;
    threads = smaller(threads, worthwhile < kMostThreads ? int(worthwhile) : kMostThreads);
    threads = larger(1, smaller(threads, frame.height / kFewestRows));

    Job jobs[kMostThreads];
    const auto boundary = [&](int band) { return int(Index{frame.height} * band / threads); };
    for (int i = 0; i < threads; ++i) {
      jobs[i] = {&frame, boundary(i), boundary(i + 1), kDone, false, {}};
      if (i > 0)
        jobs[i].has_thread = pthread_create(&jobs[i].thread, nullptr, run_job, &jobs[i]) == 0;
    }
    Status status = kDone;
    for (int i = 0; i < threads; ++i) {
      if (jobs[i].has_thread) {
        pthread_join(jobs[i].thread, nullptr);
      } else {
        run_job(&jobs[i]);
      }
      if (jobs[i].status != kDone) status = jobs[i].status;
    }
    return status;
  }
};

}  // namespace ff::runtime
