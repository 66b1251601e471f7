#include "base/error.h"
#include "base/limits.h"
#include "cli/records.h"
#include "measure/timing.h"
#include "target/target.h"

namespace {

// All are compiled before any is timed, so that the compiler does not disturb the clock.
int bench(const std::vector<std::string>& sources, int threads, std::optional<int> call,
          const ff::TimingOptions& timing) {
  if (double(timing.image_width) * timing.image_height > ff::limits::kCall ||
      timing.call_length > ff::limits::kCall) {
    throw ff::UsageError("a call or an image has at most " + std::to_string(ff::limits::kCall) +
                         " samples");
  }
  if (call && timing.call_length) throw ff::UsageError("give --call or --call-length, not both");
  ff::compiler_version(timing.compiler);
  std::vector<ff::Record> records;
  std::vector<ff::TimedFilter> filters;
  const int status = ff::process_records(sources, threads, [&](ff::Record record) -> ff::InOrder {
    if (call) ff::set_call(record, *call);
    const ff::Shape shape = ff::target_shape(record);
    const auto filter = ff::compile_design(ff::runnable_tree(record), shape, timing.compiler);
    return [&, record = std::move(record), timed = ff::TimedFilter{filter, shape}] {
      records.push_back(record);
      filters.push_back(timed);
    };
  });
  constexpr std::size_t kTimedTogether = 64;
  for (std::size_t first = 0; first < records.size(); first += kTimedTogether) {
    const std::size_t end = std::min(first + kTimedTogether, records.size());
    const auto speeds = ff::measure_speeds({&filters[first], filters.data() + end}, timing);
    for (std::size_t i = first; i < end; ++i) {
      records[i].fields.set("speed", speeds[i - first]);
      ff::print_record(records[i]);
    }
  }
  return status;
}

}  // namespace

int main(int argc, char** argv) {
  std::vector<std::string> sources;
  int threads = 0;
  std::optional<int> call;
  ff::TimingOptions timing;
  std::string flags = ff::join_words(timing.compiler.flags);
  const std::vector<ff::Option> options = {
      ff::records_option(sources),
      {"--seconds", &timing.seconds, "time spent on timing each design", false, {}, 0},
      {"--call", &call,
       "samples in one call of a 1D filter (default: the record's call, or 16384)"},
      {"--call-length",
       &timing.call_length,
       "time calls of this size, and leave the record's call as it is",
       false,
       {},
       1},
      {"--image-width", &timing.image_width, "of the image for a 2D filter", false, {}, 1},
      {"--image-height", &timing.image_height, "of that image", false, {}, 1},
      {"--image-threads", &timing.image_threads, "threads that filter it; 0 for all", false, {}, 0},
      {"--flags", &flags, "the compiler's flags"},
      ff::threads_option(threads),
  };
  return ff::run_tool(argc, argv, "Compiles designs and times them.", options, [&] {
    timing.compiler.flags = ff::split_words(flags);
    return bench(sources, threads, call, timing);
  });
}
