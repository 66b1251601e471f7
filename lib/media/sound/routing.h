// Which response takes which channel of a sound to which channel of the result.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "design/record.h"
#include "media/sound/speakers.h"

namespace ff {

struct Route {
  int response = 0, from = 0, to = 0;

  bool operator==(const Route&) const = default;
};

// `name` is the value of --route; the manual has the rules. `noun` is what messages call responses.
std::vector<Route> routes(int responses, const SpeakerLayout& input,
                          const std::optional<std::string>& name, const std::string& noun);

int output_count(const std::vector<Route>& routes);

// Puts designs for the channels of one file into the channels' order, and leaves others as they
// are. Different designs for one target are alternatives, not channels, and so an Error.
void order_by_channel(std::vector<Record>& designs);

// If these are the designs of all of a file's other channels, in order, its silent channels each
// get one that gives zeros.
void add_silent_channels(std::vector<Record>& designs);

}  // namespace ff
