#include "cli/records.h"

#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <memory>

#include "base/error.h"
#include "cli/record_reader.h"

namespace ff {
namespace {

struct Job {
  RecordText input;
  InOrder finish;
};

// Reports an Error in `step`, and returns whether there was none.
bool attempt(const std::string& where, const std::function<void()>& step) {
  try {
    in_context(where, step);
    return true;
  } catch (const UsageError&) {
    throw;
  } catch (const Error& error) {
    print_message(error.what());
    return false;
  }
}

int read_records(const std::vector<std::string>& sources, const std::function<void(Record)>& take,
                 bool may_be_cut) {
  RecordReader reader(sources);
  int status = 0;
  while (const auto input = reader.next()) {
    const bool is_excused = may_be_cut && input->is_cut_short;
    if (!attempt(input->where, [&] { take(input->parse()); }) && !is_excused) status = 1;
  }
  return status;
}

}  // namespace

Option records_option(std::vector<std::string>& sources) {
  return {"records", &sources, "records, or files of them (default: standard input)"};
}

Option threads_option(int& threads) {
  return {.name = "--threads",
          .value = &threads,
          .help = "records worked on at once; 0 for all cores",
          .least = 0};
}

void print_record(const Record& record) { print_output(record.fields.text() + "\n"); }

int for_each_record(const std::vector<std::string>& sources,
                    const std::function<void(Record)>& take) {
  return read_records(sources, take, false);
}

int for_each_whole_record(const std::vector<std::string>& sources,
                          const std::function<void(Record)>& take) {
  return read_records(sources, take, true);
}

int process_records(const std::vector<std::string>& sources, int threads,
                    const std::function<InOrder(Record)>& work) {
  if (threads == 1)
    return for_each_record(sources, [&](Record record) { work(std::move(record))(); });
  using JobPointer = std::shared_ptr<Job>;
  RecordReader reader(sources);
  int status = 0;
  const auto read = [&](tbb::flow_control& flow) {
    auto input = reader.next();
    if (!input) flow.stop();
    return input ? std::make_shared<Job>(Job{std::move(*input), {}}) : nullptr;
  };
  const auto run = [&](JobPointer job) {
    try {
      // Isolated: a thread that waits inside `work` must not start on another record meanwhile.
      tbb::this_task_arena::isolate([&] { job->finish = work(job->input.parse()); });
    } catch (const Error&) {
      job->finish = [error = std::current_exception()] { std::rethrow_exception(error); };
    }
    return job;
  };
  const auto finish = [&](const JobPointer& job) {
    if (!attempt(job->input.where, job->finish)) status = 1;
  };
  const int cores = tbb::this_task_arena::max_concurrency();
  tbb::task_arena arena(threads == 0 ? cores : std::min(threads, cores));
  arena.execute([&] {
    constexpr int kRecordsPerThread = 8;
    tbb::parallel_pipeline(
        kRecordsPerThread * arena.max_concurrency(),
        tbb::make_filter<void, JobPointer>(tbb::filter_mode::serial_in_order, read) &
            tbb::make_filter<JobPointer, JobPointer>(tbb::filter_mode::parallel, run) &
            tbb::make_filter<JobPointer, void>(tbb::filter_mode::serial_in_order, finish));
  });
  return status;
}

int update_records(const std::vector<std::string>& sources, int threads,
                   const std::function<void(Record&)>& update) {
  return process_records(sources, threads, [&](Record record) -> InOrder {
    update(record);
    return [line = record.fields.text() + "\n"] { print_output(line); };
  });
}

}  // namespace ff
