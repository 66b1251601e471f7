#include "support/allocations.h"

#include <cstddef>
#include <new>

namespace {

thread_local bool is_counting = false;
thread_local int counted = 0, failing_number = -1;

bool next_fails() { return is_counting && counted++ == failing_number; }

}  // namespace

extern "C" {
void* __real_malloc(std::size_t bytes);
void* __real__Znwm(std::size_t bytes);

void* __wrap_malloc(std::size_t bytes) { return next_fails() ? nullptr : __real_malloc(bytes); }

void* __wrap__Znwm(std::size_t bytes) {
  if (next_fails()) throw std::bad_alloc();
  return __real__Znwm(bytes);
}
}

int ff::test::allocations_in(const std::function<void()>& work, int failing) {
  counted = 0, failing_number = failing, is_counting = true;
  work();
  is_counting = false;
  return counted;
}
