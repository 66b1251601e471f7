// How a convolver divides a response among transforms, and what that costs.
//
// Nothing here depends on the instruction set, so planners share it with the kernels. It has a
// namespace of its own, which the kernels find from the namespace of each vector width.
#pragma once

namespace ff_layout {

constexpr int kMostLevels = 8, kLargestBlock = 1 << 17, kLargestWindow = 32768;
constexpr int kUsualShortCall = 64, kHeadBlock = 64;
constexpr int kLeastForTurns = 4;  // partitions, from which a level's bins take turns to be read

constexpr int least_block(int lanes) { return lanes == 16 ? 256 : 128; }

// Equal partitions of the taps from `start` to `end`. A block of input is not needed until
// start - block samples after it has come, and its work is spread over that time.
struct Level {
  int block, start, end;

  constexpr int partitions() const { return (end - start + block - 1) / block; }
};

struct Layout {
  int delay = 0;  // zeros in front of the taps, which the levels count as taps
  // The taps before `reach` belong to the first `near` levels, of which the first is the head. In
  // calls of `shortest_call` or more, overlap-save windows of these sizes take their place.
  int reach = 0, near = 0;
  int smallest = 0, largest = 0, shortest_call = 0;
  // The next level begins at one block, and takes the near taps too if a call holds a whole block.
  bool absorbs = false;
  int levels = 0;
  Level level[kMostLevels] = {};
  double cost = 1e300;  // cycles a sample

  // How many samples before a call's first the convolver reads.
  constexpr int history() const {
    int most = largest > 0 ? reach + 16 : 0;
    for (int k = 0; k < levels; ++k) {
      const Level& one = level[k];
      const int own = k < near && largest > 0 ? one.end + 4 * one.block
                                              : one.start + one.block + (k == 0 ? 64 : 0);
      most = own > most ? own : most;
    }
    return most;
  }
};

struct Request {
  int width, lanes;
  int call;         // the usual number of samples in a call
  int shortest;     // calls down to this length must take about equally long
  int latency = 0;  // the most
  int inputs = 1, outputs = 1, routes = 1;  // routes: responses that are not all zero
  bool switches = false;                    // between the settings of a bank
  int most_taps = 0;  // if more than the width, what the memory may be in proportion to
};

// Cycles to read one complex value of each of `arrays`, which the caches hold in part if they are
// long.
constexpr double reading_cost(int length, int arrays, int lanes) {
  const double bytes = 8.0 * length * arrays, near = 2.0 / lanes;
  const auto misses = [&](double cache) { return bytes < cache ? 0 : 1 - cache / bytes; };
  const double far = misses(lanes == 16 ? 8e5 : 4e5) * (lanes == 4 ? 0 : 0.375 - near);
  return bytes < 2e4 ? 0 : arrays * (near + far + misses(2e7) * 0.625);
}

// Cycles a sample for the products of `count` partitions, of which the last ends at tap `end`.
constexpr double products_cost(int count, int end, int routes, int inputs, int lanes,
                               bool take_turns) {
  const double arithmetic = count * routes * (lanes == 4 ? 1 : 2.4 / lanes);
  const double memory =
      (take_turns ? count / 2.0 + 1 : count) * reading_cost(end, routes + inputs, lanes);
  return memory > arithmetic ? memory : arithmetic;
}

// Cycles for each point of a transform there and back. Past 8192 it outgrows the nearest cache.
constexpr double point_cost(int size, int lanes) {
  const int bits = __builtin_ctz(size);
  const double eight = size == 2 * kHeadBlock ? 1.8
                       : bits <= 13           ? 1.75 + 0.09 * bits
                                              : 0.33 * bits - 1.35;
  return eight * (lanes == 4 ? 2.2 : lanes == 8 ? 1 : 0.47);
}

// Covers `count` outputs with windows from `smallest` to `size` points, and returns the cycles.
// windows[k] is set to the number that have smallest 2^k points.
__attribute__((noinline)) constexpr double cover(int count, int overlap, int smallest, int size,
                                                 int lanes, int* windows) {
  const int hop = size - overlap, index = __builtin_ctz(size / smallest);
  const double each = size * point_cost(size, lanes) + 60;
  for (int k = 0; k < index; ++k) windows[k] = 0;
  windows[index] = (count + hop - 1) / hop;
  double best = windows[index] * each;
  if (index == 0) return best;
  const int choices[] = {count / hop, 0};
  for (const int whole : choices) {
    int others[kMostLevels] = {};
    const double total =
        whole * each + cover(count - whole * hop, overlap, smallest, size / 2, lanes, others);
    if (total >= best) continue;
    best = total;
    windows[index] = whole;
    for (int k = 0; k < index; ++k) windows[k] = others[k];
  }
  return best;
}

// Inlined, its steps would add a quarter to the time that a generated file takes to compile.
class Chooser {
 public:
  constexpr explicit Chooser(const Request& request) : wanted_(request), lanes_(request.lanes) {}

  // The cheapest layout.
  constexpr Layout best() const {
    const int width = wanted_.width, call = wanted_.call;
    Layout best = near_levels(width, call, wanted_.shortest);
    if (wanted_.switches) return best;
    const auto consider = [&](const Layout& other, double share) {
      if (other.cost < share * best.cost && is_small(other)) best = other;
    };
    if (call > kUsualShortCall) consider(with_windows(width, {}), 1);
    const Chain chain = chain_to(width, 2, call, wanted_.shortest);
    for (int block = least_block(lanes_); block < width && block <= kLargestBlock; block *= 2) {
      const int start = start_of(block, wanted_.shortest);
      if (2 * block <= width && call > kUsualShortCall)
        consider(with_windows(start, chain.from({block, start, width})), 1);
      if (block <= wanted_.shortest)
        consider(with_windows(block, chain.from({block, block, width}), true), 1);
    }
    // Latency is worth having only for a clear gain.
    for (int block = least_block(lanes_); 2 * block <= width && block <= kLargestBlock;
         block *= 2) {
      const int start = start_of(block, wanted_.shortest), end = start + width;
      if (start > wanted_.latency) break;
      Layout late = chain_to(end, 2, call, wanted_.shortest).from({block, start, end});
      late.delay = start;
      consider(late, best.delay > 0 ? 0.95 : 0.85);
    }
    return best;
  }

  // For a convolver that brings its own windows, as wide as the response.
  constexpr Layout within_reach() const {
    Layout layout = near_levels(wanted_.width, kUsualShortCall, kUsualShortCall, 4);
    layout.smallest = layout.largest = 2 * least_block(lanes_);
    return layout;
  }

 private:
  // Work may be done at once if it comes in at least every second call.
  static constexpr int start_of(int block, int shortest) {
    return block <= 2 * shortest ? block : block + block / 2;
  }

  constexpr double channels() const { return (wanted_.inputs + wanted_.outputs) / 2.0; }

  constexpr double partitions_cost(int count, int end, bool is_head = false) const {
    const bool take_turns = !is_head && !wanted_.switches && count >= kLeastForTurns;
    return products_cost(count, end, wanted_.routes, wanted_.inputs, lanes_, take_turns);
  }

  constexpr double level_cost(const Level& level, int call) const {
    return channels() * (2 * point_cost(2 * level.block, lanes_) + 6.0 / lanes_ + 120.0 / call) +
           partitions_cost(level.partitions(), level.end, level.block == kHeadBlock);
  }

  // The cheapest way from each block's start to one end.
  struct Chain {
    const Chooser& chooser;
    int end, call, shortest;
    double cost[32] = {};  // by the block's logarithm; 0 if it has no level
    int next[32] = {};

    // Ends the level where the best larger block starts, and returns the cost from it on.
    constexpr double link(Level& level, int& following) const {
      double best = chooser.level_cost(level, call);
      following = 0;
      for (int k = __builtin_ctz(level.block) + 2; cost[k] > 0; ++k) {
        const Level shorter = {level.block, level.start, start_of(1 << k, shortest)};
        const double total = chooser.level_cost(shorter, call) + cost[k];
        if (total < best) best = total, following = k, level = shorter;
      }
      return best;
    }

    __attribute__((noinline)) constexpr Layout from(Level level) const {
      Layout layout;
      int k = 0;
      layout.cost = link(level, k);
      layout.level[layout.levels++] = level;
      for (; k != 0; k = next[k]) {
        const int stop = next[k] != 0 ? start_of(1 << next[k], shortest) : end;
        layout.level[layout.levels++] = {1 << k, start_of(1 << k, shortest), stop};
      }
      return layout;
    }
  };

  // No block is longer than end / parts.
  __attribute__((noinline)) constexpr Chain chain_to(int end, int parts, int call,
                                                     int shortest) const {
    Chain chain = {*this, end, call, shortest};
    for (int block = kLargestBlock; block >= least_block(lanes_); block /= 2) {
      if (block > end / parts) continue;
      Level level = {block, start_of(block, shortest), end};
      chain.cost[__builtin_ctz(block)] = chain.link(level, chain.next[__builtin_ctz(block)]);
    }
    return chain;
  }

  // The head and what follows it, up to `end`.
  __attribute__((noinline)) constexpr Layout near_levels(int end, int call, int shortest,
                                                         int parts = 2) const {
    const int block = kHeadBlock;
    // A larger block would hold back a change of setting for longer than a short bank promises.
    if (wanted_.switches && end <= 1024) parts = 1024;
    Layout layout = chain_to(end, parts, call, shortest).from({block, block, end});
    layout.reach = end;
    layout.near = layout.levels;
    // Parts of blocks go through a direct FIR.
    const double direct = call % block == 0 ? 0 : call < block ? 1 : 1.0 * block / call;
    layout.cost += partitions_cost(1, 0) + direct * wanted_.routes * block * 0.6 / lanes_;
    return layout;
  }

  // Windows for the taps before `reach`, and the levels of `far` after it.
  __attribute__((noinline)) constexpr Layout with_windows(int reach, const Layout& far,
                                                          bool absorbs = false) const {
    const int overlap = (reach + lanes_ - 2) / lanes_ * lanes_, call = wanted_.call;
    int smallest = 2 * least_block(lanes_);
    while (smallest < overlap + overlap / 4) smallest *= 2;
    if (smallest > kLargestWindow) return {};
    Layout layout = near_levels(reach, kUsualShortCall, kUsualShortCall, 4);
    if (layout.levels + far.levels > kMostLevels) return {};
    layout.shortest_call = int(channels() * smallest * point_cost(smallest, lanes_) / layout.cost);
    layout.smallest = smallest;
    layout.absorbs = absorbs;
    for (int k = 0; k < far.levels; ++k) layout.level[layout.levels++] = far.level[k];

    // An absorbing level leaves the windows only the two ends of a call that is out of step.
    const int count = absorbs ? reach / 2 : call;
    const double times = !absorbs ? 1 : call % reach == 0 ? 0 : 2;
    double least = 1e300;
    for (int size = smallest; size <= kLargestWindow && size <= 8 * smallest; size *= 2) {
      int windows[kMostLevels] = {};
      double cycles = channels() * cover(count, overlap, smallest, size, lanes_, windows);
      // One response is multiplied inside the transforms, and several in a pass of their own.
      for (int k = 0; wanted_.routes > 1 && smallest << k <= size; ++k)
        cycles += windows[k] * (smallest << k) / 2.0 * partitions_cost(1, size);
      Layout wider = layout;
      wider.largest = size;
      if (size == smallest || (cycles < 0.98 * least && is_small(wider)))
        least = cycles, layout = wider;
    }
    layout.cost = times * least / call + (far.levels > 0 ? far.cost : 0) +
                  (absorbs ? partitions_cost(1, wanted_.width) : 0);
    if (!absorbs && call < layout.shortest_call) return {};
    return layout;
  }

  // A plan and a stream of one response may hold 64 bytes a tap, and 512 kB.
  __attribute__((noinline)) constexpr bool is_small(const Layout& layout) const {
    const int history = layout.history(), call = wanted_.call;
    double bytes = 4.0 * (2 * history + call + (history < call ? history : call));
    double largest = layout.largest;
    bytes += 4.0 * (4 * layout.largest - layout.smallest);
    for (int k = 0; k < layout.levels; ++k) {
      const Level& level = layout.level[k];
      const bool absorbs = k == layout.near && layout.absorbs;
      bytes += level.block * (16.0 * level.partitions() + (absorbs ? 28 : 16) +
                              (level.partitions() + int(absorbs) >= kLeastForTurns ? 4 : 0));
      largest = 2 * level.block > largest ? 2 * level.block : largest;
    }
    const int taps = wanted_.most_taps > wanted_.width ? wanted_.most_taps : wanted_.width;
    return bytes + 2 * largest < 64.0 * taps + 470e3;
  }

  Request wanted_;
  int lanes_;
};

}  // namespace ff_layout
