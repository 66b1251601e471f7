// What a TIFF file says of its pages' extra samples, which libvips neither tells nor keeps.
#pragma once

#include <cstdint>
#include <vector>

#include "base/descriptor.h"

namespace ff {

// A value of the tag ExtraSamples, in TIFF 6.0.
struct ExtraSample {
  enum Kind : char { kData, kPremultipliedAlpha, kAlpha } kind;
  std::uint64_t offset = 0;  // of the byte that holds it, where the file has one

  bool operator==(const ExtraSample& other) const { return kind == other.kind; }
};

struct TiffPage {
  std::vector<ExtraSample> extra_samples;  // for all that follow the colours
  bool is_preview = false;                 // a smaller copy of another page
};

std::vector<TiffPage> tiff_pages(const Descriptor& file);

}  // namespace ff
