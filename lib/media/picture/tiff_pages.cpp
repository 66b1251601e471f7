#include "media/picture/tiff_pages.h"

#include <set>

#include "base/error.h"
#include "target/sound/chunks.h"

namespace ff {
namespace {

class TiffFile {
 public:
  explicit TiffFile(const Descriptor& file)
      : file_(file), big_endian_(file.read_at(0, 2) == "MM"), word_(number(2, 2) == 43 ? 8 : 4) {}

  std::uint64_t first_page() const { return number(word_, word_); }

  // Reads the page at `at`, and moves that on to the next.
  TiffPage page(std::uint64_t& at) const {
    enum Tag { kSubfileType = 254, kPhotometric = 262, kSamples = 277, kExtraSamples = 338 };
    constexpr std::uint64_t kMostEntries = 0xFFFF;
    const int count_bytes = word_ == 8 ? 8 : 2, entry_bytes = 4 + 2 * word_;
    const std::uint64_t entries = std::min(number(at, count_bytes), kMostEntries);
    at += count_bytes;
    TiffPage page;
    std::uint64_t samples = 1, photometric = 1;
    for (std::uint64_t i = 0; i < entries; ++i, at += entry_bytes) {
      const std::uint64_t tag = number(at, 2);
      if (tag != kSubfileType && tag != kPhotometric && tag != kSamples && tag != kExtraSamples)
        continue;
      const int size = value_bytes(number(at + 2, 2));
      const std::uint64_t count = std::min(number(at + 4, word_), kMostEntries),
                          field = at + 4 + word_;
      const std::uint64_t values =
          count * size > std::uint64_t(word_) ? number(field, word_) : field;
      if (tag == kSubfileType) page.is_preview = (number(values, size) & 1) != 0;
      if (tag == kPhotometric) photometric = number(values, size);
      if (tag == kSamples) samples = std::min(number(values, size), kMostEntries);
      for (std::uint64_t k = 0; tag == kExtraSamples && k < count; ++k) {
        const std::uint64_t kind = number(values + k * size, size);
        page.extra_samples.push_back(
            {kind <= ExtraSample::kAlpha ? ExtraSample::Kind(kind) : ExtraSample::kData,
             values + k * size + (big_endian_ ? size - 1 : 0)});
      }
    }
    // Samples that are no colour and that the tag does not mention are data too.
    while (colours(photometric) + page.extra_samples.size() < samples)
      page.extra_samples.insert(page.extra_samples.begin(), {ExtraSample::kData});
    at = unsigned_in(file_.read_at(at, word_), big_endian_);
    return page;
  }

 private:
  static int value_bytes(std::uint64_t type) {
    enum Type { kByte = 1, kShort = 3, kLong8 = 16 };
    return type == kByte ? 1 : type == kShort ? 2 : type == kLong8 ? 8 : 4;
  }

  static std::uint64_t colours(std::uint64_t photometric) {
    enum Photometric { kWhiteIsZero, kBlackIsZero, kPalette = 3, kInks = 5 };
    if (photometric <= kBlackIsZero || photometric == kPalette) return 1;
    return photometric == kInks ? 4 : 3;
  }

  std::uint64_t number(std::uint64_t at, std::size_t size) const {
    const std::string bytes = file_.read_at(at, size);
    if (bytes.size() < size) throw Error("the TIFF file is truncated");
    return unsigned_in(bytes, big_endian_);
  }

  const Descriptor& file_;
  bool big_endian_;
  int word_;
};

}  // namespace

std::vector<TiffPage> tiff_pages(const Descriptor& file) {
  const TiffFile tiff(file);
  std::vector<TiffPage> pages;
  std::set<std::uint64_t> seen;
  for (std::uint64_t at = tiff.first_page(); at != 0 && seen.insert(at).second;)
    pages.push_back(tiff.page(at));
  if (pages.empty()) throw Error("the TIFF file has no page");
  return pages;
}

}  // namespace ff
