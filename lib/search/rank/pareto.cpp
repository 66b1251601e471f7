#include "search/rank/pareto.h"

#include <algorithm>
#include <array>
#include <cstdio>
#include <iterator>
#include <tuple>

#include "base/error.h"
#include "design/bounds.h"
#include "design/structure.h"
#include "schedule/cost/cost.h"

namespace ff::search {
namespace {

template <class... Values>
std::string printed(const char* format, Values... values) {
  std::array<char, 1024> text{};
  std::snprintf(text.data(), text.size(), format, values...);
  return text.data();
}

bool comes_first(const RankedDesign& a, const RankedDesign& b) {
  return std::tie(a.time, b.quality, a.structure, a.method) <
         std::tie(b.time, a.quality, b.structure, b.method);
}

// A design that was fitted or timed twice counts once, at its best.
void drop_repeats(std::vector<RankedDesign>& designs) {
  std::ranges::stable_sort(designs, [](const RankedDesign& a, const RankedDesign& b) {
    return std::tie(a.structure, a.method, b.quality, a.time) <
           std::tie(b.structure, b.method, a.quality, b.time);
  });
  const auto repeats =
      std::unique(designs.begin(), designs.end(), [](const auto& a, const auto& b) {
        return a.structure == b.structure && a.method == b.method;
      });
  designs.erase(repeats, designs.end());
}

void keep_tiers(std::vector<RankedDesign>& designs, int tiers) {
  drop_repeats(designs);
  std::ranges::sort(designs, comes_first);
  // Each tier's best design so far. Those that dominate the next design form a prefix.
  std::vector<const RankedDesign*> leaders;
  for (RankedDesign& design : designs) {
    const auto place = std::ranges::partition_point(leaders, [&](const RankedDesign* leader) {
      return leader->quality > design.quality ||
             (leader->quality == design.quality && leader->time < design.time);
    });
    design.tier = int(place - leaders.begin()) + 1;
    if (place == leaders.end()) {
      leaders.push_back(&design);
    } else {
      *place = &design;
    }
  }
  std::erase_if(designs, [&](const RankedDesign& design) { return design.tier > tiers; });
}

std::string target_name(const Record& record) {
  return in_quotes(record.fields.at("target").string("name"));
}

std::string table_row(const RankedDesign& design, const Record& record) {
  const Json* speed = record.fields.find("speed");
  const bool timed = speed != nullptr && speed->is_object() && speed->has("msamples_per_s");
  const std::string method = in_quotes(design.method);
  return printed("%4d %9.4f %11s %7.1f %7.1f  %-9s  ", design.tier, record.fields.number("cost"),
                 timed ? printed("%.1f", speed->number("msamples_per_s")).c_str() : "-",
                 design.figures.snr_db, design.figures.psnr_db,
                 method.substr(1, method.size() - 2).c_str()) +
         design.structure + "\n";
}

}  // namespace

RankedDesign rank_design(Record record, const Ranking& ranking) {
  const Node tree = design_tree(record);
  const Shape shape = target_shape(record);
  RankedDesign design;
  design.figures = figures_of(record);
  const Mask &wanted = ranking.floors.mask, &rated = design.figures.mask;
  if ((wanted.ripple_db && !rated.ripple_db) || (wanted.stopband_db && !rated.stopband_db)) {
    throw Error(
        "the design has no figures for the mask: give ff-fit the same --max-ripple and "
        "--min-stopband");
  }
  if (!record.fields.has("cost")) record.fields.set("cost", cost(tree, shape));
  design.time = record.fields.number("cost");
  if (ranking.by == "speed") design.time = 1e3 / speed_of(record);
  design.quality = ranking.quality == "psnr" ? design.figures.psnr_db : design.figures.snr_db;
  design.in_time = shape.dims == 2 || !ranking.max_latency || latency(tree) <= *ranking.max_latency;
  design.meets_floors = margin_db(design.figures, ranking.floors, shape.dims) >= 0;
  design.target = target_key(record);
  design.method = method_of(record);
  design.structure = structure_text(tree);
  design.text = record.fields.text();
  return design;
}

void ParetoTiers::add(RankedDesign design) {
  const auto [place, is_new] = index_.try_emplace(design.target, targets_.size());
  if (is_new) targets_.emplace_back();
  TargetGroups& target = targets_[place->second];
  if (!design.in_time || !design.meets_floors) {
    auto& best = target.best_refused;
    if (!best ||
        std::tie(design.in_time, design.quality) > std::tie(best->in_time, best->quality)) {
      best = std::move(design);
    }
    return;
  }
  Group& group = target.groups[ranking_.per_method ? design.method : ""];
  group.designs.push_back(std::move(design));
  constexpr std::size_t kBatch = 1024;
  if (group.designs.size() < 2 * group.after_pruning + kBatch) return;
  keep_tiers(group.designs, ranking_.tiers);
  group.after_pruning = group.designs.size();
}

std::vector<RankedDesign> ParetoTiers::take() {
  std::vector<RankedDesign> all;
  for (TargetGroups& target : targets_) {
    const auto first = std::ssize(all);
    for (auto& [method, group] : target.groups) {
      keep_tiers(group.designs, ranking_.tiers);
      std::ranges::move(group.designs, std::back_inserter(all));
      group = {};
    }
    std::sort(all.begin() + first, all.end(), comes_first);
  }
  return all;
}

std::vector<std::string> ParetoTiers::misses() const {
  std::vector<std::string> sentences;
  for (const TargetGroups& target : targets_) {
    if (!target.groups.empty() || !target.best_refused) continue;
    const RankedDesign& best = *target.best_refused;
    const Record record = parse_record(best.text);
    std::string text = "no design of " + target_name(record);
    if (!best.in_time) {
      sentences.push_back(text + " is within the latency");
      continue;
    }
    text += printed(" meets the floor: the best has SNR %.1f dB and PSNR %.1f dB",
                    best.figures.snr_db, best.figures.psnr_db);
    if (ranking_.floors.mask.any()) text += ", with " + mask_text(best.figures.mask);
    if (margin_db(best.figures, ranking_.floors, 1) >= 0) {
      text += printed(", but changes a flat picture by %.2g%%", 100 * best.figures.flat_error);
    }
    sentences.push_back(text);
  }
  return sentences;
}

std::string mask_text(const Mask& mask) {
  std::string ripple = mask.ripple_db ? printed("ripple %.3g dB", *mask.ripple_db) : "";
  if (!mask.stopband_db) return ripple;
  return ripple + (ripple.empty() ? "" : " and ") + printed("stopband %.4g dB", *mask.stopband_db);
}

std::string pareto_table(const std::vector<RankedDesign>& designs) {
  std::string table;
  const std::string* target = nullptr;
  for (const RankedDesign& design : designs) {
    const Record record = parse_record(design.text);
    if (target == nullptr || *target != design.target) {
      table += (target == nullptr ? "" : "\n") + target_name(record) + " " +
               record.fields.at("target").at("shape").text() + "\n" +
               "tier   cost/ns  Msamples/s  SNR/dB PSNR/dB  method     structure\n";
    }
    target = &design.target;
    table += table_row(design, record);
  }
  return table;
}

}  // namespace ff::search
