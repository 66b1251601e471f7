#include "media/sound/routing.h"

#include <doctest/doctest.h>

#include "support/fault.h"

namespace ff {
namespace {

Record design(const char* hash, int channel, int width = 1) {
  const Json target =
      Json().set("sha256", hash).set("channel", channel).set("shape", std::vector{2});
  return design_record(target_record(target), "direct", Fir{Axis::x, 0, width});
}

std::vector<int> channels_in_order(std::vector<Record> designs) {
  order_by_channel(designs);
  std::vector<int> channels;
  channels.reserve(designs.size());
  for (const Record& record : designs)
    channels.push_back(record.fields.at("target").integer("channel"));
  return channels;
}

std::vector<Route> routes_for(int designs, int channels) {
  return routes(designs, usual_layout(channels), {}, "designs");
}

TEST_CASE("designs are routed by their number and the sound's channels") {
  using Routes = std::vector<Route>;
  CHECK(routes_for(1, 3) == Routes{{0, 0, 0}, {0, 1, 1}, {0, 2, 2}});
  CHECK(routes_for(2, 1) == Routes{{0, 0, 0}, {1, 0, 1}});
  CHECK(routes_for(4, 1) == Routes{{0, 0, 0}, {1, 0, 1}, {2, 0, 0}, {3, 0, 1}});
  CHECK(routes_for(4, 4) == Routes{{0, 0, 0}, {1, 1, 1}, {2, 2, 2}, {3, 3, 3}});
  CHECK(fault_of([] { routes_for(2, 6); }) ==
        doctest::Contains("2 designs do not suit 6 channels"));
}

TEST_CASE("only the channels of one file are put in order") {
  CHECK(channels_in_order({design("a", 1), design("a", 0)}) == std::vector{0, 1});
  CHECK(channels_in_order({design("a", 1), design("b", 0)}) == std::vector{1, 0});
  CHECK(channels_in_order({design("a", 0), design("a", 1), design("a", 1), design("a", 0)}) ==
        std::vector{0, 1, 1, 0});
  CHECK(fault_of([] {
          channels_in_order({design("a", 0), design("a", 0, 2)});
        }) == doctest::Contains("several designs for one target"));
}

}  // namespace
}  // namespace ff
