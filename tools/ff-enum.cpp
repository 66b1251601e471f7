#include <algorithm>

#include "cli/records.h"
#include "search/enumerate.h"

int main(int argc, char** argv) {
  using namespace ff;
  using namespace ff::search;
  std::vector<std::string> sources;
  std::optional<std::string> like;
  Enumeration settings;
  const std::vector<Option> options = {
      records_option(sources),
      {.name = "--count",
       .value = &settings.count,
       .help = "the most designs for each target (default: 100, or all of a fixed baseline)",
       .least = 0},
      {"--seed", &settings.seed, "the seed of the random choices"},
      {.name = "--method",
       .value = &settings.method,
       .help = "the search, or a baseline",
       .choices = method_names()},
      {.name = "--sampling",
       .value = &settings.sampling,
       .help = "choose by predicted error, or blindly",
       .choices = {"guided", "random"}},
      {"--min-snr", &settings.floors.snr_db, "aim at this SNR, in dB"},
      {"--min-psnr", &settings.floors.psnr_db, "aim at this PSNR, in dB"},
      {.name = "--max-latency",
       .value = &settings.max_latency,
       .help = "how many samples before tap 0 a 1D response may start",
       .least = 0},
      {"--like", &like, "also try this file's designs, rescaled to the target"}};
  return run_tool(argc, argv, "Propose designs for targets, or vary fitted ones.", options, [&] {
    Enumerator enumerator(settings);
    int status = for_each_record(sources, [&](const Record& record) { enumerator.add(record); });
    const auto add_example = [&](const Record& record) { enumerator.add_example(record); };
    if (like) status = std::max(status, for_each_record({*like}, add_example));
    enumerator.run(print_record, print_message);
    return status;
  });
}
