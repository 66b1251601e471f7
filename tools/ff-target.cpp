#include "cli/records.h"
#include "cli/target_options.h"

int main(int argc, char** argv) {
  ff::TargetRequest request;
  bool taps = false;
  std::vector<ff::Option> options = ff::target_options(request);
  options.push_back({"--taps", &taps, "print the taps as plain text, not a record"});
  return ff::run_tool(argc, argv, "Names the filter to approximate.", options, [&] {
    for (const ff::Record& record : ff::target_records(request)) {
      if (taps) {
        ff::print_output(ff::taps_text(record));
      } else {
        ff::print_record(record);
      }
    }
    return 0;
  });
}
