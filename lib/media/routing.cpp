#include "media/routing.h"

#include <algorithm>
#include <map>

#include "base/error.h"
#include "target/read/file_taps.h"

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
    Json file = design.fields.at("target");
    if (tree_of_target.try_emplace(target_key(target_record(file)), tree).first->second != tree) {
      throw Error("there are several designs for one target: pick one, with head or jq");
    }
    file.erase("channel");
    ++files[target_key(target_record(file))];
  }
  if (files.size() > 1 || tree_of_target.size() < designs.size()) return;
  std::ranges::stable_sort(designs, {}, [](const Record& design) {
    return design.fields.at("target").integer("channel", 0);
  });
}

void add_silent_channels(std::vector<Record>& designs) {
  const Json& first = designs.front().fields.at("target");
  if (!first.has("silent")) return;
  const Json::Array& silent = first.array("silent");
  if (std::ssize(silent) > limits::kChannels) throw Error("field \"silent\" has too many channels");
  const Shape shape = target_shape(designs.front());
  const Node row = Fir{Axis::x, (shape.width - 1) / 2, 1, {0}};
  const Node column = Fir{Axis::y, (shape.height - 1) / 2, 1, {0}};
  const Record zeros = design_record(designs.front(), "direct",
                                     shape.dims == 1 ? row : Node(Cascade{{row, column}}));
  std::vector<Record> all;
  auto next = designs.begin();
  for (const Json& is_silent : silent) {
    if (is_silent.boolean()) {
      all.push_back(zeros);
      continue;
    }
    if (next == designs.end()) return;
    const Json& target = next->fields.at("target");
    if (target.integer("channel", 0) != std::ssize(all)) return;
    if (target.string("sha256") != first.string("sha256")) return;
    all.push_back(*next++);
  }
  if (next == designs.end()) designs = std::move(all);
}

}  // namespace ff
