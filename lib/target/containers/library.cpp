#include "target/containers/library.h"

#include <dlfcn.h>

#include "base/error.h"

namespace ff {

void* library_symbol(const char* library, const char* name) {
  // Never closed, so each call after the first only finds it again.
  void* handle = dlopen(library, RTLD_LAZY | RTLD_LOCAL);
  void* symbol = handle == nullptr ? nullptr : dlsym(handle, name);
  if (symbol == nullptr) {
    throw Error(std::string("this format needs ") + library + " to be installed: " + dlerror());
  }
  return symbol;
}

std::unique_lock<std::mutex> lock_libraries() {
  static std::mutex mutex;
  return std::unique_lock(mutex);
}

}  // namespace ff
