#include <filesystem>

#include "cli/records.h"
#include "report/page.h"
#include "report/verdict.h"

int main(int argc, char** argv) {
  std::vector<std::string> sources;
  ff::search::Floors floors;
  bool as_text = false;
  const std::vector<ff::Option> options = {
      ff::records_option(sources),
      {"--min-snr", &floors.snr_db, "the floor that the designs were searched for, in dB"},
      {"--min-psnr", &floors.psnr_db, "the same, as a PSNR"},
      {"--summary", &as_text, "print the verdict alone, as plain text"}};
  const char* summary = "Shows fitted designs as one self-contained HTML page.";
  return ff::run_tool(argc, argv, summary, options, [&] {
    ff::Scoreboard standings;
    const int status =
        ff::for_each_record(sources, [&](ff::Record record) { standings.add(std::move(record)); });
    if (status != 0 && standings.targets().empty()) return status;
    std::error_code no_file;
    const bool is_file =
        sources.size() == 1 && std::filesystem::is_regular_file(sources[0], no_file);
    const std::string file = is_file ? sources[0] : "designs.jsonl";
    ff::print_output(as_text ? ff::summary_text(standings, floors)
                             : ff::report_page(standings, floors, file));
    return status;
  });
}
