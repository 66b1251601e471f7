// Record streams. A bad record gets one message that says where it stands; the others are still
// handled, and the exit status, which these functions return, is then 1.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "cli/options.h"
#include "design/record.h"

namespace ff {

// The positional arguments that name a tool's input, and its --threads option.
Option records_option(std::vector<std::string>& sources);
Option threads_option(int& threads);

void print_record(const Record& record);

// Hands over each record in turn.
int for_each_record(const std::vector<std::string>& sources,
                    const std::function<void(Record)>& take);

// The same for files whose writer may have been stopped. A last record that is cut short gets its
// message, but is no failure.
int for_each_whole_record(const std::vector<std::string>& sources,
                          const std::function<void(Record)>& take);

// Runs `work` on several records at once (`threads` of 0 means all cores), then runs what each
// returned, one at a time and in input order. Only a few records are held at any time.
using InOrder = std::function<void()>;
int process_records(const std::vector<std::string>& sources, int threads,
                    const std::function<InOrder(Record)>& work);

// The same, for a tool that changes each record and prints it.
int update_records(const std::vector<std::string>& sources, int threads,
                   const std::function<void(Record&)>& update);

}  // namespace ff
