// Counts this thread's allocations, and makes one fail. The linker sends malloc and new here.
#pragma once

#include <functional>

namespace ff::test {

// Returns how many allocations `work` asked for. Number `failing`, counted from 0, gets no memory.
int allocations_in(const std::function<void()>& work, int failing = -1);

}  // namespace ff::test
