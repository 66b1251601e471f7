// Generated 1D filters against their peers.
#include "bench/stream_tables.h"
#include "measure/compiled.h"

namespace ff::bench {

void compare_streams(const std::vector<Design>& designs) {
  // The calls of shorter filters are too quick for the clock, one by one.
  constexpr int kLeastTapsForBursts = 4096;
  std::vector<Trial> all, long_ones;
  for (const Design& design : designs) {
    const Target& target = *design.target;
    if (target.shape.dims != 1) continue;
    const auto start = [filter = CompiledFilter(lower(design.tree, target.shape))](int call, int) {
      return generated_stream(filter, call);
    };
    all.push_back({design.name, {{target.taps, start}}});
    if (target.shape.width >= kLeastTapsForBursts) long_ones.push_back(all.back());
  }
  print_long_calls("1D design", all);
  print_short_calls("1D design", all);
  print_slowest_calls("1D design", long_ones, {64});
}

}  // namespace ff::bench
