#include "cli/floor_options.h"
#include "cli/records.h"
#include "search/rank/pareto.h"

int main(int argc, char** argv) {
  using namespace ff;
  using namespace ff::search;
  std::vector<std::string> sources;
  Ranking ranking;
  bool table = false;
  int threads = 0;
  std::vector<Option> options = {
      records_option(sources),
      {.name = "--tiers", .value = &ranking.tiers, .help = "how many tiers to keep", .least = 1},
      {.name = "--by",
       .value = &ranking.by,
       .help = "rank by predicted cost or by measured speed",
       .choices = {"cost", "speed"}},
      {.name = "--quality",
       .value = &ranking.quality,
       .help = "the figure to rank by",
       .choices = {"snr", "psnr"}},
      {"--per-method", &ranking.per_method, "give each method tiers of its own"},
      {.name = "--max-latency",
       .value = &ranking.max_latency,
       .help = "drop 1D designs with a longer latency, in samples",
       .least = 0},
      {"--table", &table, "print a table in place of records"},
      threads_option(threads)};
  add_floor_options(ranking.floors, options);
  return run_tool(argc, argv, "Keep the designs that no other beats.", options, [&] {
    ParetoTiers tiers(ranking);
    const int status = process_records(sources, threads, [&](Record record) -> InOrder {
      return [&, design = rank_design(std::move(record), ranking)]() mutable {
        tiers.add(std::move(design));
      };
    });
    for (const std::string& miss : tiers.misses()) print_message(miss);
    if (table) {
      print_output(pareto_table(tiers.take()));
    } else {
      for (const RankedDesign& design : tiers.take()) print_output(design.text + "\n");
    }
    return status;
  });
}
