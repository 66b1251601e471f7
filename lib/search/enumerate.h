// From records of targets and fitted designs to the next designs to fit.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <unordered_set>
#include <vector>

#include "search/request.h"

namespace ff::search {

struct Enumeration {
  std::optional<int> count;
  std::uint64_t seed = 0;
  std::string method = "search";
  std::string sampling = "guided";
  Floors floors;
  int max_latency = 63;
  bool aligns = false;
};

std::vector<std::string> method_names();

class Enumerator {
 public:
  explicit Enumerator(Enumeration settings) : settings_(std::move(settings)) {}

  // A target, or a design of one. No design that is added is proposed again.
  void add(const Record& record);
  void add_example(const Record& record);
  // Hands over each target's new designs, the most promising first, and any remark for the user.
  void run(const std::function<void(const Record&)>& emit,
           const std::function<void(const std::string&)>& remark) const;

 private:
  struct Search {
    Record source;
    std::shared_ptr<const Target> target;
    std::optional<Weight> weight;
    std::vector<FittedDesign> fitted;
    std::unordered_set<std::string> structures;
  };

  Enumeration settings_;
  std::map<std::string, std::size_t> index_;
  std::vector<Search> searches_;
  std::vector<Example> examples_;
};

}  // namespace ff::search
