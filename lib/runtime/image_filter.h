// What the C interface of a 2D filter calls: argument checks, overlap and threads.
#pragma once

#include <pthread.h>
#include <unistd.h>

#include <cstdlib>

#include "runtime/frame.h"

namespace ff::runtime {

// Shares `count` rows or columns of a frame among threads, which each call work(first, end).
template <class Work>
Status in_parallel(const Frame& frame, int count, int threads, const Work& work) {
  constexpr int kMostThreads = 256, kSmallestShare = 16;
  constexpr Index kFewestValues = 1 << 16;  // starting a thread takes as long as these do
  if (threads == 0) threads = int(sysconf(_SC_NPROCESSORS_ONLN));
  const Index worthwhile = Index{frame.width} * frame.height * frame.channels / kFewestValues;
  threads = smaller(threads, worthwhile < kMostThreads ? int(worthwhile) : kMostThreads);
  threads = larger(1, smaller(threads, count / kSmallestShare));

  struct Job {
    const Work* work;
    int first, end;
    Status status;
    bool has_thread;
    pthread_t thread;

    __attribute__((noinline)) static void* run(void* argument) {
      Job& job = *static_cast<Job*>(argument);
      job.status = (*job.work)(job.first, job.end);
      return nullptr;
    }
  };
  Job jobs[kMostThreads];
  const auto boundary = [&](int share) { return int(Index{count} * share / threads); };
  for (int i = 0; i < threads; ++i) {
    jobs[i] = {&work, boundary(i), boundary(i + 1), kDone, false, {}};
    if (i > 0)
      jobs[i].has_thread = pthread_create(&jobs[i].thread, nullptr, Job::run, &jobs[i]) == 0;
  }
  Status status = kDone;
  for (int i = 0; i < threads; ++i) {
    if (jobs[i].has_thread) {
      pthread_join(jobs[i].thread, nullptr);
    } else {
      Job::run(&jobs[i]);
    }
    if (jobs[i].status != kDone) status = jobs[i].status;
  }
  return status;
}

// band(frame, first_row, end_row) computes some rows of the output, from images that lie apart.
template <class Band>
Status run_in_bands(Frame frame, int threads, const Band& band) {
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
  const Status status = in_parallel(frame, frame.height, threads,
                                    [&](int first, int end) { return band(frame, first, end); });
  std::free(copy);
  return status;
}

// Rows::run is such a band.
template <class Rows>
struct ImageFilter {
  static int apply(const void* in, Index in_stride, void* out, Index out_stride, int width,
                   int height, int channels, int type, int border, int threads) {
    const Frame frame = {in, in_stride, out, out_stride, width, height, channels, type, border};
    if (const Status fault = frame.check()) return fault;
    return threads < 0 ? kBadArgument : run_in_bands(frame, threads, Rows::run);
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

}  // namespace ff::runtime
