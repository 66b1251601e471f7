// What the search's decisions know of a design, and the orders in which they list designs.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "search/rank/floors.h"

namespace ff::decide {

// A fit this good is an exact filter to float32, as the SVD of a separable kernel is.
inline constexpr double kExactDb = 140;
// Below this a design has little to do with its target.
inline constexpr double kMeaningfulDb = 3;

struct Entry {
  std::string text;    // of the record
  std::string target;  // its key
  std::string whole;   // the same, or for a section the key of the target that it is cut from
  std::string id, method, structure, outline;
  double cost = 0;
  double snr_db = 0;         // measured if it has been; 0 before the fit
  double fitted_snr_db = 0;  // unweighted
  double margin_db = 0;      // above its floors
  double speed = 0;          // millions of samples a second; 0 until it is timed
  double short_call_speed = 0;
  bool is_section = false, is_measured = false;
  bool stands_alone = true;  // its code does not need FFTW

  bool is_exact() const { return search::is_exact_method(method); }
  bool is_ours() const { return method == "search" || method == "plan"; }
  bool is_baseline() const { return !is_ours() && !is_exact() && fitted_snr_db < kExactDb; }
  bool is_timed() const { return speed > 0; }
  bool meets_floors() const { return margin_db >= 0; }
};

// A record's own `floors` take the place of those given.
Entry read_entry(Record record, const search::Floors& floors);

// The SNR that a fit needs for its compiled code to reach this one.
double before_rounding(double snr_db);

using Entries = std::vector<const Entry*>;
using Test = std::function<bool(const Entry&)>;

Entries only(Entries entries, const Test& test);
Entries first(Entries entries, std::size_t count);
Entries operator+(Entries entries, const Entries& more);
// The first of each list, then the second of each, and so on.
Entries in_turns(const std::vector<Entries>& lists);
// Each design where it first comes.
Entries distinct(Entries entries);
// In the order in which their keys first come.
std::vector<Entries> grouped(const Entries& entries, std::string Entry::*key);
// Null if there is none.
const Entry* fastest(const Entries& entries);
// Infinite if there is none.
double least_cost(const Entries& entries);

Entries cheapest_first(Entries entries);
// The undominated ones, cheapest first.
Entries frontier(Entries entries);
// Up to `count` designs of the frontier, ordered so that any first few span it.
Entries spread(const Entries& entries, std::size_t count);
// The likeliest to be fastest first. The cost model is good to about 10%, and errs alike on
// designs of one outline, so each further one of those counts as dearer.
Entries by_promise(Entries entries);

}  // namespace ff::decide
