// Pareto tiers of fitted designs: time against quality, for each target.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "search/rank/floors.h"

namespace ff::search {

struct Ranking {
  int tiers = 1;
  std::string by = "cost";      // or "speed"
  std::string quality = "snr";  // or "psnr"
  bool per_method = false;
  Floors floors;
  std::optional<int> max_latency;
};

struct RankedDesign {
  std::string target;  // its key
  std::string method;
  std::string structure;
  std::string text;  // of the record
  double time = 0;   // nanoseconds per sample
  double quality = 0;
  Figures figures;
  bool in_time = true;  // within the latency
  bool meets_floors = true;
  int tier = 0;  // from 1
};

RankedDesign rank_design(Record record, const Ranking& ranking);

// Takes designs one by one, and forgets those that can no longer be in the tiers asked for.
class ParetoTiers {
 public:
  explicit ParetoTiers(Ranking ranking) : ranking_(std::move(ranking)) {}

  void add(RankedDesign design);
  // Targets in order of appearance, and each one's designs fastest first.
  std::vector<RankedDesign> take();
  // A sentence for each target of which no design passed, with the best that was reached.
  std::vector<std::string> misses() const;

 private:
  struct Group {
    std::vector<RankedDesign> designs;
    std::size_t after_pruning = 0;
  };
  struct TargetGroups {
    std::map<std::string, Group> groups;
    std::optional<RankedDesign> best_refused;
  };

  Ranking ranking_;
  std::map<std::string, std::size_t> index_;
  std::vector<TargetGroups> targets_;
};

// Such as "ripple 0.1 dB and stopband 60 dB".
std::string mask_text(const Mask& mask);

// One table for each target, for the terminal.
std::string pareto_table(const std::vector<RankedDesign>& designs);

}  // namespace ff::search
