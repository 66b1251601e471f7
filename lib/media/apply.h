// Filters a sound or a picture with the compiled code of some designs.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "design/record.h"

namespace ff {

struct ApplyJob {
  std::filesystem::path in, out;
  bool as_float = false;
  std::string border = "mirror";
  int threads = 0;
};

// In the order of the generated code's numbers.
inline const std::vector<std::string> kBorderNames = {"zero", "edge", "mirror", "wrap",
                                                      "symmetric"};

// Filters interleaved rows without padding. `type` is 0 for uint8, 1 for uint16 and 2 for float.
using PixelFilter = std::function<int(const void* in, void* out, std::ptrdiff_t stride, int width,
                                      int height, int channels, int type, int border, int threads)>;

// A 2D filter that is ready to run.
struct PictureFilter {
  PixelFilter apply;
  int reach = 0;  // in rows
  int period = 1;
  bool may_clip = false;
};

// Filters a picture with code that needs no compiler.
std::vector<std::string> apply_filter(const PictureFilter& filter, const ApplyJob& job);

// The designs are one, or one for each channel. Returns warnings, a line each.
std::vector<std::string> apply_designs(std::vector<Record> designs, const ApplyJob& job);

}  // namespace ff
