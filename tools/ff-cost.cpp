#include "base/error.h"
#include "base/files.h"
#include "cli/records.h"
#include "measure/calibrate.h"
#include "schedule/cost/cost.h"
#include "schedule/cost/model.h"

int main(int argc, char** argv) {
  using namespace ff;
  std::vector<std::string> sources;
  std::optional<int> call;
  bool calibrating = false;
  int count = 100;
  Compiler compiler;
  std::string flags = join_words(compiler.flags);
  const std::vector<Option> options = {
      records_option(sources),
      {"--call", &call,
       "samples in one call of a 1D filter (default: the record's call, or 16384)"},
      {"--calibrate", &calibrating, "time sample designs, and store a model of this machine"},
      {"--count", &count, "designs that --calibrate times, in 1D and again in 2D", false, {}, 4},
      {"--flags", &flags, "the compiler's flags, for --calibrate"},
  };
  return run_tool(argc, argv, "Adds each design's predicted time per output sample.", options, [&] {
    if (!calibrating) {
      active_model();
      return update_records(sources, 1, [&](Record& record) {
        if (call) set_call(record, *call);
        // A bare target only takes the size, which then travels to every design made of it.
        if (call && !is_design(record)) return;
        record.fields.set("cost", cost(design_tree(record), target_shape(record)));
      });
    }
    if (!sources.empty() || call) throw UsageError("--calibrate takes no records and no --call");
    compiler.flags = split_words(flags);
    const std::filesystem::path path = std::filesystem::absolute(calibration_path());
    make_folder(path.parent_path());
    const std::string text = calibrate(count, compiler).text() + "\n";
    write_file(path, text);
    print_output(text);
    return 0;
  });
}
