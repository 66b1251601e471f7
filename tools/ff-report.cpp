#include <algorithm>
#include <filesystem>

#include "cli/floor_options.h"
#include "cli/records.h"
#include "report/page.h"
#include "report/verdict.h"

int main(int argc, char** argv) {
  std::vector<std::string> sources;
  ff::search::Floors floors;
  std::optional<std::string> also;
  bool as_text = false;
  std::vector<ff::Option> options = {
      ff::records_option(sources),
      {"--also", &also, "a file of further designs, which are only plotted"},
      {"--summary", &as_text, "print the verdict alone, as plain text"}};
  ff::add_floor_options(floors, options);
  const char* summary = "Shows fitted designs as one self-contained HTML page.";
  return ff::run_tool(argc, argv, summary, options, [&] {
    ff::Scoreboard standings;
    int status =
        ff::for_each_record(sources, [&](ff::Record record) { standings.add(std::move(record)); });
    if (status != 0 && standings.targets().empty()) return status;
    const auto plot = [&](ff::Record record) { standings.add_to_background(std::move(record)); };
    if (also) status = std::max(status, ff::for_each_record({*also}, plot));
    std::error_code no_file;
    const bool is_file =
        sources.size() == 1 && std::filesystem::is_regular_file(sources[0], no_file);
    const std::string file = is_file ? sources[0] : "designs.jsonl";
    ff::print_output(as_text ? ff::summary_text(standings, floors)
                             : ff::report_page(standings, floors, file));
    return status;
  });
}
