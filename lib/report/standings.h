// The designs that a report shows: for each target, each method's own frontier.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "search/rank/floors.h"

namespace ff {

struct Standing {
  Record record;
  std::string method;
  double speed = 0;  // millions of samples a second
  search::Figures figures;
  bool timed = false;     // or else the speed is the cost model's
  bool measured = false;  // or else the quality is the fit's

  bool is_exact() const { return search::is_exact_method(method); }
  // A lowered design is someone's choice, so it is shown even if another dominates it.
  bool is_lowered() const { return record.fields.has("code"); }
};

class TargetStandings {
 public:
  void add(Standing standing);
  void add_to_background(Standing standing) { background_.push_back(std::move(standing)); }

  // Fastest first. Timings and predictions do not mix: one timed design hides those that are not.
  const std::vector<Standing>& of_all_methods() const { return standings_; }
  std::vector<const Standing*> frontier() const;
  // Designs that are only plotted, whether or not others beat them.
  const std::vector<Standing>& background() const { return background_; }
  const Standing* fastest_exact() const;
  // The fastest lowered design, or null.
  const Standing* lowered() const;
  int count() const { return count_; }

 private:
  std::vector<Standing> standings_, background_;
  int count_ = 0;
};

class Scoreboard {
 public:
  // It is an Error unless the record is a fitted design whose target can be read.
  void add(Record record);
  // It is passed over unless its target has had a design.
  void add_to_background(Record record);
  // In the order in which they first came.
  const std::vector<TargetStandings>& targets() const { return targets_; }

 private:
  std::vector<TargetStandings> targets_;
  std::map<std::string, std::size_t> places_;
};

}  // namespace ff
