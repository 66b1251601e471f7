#include <deque>

#include "cli/floor_options.h"
#include "cli/records.h"
#include "search/decide/budget.h"
#include "search/decide/decisions.h"

int main(int argc, char** argv) {
  using namespace ff;
  using namespace ff::decide;
  std::string decision;
  std::vector<std::string> names;
  for (const auto& known : decisions()) names.push_back(known.first);
  Case given;
  Question& asked = given.question;
  std::vector<Option> options = {
      {"decision", &decision, "what to decide", true, names},
      records_option(given.sources),
      {"--compare", &asked.compare, "the search covers the frontier and the baselines"},
      {"--hurried", &asked.hurried, "the search was interrupted"},
      {"--budget", &asked.budget_seconds, "of the whole search, in seconds", false, {}, 0},
      {"--started", &asked.started_ms, "its start, in milliseconds since 1970; 0 for now"},
      {"--targets", &asked.targets, "how many targets it has", false, {}, 1},
      {"--seed", &asked.seed, "its seed"},
      {"--round-size", &asked.round_size, "designs for each target in a round", false, {}, 0},
      {"--patience", &asked.patience, "rounds without gain that end it", false, {}, 0},
      {"--most-rounds", &asked.most_rounds, "the most rounds that it has", false, {}, 0},
      {"--most-candidates", &asked.most_candidates, "the most designs to compile", false, {}, 0},
      {"--round", &given.round, "the number of the round to sample", false, {}, 1},
      {"--turn", &given.turn, "the number of the closing round in this run", false, {}, 1},
      {"--stage", &given.stage, "the stage whose deadline is wanted", false, stage_names()},
      {"--name", &given.name, "of the code"}};
  add_floor_options(asked.floors, options);
  return run_tool(argc, argv, "Makes one of the decisions of ff-find's search.", options, [&] {
    int status = 0;
    std::deque<Entry> entries;
    given.warn = [](const std::string& text) { print_message("warning: " + text); };
    given.designs = [&] {
      Entries designs;
      status = for_each_whole_record(given.sources, [&](Record record) {
        designs.push_back(&entries.emplace_back(read_entry(std::move(record), asked.floors)));
      });
      return designs;
    };
    for (const std::string& line : decisions().at(decision)(given)) print_output(line + "\n");
    return status;
  });
}
