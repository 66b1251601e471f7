#include "search/decide/decisions.h"

#include <algorithm>
#include <chrono>

#include "base/error.h"
#include "base/files.h"
#include "base/limits.h"
#include "search/decide/budget.h"
#include "search/decide/contests.h"
#include "search/decide/rounds.h"
#include "search/decide/shortlist.h"

namespace ff::decide {
namespace {

Lines lines(const Entries& designs) {
  Lines texts;
  for (const Entry* design : designs) texts.push_back(design->text);
  return texts;
}

Lines lines(const std::vector<Draw>& draws) {
  Lines texts;
  for (const Draw& draw : draws) texts.push_back(draw.options());
  return texts;
}

Lines next_round_line(const Case& given) {
  // A shell lists round-10 before round-2.
  std::vector<std::string> files = given.sources;
  std::ranges::sort(files, {},
                    [](const std::string& file) { return std::pair(file.size(), file); });
  std::vector<Scores> history;
  for (const std::string& file : files) {
    const std::string text = read_file(file, limits::kRecordBytes);
    history.push_back(in_context(
        file, [&] { return Json().set("scores", Json::parse(text)).numbers("scores"); }));
  }
  const std::optional<int> round = next_round(given.question, history);
  return round ? Lines{std::to_string(*round)} : Lines{};
}

Lines deadline_line(const Case& given) {
  const auto now = std::chrono::system_clock::now().time_since_epoch();
  const std::int64_t now_ms = now / std::chrono::milliseconds(1);
  return {std::to_string(deadline_ms(given.question, given.stage, now_ms))};
}

Lines compiled_lines(const Case& given) {
  const Entries designs = given.designs();
  if (lacks_compiled_approximation(designs)) {
    given.warn("no approximation was compiled in time; run again with a larger --budget to go on");
  }
  return lines(compiled(designs));
}

Lines named_lines(const Case& given) {
  const Entries chosen = given.designs();
  Lines texts = code_names(given.question, chosen, given.name);
  for (std::size_t i = 0; i < texts.size(); ++i) texts[i] += " " + chosen[i]->text;
  return texts;
}

Lines comparison_lines(const Case& given) {
  Lines texts;
  for (const Entries& own : grouped(given.designs(), &Entry::target)) {
    Json line = Json().set("target", parse_record(own.front()->text).fields.at("target"));
    const Json figures = comparison(own);
    for (const auto& [key, value] : figures.object()) line.set(key, value);
    texts.push_back(line.text());
  }
  return texts;
}

bool is_sum(const Entry& design) { return design.structure.starts_with("sum"); }

}  // namespace

const std::map<std::string, Lines (*)(const Case&)>& decisions() {
  using It = const Case&;
  static const std::map<std::string, Lines (*)(It)> all = {
      {"exact", [](It it) { return lines(exact_rivals(it.designs())); }},
      {"cheapest", [](It it) { return lines(cheapest_of_each(it.designs())); }},
      {"baselines", [](It it) { return lines(baselines_to_fit(it.question, it.designs())); }},
      {"parts", [](It it) { return lines(only(it.designs(), &Entry::is_section)); }},
      {"wholes", [](It it) { return lines(only(it.designs(), std::not_fn(&Entry::is_section))); }},
      {"parents", [](It it) { return lines(worth_varying(it.question, it.designs())); }},
      {"refits", [](It it) { return lines(only(it.designs(), is_sum)); }},
      {"candidates", [](It it) { return lines(candidates(it.question, it.designs())); }},
      {"compiled", compiled_lines},
      {"answers", [](It it) { return lines(answers(it.designs())); }},
      {"names", named_lines},
      {"listing", [](It it) { return lines(fastest_first(it.designs())); }},
      {"round", [](It it) { return Lines{round_draw(it.question, it.round).options()}; }},
      {"pyramids",
       [](It it) {
         return Lines{pyramid_draw(it.question, it.round, int(it.designs().size())).options()};
       }},
      {"survey", [](It it) { return lines(survey_draws(it.question, it.designs())); }},
      {"scores", [](It it) { return Lines{Json(scores_of(it.question, it.designs())).text()}; }},
      {"next-round", next_round_line},
      {"closing-round",
       [](It it) {
         return lines(closing_draws(it.question, it.round, closing_aims(it.designs(), it.turn)));
       }},
      {"closing-candidates",
       [](It it) { return lines(closing_candidates(it.designs(), it.turn)); }},
      {"comparison", comparison_lines},
      {"deadline", deadline_line},
      {"timing",
       [](It it) {
         const double seconds = timing_seconds(it.question, int(it.designs().size()));
         return Lines{"--seconds=" + Json(seconds).text()};
       }},
  };
  return all;
}

}  // namespace ff::decide
