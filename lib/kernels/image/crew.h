// Threads that wait a moment for the next call, since starting and joining one takes as long as
// filtering half a megapixel.
#pragma once

#include <pthread.h>
#include <sched.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <ctime>

#include "kernels/image/shares.h"

namespace ff::kernels {

#if defined(_WIN32)

// A DLL cannot wait for a thread while it is being unloaded, so here each thread ends with its
// task.
class Crew {
 public:
  static int cores() { return pthread_num_processors_np(); }
  static bool start(Task& task) {
    static_assert(sizeof(pthread_t) <= sizeof task.thread);
    pthread_t thread;
    if (pthread_create(&thread, nullptr, serve, &task) != 0) return false;
    std::memcpy(&task.thread, &thread, sizeof thread);
    return true;
  }
  static void finish(Task& task) {
    pthread_t thread;
    std::memcpy(&thread, &task.thread, sizeof thread);
    pthread_join(thread, nullptr);
  }

 private:
  static void* serve(void* argument) {
    Task& task = *static_cast<Task*>(argument);
    task.run(task);
    return nullptr;
  }
};

#else

class Crew {
 public:
  static int cores() { return int(sysconf(_SC_NPROCESSORS_ONLN)); }

  // False if there is no thread for it.
  static bool start(Task& task) {
    pthread_once(&once_, open);
    lock();
    Worker* worker = closed_ ? nullptr : hire();
    if (worker != nullptr) worker->task = &task;
    unlock();
    if (worker != nullptr) pthread_cond_signal(&worker->wake);
    return worker != nullptr;
  }

  static void finish(Task& task) {
    constexpr int kPolls = 200;  // shares end together, so a sleep would outlast the wait
    for (int poll = 0; poll < kPolls; ++poll) {
      if (__atomic_load_n(&task.done, __ATOMIC_ACQUIRE)) return;
      sched_yield();
    }
    lock();
    while (!task.done) pthread_cond_wait(&finished_, &mutex_);
    unlock();
  }

 private:
  enum State : char { kAbsent, kServing, kRetired };
  struct Worker {
    State state;
    Task* task;
    pthread_t thread;
    pthread_cond_t wake;
  };

  static void lock() { pthread_mutex_lock(&mutex_); }
  static void unlock() { pthread_mutex_unlock(&mutex_); }

  static void forget_workers() {
    pthread_cond_init(&finished_, nullptr);
    for (Worker& worker : workers_) {
      worker = {};
      pthread_cond_init(&worker.wake, nullptr);
    }
  }

  static void restart_in_child() {
    forget_workers();
    unlock();
  }

  static void open() {
    forget_workers();
    closed_ = pthread_atfork(lock, unlock, restart_in_child) != 0 || std::atexit(close) != 0;
  }

  // Also runs when a shared library is unloaded, whose code no thread may be in by then.
  static void close() {
    lock();
    closed_ = true;
    for (Worker& worker : workers_) {
      if (worker.state == kAbsent) continue;
      unlock();
      pthread_cond_signal(&worker.wake);
      pthread_join(worker.thread, nullptr);
      lock();
      worker.state = kAbsent;
    }
    unlock();
  }

  static Worker* hire() {
    Worker* vacant = nullptr;
    for (Worker& worker : workers_) {
      if (worker.state == kServing && worker.task == nullptr) return &worker;
      if (worker.state != kServing && vacant == nullptr) vacant = &worker;
    }
    if (vacant == nullptr) return nullptr;
    if (vacant->state == kRetired) pthread_join(vacant->thread, nullptr);

    // Signals are left to the program's own threads, faults apart.
    sigset_t blocked, callers;
    sigfillset(&blocked);
    constexpr int kFaults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL};
    for (const int fault : kFaults) sigdelset(&blocked, fault);
    pthread_sigmask(SIG_BLOCK, &blocked, &callers);
    const bool started = pthread_create(&vacant->thread, nullptr, serve, vacant) == 0;
    pthread_sigmask(SIG_SETMASK, &callers, nullptr);
    vacant->state = started ? kServing : kAbsent;
    return started ? vacant : nullptr;
  }

  // Null if none comes within a tenth of a second, which spans the gap between frames of video.
  static Task* next_task(Worker& worker) {
    constexpr long kSecond = 1000000000;
    timespec end = {};
    clock_gettime(CLOCK_REALTIME, &end);
    end.tv_nsec += kSecond / 10;
    end.tv_sec += end.tv_nsec / kSecond;
    end.tv_nsec %= kSecond;
    while (worker.task == nullptr && !closed_) {
      if (pthread_cond_timedwait(&worker.wake, &mutex_, &end) != 0) break;
    }
    return worker.task;
  }

  static void* serve(void* argument) {
    Worker& worker = *static_cast<Worker*>(argument);
    lock();
    while (Task* task = next_task(worker)) {
      unlock();
      task->run(*task);
      lock();
      worker.task = nullptr;
      __atomic_store_n(&task->done, true, __ATOMIC_RELEASE);
      pthread_cond_broadcast(&finished_);
    }
    worker.state = kRetired;
    unlock();
    return nullptr;
  }

  static inline pthread_once_t once_ = PTHREAD_ONCE_INIT;
  static inline pthread_mutex_t mutex_ = PTHREAD_MUTEX_INITIALIZER;
  static inline pthread_cond_t finished_;
  static inline Worker workers_[Team::kMostThreads];
  static inline bool closed_ = false;
};

#endif

}  // namespace ff::kernels
