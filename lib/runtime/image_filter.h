// What the C interface of a 2D filter calls: argument checks, overlap and threads.
#pragma once

#include <pthread.h>
#include <unistd.h>

#include <cstdlib>

#include "runtime/frame.h"

namespace ff::runtime {

// Shares `count` rows or columns of a frame among threads, which each call work(first, end).
// A value takes `effort` times as long as copying it.
template <class Work>
Status in_parallel(const Frame& frame, int count, int threads, const Work& work, int effort = 1) {
  constexpr int kMostThreads = 256, kSmallestShare = 16;
  constexpr double kStartValues = 1 << 17;  // starting a thread takes as long as copying these
  if (threads == 0) threads = int(sysconf(_SC_NPROCESSORS_ONLN));
  const double starts = double(frame.width) * frame.height * frame.channels * effort / kStartValues;
  threads = larger(1, smaller(smaller(threads, kMostThreads), count / kSmallestShare));
  // Threads are started one after another, so each further one delays the caller too.
  while (threads > 1 && threads * threads > starts) --threads;

  // In such starts, how much less time each share has. Other threads must wake, and be joined.
  const auto delay = [&](int share) { return share == 0 ? threads - 1 : share + 2; };
  double finish = starts;
  for (int i = 0; i < threads; ++i) finish += delay(i);
  finish /= threads;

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
  double shared = 0;
  for (int i = 0; i < threads; ++i) {
    const int first = i == 0 ? 0 : jobs[i - 1].end, last_end = count - (threads - 1 - i);
    shared += finish - delay(i);
    const int end = i + 1 == threads ? count : int(count * shared / starts);
    jobs[i] = {&work, first, larger(first + 1, smaller(end, last_end)), kDone, false, {}};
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

}  // namespace ff::runtime
