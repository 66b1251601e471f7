#include "report/verdict.h"

#include <algorithm>

#include "design/structure.h"
#include "report/text.h"
#include "search/rank/pareto.h"

namespace ff {
namespace {

double margin_of(const Standing& standing, const search::Floors& floors) {
  return search::margin_db(standing.figures, floors, target_shape(standing.record).dims);
}

const Standing* choice(const TargetStandings& standings, const search::Floors& floors) {
  if (const Standing* lowered = standings.lowered()) return lowered;
  for (const Standing& standing : standings.of_all_methods()) {
    if (margin_of(standing, floors) >= 0) return &standing;
  }
  return nullptr;
}

std::string quality_text(const Standing& standing) {
  const Json& fields = standing.record.fields;
  const Json& plain = fields.at(standing.measured ? "measured" : "quality");
  std::string text = "SNR " + fixed_text(plain.number("snr_db"), 1) + " dB, PSNR " +
                     fixed_text(standing.figures.psnr_db, 1) + " dB";
  if (standing.figures.mask.any()) text += ", " + search::mask_text(standing.figures.mask);
  if (!fields.at("target").has("weight")) return text;
  return text + ", weighted SNR " + fixed_text(standing.figures.snr_db, 1) + " dB";
}

// Empty unless the design approximates a sound's filter.
std::string octaves_text(const Standing& standing) {
  const Json& fields = standing.record.fields;
  const Json* quality = fields.find("quality");
  if (standing.is_exact() || !fields.at("target").has("sample_rate")) return "";
  if (quality == nullptr || !quality->has("bands")) return "";
  std::string text;
  for (const Json& band : quality->array("bands")) {
    const double hertz = band.number("high");
    text += hertz < 1000 ? fixed_text(hertz, 0) : fixed_text(hertz / 1000, 1) + "k";
    text += ":" + fixed_text(band.number("snr_db"), 0) + " ";
  }
  return text + "(up to Hz:SNR)";
}

std::string rate_text(const Standing& standing) {
  const Json& fields = standing.record.fields;
  std::string text = speed_text(standing.speed) + " million samples a second";
  if (fields.has("call")) text += " in calls of " + std::to_string(fields.integer("call"));
  if (!standing.timed) return text + ", by the cost model";
  const Json& speed = fields.at("speed");
  if (speed.has("copy_msamples_per_s")) {
    text += ", " + fixed_text(standing.speed / speed.number("copy_msamples_per_s"), 2);
    return text + " of a copy's";
  }
  if (fields.has("call") || !speed.has("msamples_per_s_64")) return text;
  return text + ", " + speed_text(speed.number("msamples_per_s_64")) + " in calls of 64";
}

std::string floors_text(const search::Floors& floors) {
  std::string text;
  for (const auto& [name, floor] : {std::pair{"SNR ", floors.snr_db}, {"PSNR ", floors.psnr_db}}) {
    if (floor) text += (text.empty() ? "" : " and ") + (name + significant_text(*floor, 9)) + " dB";
  }
  return text + (!text.empty() && floors.mask.any() ? " and " : "") +
         search::mask_text(floors.mask);
}

std::string shortfall_text(const TargetStandings& standings, const search::Floors& floors) {
  const auto nearest = std::ranges::max_element(
      standings.of_all_methods(), {}, [&](const Standing& it) { return margin_of(it, floors); });
  return "floor of " + floors_text(floors) + " cannot be met; the best reached is " +
         quality_text(*nearest);
}

std::string terminal_line(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char c) { return c < ' ' || c == 0x7F; }, ' ');
  return text + "\n";
}

}  // namespace

Verdict verdict_on(const TargetStandings& standings, const search::Floors& floors) {
  const Standing *chosen = choice(standings, floors), *exact = standings.fastest_exact();
  if (chosen == nullptr) return {"The " + shortfall_text(standings, floors) + "."};
  Verdict verdict = {chosen->is_lowered() ? "The chosen design" : "The fastest design"};
  if (floors.any()) verdict.headline += " for " + floors_text(floors);
  verdict.headline += " has an SNR of " + fixed_text(chosen->figures.snr_db, 1) +
                      " dB and filters " + speed_text(chosen->speed) + " million samples a second";
  auto& details = verdict.details;
  details.emplace_back("design", structure_text(design_tree(chosen->record)));
  details.emplace_back("quality", quality_text(*chosen));
  if (!octaves_text(*chosen).empty()) details.emplace_back("octaves", octaves_text(*chosen));
  details.emplace_back("speed", rate_text(*chosen));
  if (chosen->is_exact()) {
    verdict.headline += ", and is exact";
    details.emplace_back(
        "gain", "none: no approximation found beats exact filtering, so this is the exact filter");
  } else if (exact != nullptr) {
    const std::string times = fixed_text(chosen->speed / exact->speed, 1) + " times";
    verdict.headline += ", " + times + " as fast as exact filtering";
    details.emplace_back("gain", times + " the fastest exact method (" + exact->method + ", " +
                                     speed_text(exact->speed) + ")");
  }
  verdict.headline += ".";
  return verdict;
}

std::string summary_text(const Scoreboard& standings, const search::Floors& floors) {
  constexpr std::size_t kLabelWidth = 9;
  std::string verdicts, shortfalls;
  for (const TargetStandings& target : standings.targets()) {
    const Json& any = target.of_all_methods().front().record.fields;
    const std::string& name = any.at("target").string("name");
    const Standing* chosen = choice(target, floors);
    if (chosen == nullptr) {
      shortfalls += terminal_line(name + ": the " + shortfall_text(target, floors));
      continue;
    }
    const Json* code = chosen->record.fields.find("code");
    verdicts += terminal_line(code == nullptr ? name : code->string("name") + ": " + name);
    for (auto [label, text] : verdict_on(target, floors).details) {
      label.resize(kLabelWidth, ' ');
      verdicts += terminal_line("  " + label.append(text));
    }
  }
  return shortfalls.empty() ? verdicts : shortfalls;
}

}  // namespace ff
