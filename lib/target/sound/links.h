// Ogg, MPEG and FLAC streams may follow one another in a file. libsndfile reads only the first.
#pragma once

#include <cstdint>
#include <vector>

#include "base/descriptor.h"

namespace ff {

struct Link {
  std::uint64_t offset = 0, size = 0;
  bool lacks_length = false;  // an MPEG stream whose first frame does not count the others
};

// The streams in order, or nothing where libsndfile may be given the whole file. An MPEG stream
// that is shorter than it says is an Error.
std::vector<Link> sound_links(const Descriptor& file);

}  // namespace ff
