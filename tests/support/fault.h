// The message with which some work fails.
#pragma once

#include <doctest/doctest.h>

#include "base/error.h"

namespace ff {

// Empty if it does not fail. Compare it with doctest::Contains.
template <class Work>
std::string fault_of(const Work& work) {
  try {
    work();
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

inline bool operator==(const std::string& text, const doctest::Contains& part) {
  return part.checkWith(text.c_str());
}

}  // namespace ff
