// Which design takes which channel of a sound to which channel of the result.
#pragma once

#include <vector>

#include "design/record.h"

namespace ff {

struct Route {
  int design = 0, from = 0, to = 0;

  bool operator==(const Route&) const = default;
};

// One design serves every channel, and as many designs as channels serve one each. Four on mono or
// stereo are true stereo: left to left, left to right, right to left, right to right. Any other
// number on mono gives a channel each.
std::vector<Route> routes(int designs, int channels);

// Puts designs for the channels of one file into the channels' order, and leaves others as they
// are. Different designs for one target are alternatives, not channels, and so an Error.
void order_by_channel(std::vector<Record>& designs);

// If these are the designs of all of a file's other channels, in order, its silent channels each
// get one that gives zeros.
void add_silent_channels(std::vector<Record>& designs);

}  // namespace ff
