#include <algorithm>

#include "cli/floor_options.h"
#include "cli/records.h"
#include "search/enumerate.h"

int main(int argc, char** argv) {
  using namespace ff;
  using namespace ff::search;
  std::vector<std::string> sources;
  std::optional<std::string> like;
  Enumeration settings;
  std::vector<Option> options = {
      records_option(sources),
      {.name = "--count",
       .value = &settings.count,
       .help = "the most designs for each target (default: 100, or all of a fixed baseline)",
       .least = 0},
      {"--seed", &settings.seed, "the seed of the random choices"},
      {.name = "--method",
       .value = &settings.method,
       .help = "the search, the planner or a baseline",
       .choices = method_names()},
      {.name = "--sampling",
       .value = &settings.sampling,
       .help = "choose by predicted error, or blindly",
       .choices = {"guided", "random"}},
      {.name = "--max-latency",
       .value = &settings.max_latency,
       .help = "how many samples before tap 0 a 1D response may start",
       .least = 0},
      {.name = "--align",
       .value = &settings.aligns,
       .help = "spend latency that is left over on faster loads"},
      {"--like", &like, "also try this file's designs, rescaled to the target"}};
  add_floor_options(settings.floors, options);
  return run_tool(argc, argv, "Propose designs for targets, or vary fitted ones.", options, [&] {
    Enumerator enumerator(settings);
    int status = for_each_record(sources, [&](const Record& record) { enumerator.add(record); });
    const auto add_example = [&](const Record& record) { enumerator.add_example(record); };
    if (like) status = std::max(status, for_each_record({*like}, add_example));
    enumerator.run(print_record, print_message);
    return status;
  });
}
