#include "cli/records.h"
#include "fit/fit.h"

int main(int argc, char** argv) {
  std::vector<std::string> sources;
  int iterations = ff::FitOptions().iterations, threads = 0;
  const std::vector<ff::Option> options = {
      {.name = "--iterations",
       .value = &iterations,
       .help = "most steps from each start; 0 only rates a fitted design",
       .least = 0},
      ff::threads_option(threads),
      ff::records_option(sources)};
  return ff::run_tool(argc, argv, "Fits each design's parameters, and adds its quality.", options, [&] {
    return ff::update_records(sources, threads, [&](ff::Record& record) { ff::fit_record(record, iterations); });
  });
}
