#include <algorithm>
#include <unordered_set>

#include "cli/records.h"
#include "search/normalize.h"

int main(int argc, char** argv) {
  using namespace ff;
  using namespace ff::search;
  std::vector<std::string> sources;
  std::optional<std::string> seen_file;
  int threads = 0;
  const std::vector<Option> options = {
      records_option(sources),
      {"--seen", &seen_file, "also drop the designs that this file has"},
      threads_option(threads)};
  return run_tool(argc, argv, "Print each design's canonical form, once.", options, [&] {
    std::unordered_set<std::string> seen;
    const auto remember = [&](const Record& record) { seen.insert(repeat_key(record)); };
    const int seen_status = seen_file ? for_each_record({*seen_file}, remember) : 0;
    const int status = process_records(sources, threads, [&](Record record) -> InOrder {
      normalize_record(record);
      return [&, key = repeat_key(record), line = record.fields.text() + "\n"] {
        if (seen.insert(key).second) print_output(line);
      };
    });
    return std::max(status, seen_status);
  });
}
