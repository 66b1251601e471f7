// Objects on the heap, without the C++ library, so that a C program links the filter as it is.
#pragma once

#include <cstdlib>
#include <new>

namespace ff::kernels {

// Null if there is no memory. `extra` bytes follow the object, and all start at a cache line.
template <class Object>
Object* make_aligned(std::size_t extra = 0) {
  void* memory = nullptr;
  if (posix_memalign(&memory, 64, sizeof(Object) + extra) != 0) return nullptr;
  return new (memory) Object;
}

template <class Object>
void free_aligned(Object* object) {
  if (object != nullptr) object->~Object();
  std::free(object);
}

}  // namespace ff::kernels
