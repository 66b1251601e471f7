#include "media/routing.h"

#include <algorithm>
#include <map>

#include "design/error.h"

namespace ff {

std::vector<Route> routes(int designs, int channels) {
  if (designs == 4 && channels <= 2) {
    const int right = channels - 1;
    return {{0, 0, 0}, {1, 0, 1}, {2, right, 0}, {3, right, 1}};
  }
  if (designs != 1 && channels != 1 && designs != channels) {
    throw Error(std::to_string(designs) + " designs do not suit " + std::to_string(channels) +
                " channels: give one, one a channel, or four for true stereo");
  }
  std::vector<Route> all(std::max(designs, channels));
  for (int to = 0; to < int(all.size()); ++to) all[to] = {to % designs, to % channels, to};
  return all;
}

void order_by_channel(std::vector<Record>& designs) {
  std::map<std::string, std::string> tree_of_target;
  std::map<std::string, int> files;
  for (const Record& design : designs) {
    const std::string tree = design.fields.at("tree").text();
    if (tree_of_target.try_emplace(target_key(design), tree).first->second != tree) {
      throw Error("there are several designs for one target: pick one, with head or jq");
    }
    Json file = design.fields.at("target");
    file.erase("channel");
    ++files[target_key(target_record(file))];
  }
  if (files.size() > 1 || tree_of_target.size() < designs.size()) return;
  std::ranges::stable_sort(designs, {}, [](const Record& design) {
    return design.fields.at("target").integer("channel", 0);
  });
}

}  // namespace ff
