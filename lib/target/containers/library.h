// Shared libraries that are loaded when a file first needs them. Linked in the usual way, HDF5
// and cfitsio would bring some thirty more into the start of every tool.
#pragma once

#include <memory>
#include <mutex>

#include "reader_libraries.h"

namespace ff {

// Throws an Error if the library is not installed.
void* library_symbol(const char* library, const char* name);

// Not every build of these libraries is safe for threads, so a reader holds this while it works.
std::unique_lock<std::mutex> lock_libraries();

}  // namespace ff

// The function or variable that the library's header declares, such as FF_FROM(ZIP, zip_fread).
// The second step lets a header's own macros turn the name into that of the symbol.
#define FF_FROM(library, name) FF_SYMBOL_FROM(FF_##library##_LIBRARY, name)
#define FF_SYMBOL_FROM(file, name) \
  (*reinterpret_cast<decltype(&(name))>(library_symbol(file, #name)))
