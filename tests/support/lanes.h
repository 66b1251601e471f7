// Lets tests run ffconv at every vector width that this CPU has.
#pragma once

#include <functional>

namespace ff::test {

// Plans that `test` makes have that many lanes: 4, and then 8 and 16 where the CPU has them.
void at_every_width(const std::function<void(int lanes)>& test);

}  // namespace ff::test
