#include <filesystem>

#include "cli/records.h"
#include "report/page.h"

int main(int argc, char** argv) {
  std::vector<std::string> sources;
  const char* summary = "Shows fitted designs as one self-contained HTML page.";
  return ff::run_tool(argc, argv, summary, {ff::records_option(sources)}, [&] {
    ff::Scoreboard standings;
    const int status =
        ff::for_each_record(sources, [&](ff::Record record) { standings.add(std::move(record)); });
    if (status != 0 && standings.targets().empty()) return status;
    std::error_code no_file;
    const bool is_file =
        sources.size() == 1 && std::filesystem::is_regular_file(sources[0], no_file);
    ff::print_output(ff::report_page(standings, is_file ? sources[0] : "designs.jsonl"));
    return status;
  });
}
