// Shares an image among threads. Nothing here depends on the vector width.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <cstring>

#include "kernels/image/frame.h"

namespace ff::kernels {

struct Task {
  void (*run)(Task& task);
  bool done;
  void* thread;  // for the team's own use
};

// Where the threads come from.
struct Team {
  static constexpr int kMostThreads = 256;

  int threads = 1;
  bool (*start)(Task& task) = nullptr;  // false if there is no thread for it
  void (*finish)(Task& task) = nullptr;
};

// Shares `count` parts of a frame among threads, which each call work(first, end).
// A value takes `effort` times as long as copying it.
template <class Work>
Status in_parallel(const Frame& frame, int count, const Team& team, double effort,
                   const Work& work) {
  constexpr double kWakeValues = 1 << 17;  // a thread wakes while these are copied
  const double wakes = double(frame.width) * frame.height * frame.channels * effort / kWakeValues;
  int threads = team.threads < Team::kMostThreads ? team.threads : Team::kMostThreads;
  // Threads are woken one after another, so each further one delays the caller too.
  while (threads > 1 && (threads > count || threads * threads > wakes)) --threads;

  struct Share : Task {
    const Work* work;
    int first, end;
    Status status;
    bool has_thread;

    __attribute__((noinline)) static void compute(Task& task) {
      auto& share = static_cast<Share&>(task);
      share.status = share.first < share.end ? (*share.work)(share.first, share.end) : kDone;
    }
  };
  // The first share is the caller's, which has a head start.
  const int lead = threads > 1 ? int(count / wakes) : 0;
  const auto boundary = [&](int i) {
    return count - int(std::int64_t{count - lead} * (threads - i) / threads);
  };
  Share shares[Team::kMostThreads];
  for (int i = 0; i < threads; ++i) {
    shares[i] = {{Share::compute, false, nullptr},
                 &work,
                 i == 0 ? 0 : boundary(i),
                 boundary(i + 1),
                 kDone,
                 false};
    shares[i].has_thread = i > 0 && team.start(shares[i]);
  }
  Status status = kDone;
  for (int i = 0; i < threads; ++i) {
    shares[i].has_thread ? team.finish(shares[i]) : Share::compute(shares[i]);
    if (shares[i].status != kDone) status = shares[i].status;
  }
  return status;
}

// Calls work with a frame whose images lie apart.
template <class Work>
Status with_images_apart(Frame frame, const Work& work) {
  if (!frame.overlaps()) return work(frame);
  // Borders can reach any row at any time, so the whole input has to be kept.
  const std::ptrdiff_t bytes = frame.row_bytes();
  char* copy = static_cast<char*>(std::malloc(bytes * frame.height));
  if (copy == nullptr) return kNoMemory;
  for (int y = 0; y < frame.height; ++y) std::memcpy(copy + y * bytes, frame.in_row(y), bytes);
  frame.in = copy;
  frame.in_stride = bytes;
  const Status status = work(frame);
  std::free(copy);
  return status;
}

}  // namespace ff::kernels
