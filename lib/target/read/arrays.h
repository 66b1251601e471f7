// Binary arrays: their elements, and NumPy's .npy.
#pragma once

#include <string_view>

#include "target/read/choice.h"

namespace ff {

struct Element {
  char kind = 'f';  // as NumPy has it: f, i, u or b
  int size = 8;
  bool big_endian = false;
};

double decode(const char* bytes, Element element);

bool is_npy(std::string_view bytes);
// From the start of a .npy file: its shape, and its kind unless it has real numbers.
Variable npy_variable(std::string_view start);
Grid read_npy(std::string_view bytes, const ReadOptions& options = {});

}  // namespace ff
