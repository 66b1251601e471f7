// Objects on the heap, without the C++ library, so that a C program links the filter as it is.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <new>

namespace ff::kernels {

constexpr std::size_t kCacheLine = 64;

// Memory that starts on a cache line, or null. Platforms share no function for that, so this asks
// malloc for more, and notes how far it moved in the byte before.
inline void* allocate_lines(std::size_t bytes) {
  auto* start = static_cast<unsigned char*>(std::malloc(bytes + kCacheLine));
  if (start == nullptr) return nullptr;
  const std::size_t gap = kCacheLine - reinterpret_cast<std::uintptr_t>(start) % kCacheLine;
  start[gap - 1] = static_cast<unsigned char>(gap);
  return start + gap;
}

inline void free_lines(void* memory) {
  auto* lines = static_cast<unsigned char*>(memory);
  if (lines != nullptr) std::free(lines - lines[-1]);
}

// Null if there is no memory. `extra` bytes follow the object.
template <class Object>
Object* make_aligned(std::size_t extra = 0) {
  void* memory = allocate_lines(sizeof(Object) + extra);
  return memory != nullptr ? new (memory) Object : nullptr;
}

template <class Object>
void free_aligned(Object* object) {
  if (object != nullptr) object->~Object();
  free_lines(object);
}

}  // namespace ff::kernels
