// What the tests of the readers share.
#pragma once

#include <algorithm>
#include <cstring>

#include "support/fault.h"
#include "target/read/file_taps.h"

namespace ff {

template <class Value>
std::string bytes_of(const std::vector<Value>& values, bool big_endian = false) {
  std::string bytes;
  for (const Value value : values) {
    std::string one(sizeof value, '\0');
    std::memcpy(one.data(), &value, sizeof value);
    if (big_endian) std::ranges::reverse(one);
    bytes += one;
  }
  return bytes;
}

inline void check_reads(const std::string& bytes, const Grid& expected,
                        const ReadOptions& options = {}) {
  CAPTURE(bytes);
  FileTaps file;
  const std::string fault = fault_of([&] { file = read_taps(bytes, options); });
  CHECK(fault == "");
  if (!fault.empty()) return;
  CHECK(file.channels[0].width == expected.width);
  CHECK(file.channels[0].height == expected.height);
  CHECK(file.channels[0].values == expected.values);
}

inline void check_refused(const std::string& bytes, const char* cause,
                          const ReadOptions& options = {}) {
  CAPTURE(bytes);
  const std::string fault = fault_of([&] { read_taps(bytes, options); });
  CAPTURE(fault);
  CHECK(fault == doctest::Contains(cause));
}

// The file is refused with this advice, and read once the options follow it.
inline void check_advice(const std::string& bytes, const ReadOptions& first, const char* advice,
                         const ReadOptions& advised, const Grid& expected) {
  check_refused(bytes, advice, first);
  check_reads(bytes, expected, advised);
}

}  // namespace ff
