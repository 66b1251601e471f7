#include "cli/records.h"
#include "cli/target_options.h"
#include "media/picture_kernel.h"
#include "target/read/picture_taps.h"

int main(int argc, char** argv) {
  ff::use_picture_decoder(ff::decode_picture_kernel);
  ff::TargetRequest request;
  bool taps = false;
  std::vector<ff::Option> options = ff::target_options(request);
  options.push_back({"--copy-to", &request.copy_to, "a folder that gets a copy of the file"});
  options.push_back({"--taps", &taps, "print the taps as plain text, not a record"});
  return ff::run_tool(argc, argv, "Names the filter to approximate.", options, [&] {
    if (taps) {
      ff::print_output(ff::taps_text(request));
    } else {
      const std::vector<ff::Record> records = ff::target_records(request);
      if (records.front().fields.at("target").has("silent"))
        ff::print_message("warning: channels that are all zeros get no record, and stay silent");
      for (const ff::Record& record : records) ff::print_record(record);
    }
    return 0;
  });
}
