#include "support/lanes.h"

#include <doctest/doctest.h>

#include "conv/width/width.h"

namespace {

int chosen_lanes = 0;

}  // namespace

// The library's own answer, under another name.
namespace ffconv {
int real_widest_lanes();
}
#define widest_lanes real_widest_lanes
#include "conv/width/cpu.cpp"
#undef widest_lanes

int ffconv::widest_lanes() { return chosen_lanes > 0 ? chosen_lanes : real_widest_lanes(); }

void ff::test::at_every_width(const std::function<void(int lanes)>& test) {
  for (int lanes = 4; lanes <= ffconv::real_widest_lanes(); lanes *= 2) {
    CAPTURE(lanes);
    test(chosen_lanes = lanes);
    chosen_lanes = 0;
  }
}
