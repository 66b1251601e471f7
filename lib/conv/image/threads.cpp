#include "conv/image/threads.h"

#if (defined(__wasm__) && !defined(__EMSCRIPTEN_PTHREADS__)) || \
    (defined(__GLIBCXX__) && !defined(_GLIBCXX_HAS_GTHREADS))

::ff::kernels::Team ffconv::image::team_of(int /*threads*/) { return {}; }

#else

#include <exception>
#include <thread>

namespace ffconv::image {
namespace {

using ::ff::kernels::Task;

void* new_thread(Task& task) {
#if defined(__cpp_exceptions)
  try {
#endif
    return new std::thread([&task] { task.run(task); });
#if defined(__cpp_exceptions)
  } catch (const std::exception&) {
    return nullptr;
  }
#endif
}

bool start_thread(Task& task) {
  task.thread = new_thread(task);
  return task.thread != nullptr;
}

void join_thread(Task& task) {
  auto* thread = static_cast<std::thread*>(task.thread);
  thread->join();
  delete thread;
}

}  // namespace

::ff::kernels::Team team_of(int threads) {
  if (threads == 0) threads = int(std::thread::hardware_concurrency());
  return {threads > 0 ? threads : 1, start_thread, join_thread};
}

}  // namespace ffconv::image

#endif
