#include "cli/floor_options.h"
#include "cli/records.h"
#include "search/sections/sections_records.h"

int main(int argc, char** argv) {
  std::vector<std::string> sources;
  ff::SectionOptions sections;
  bool join = false;
  std::vector<ff::Option> options = {
      ff::records_option(sources),
      {"--join", &join, "join fitted designs of sections into designs of the whole"},
      {"--worthwhile", &sections.worthwhile, "pass over targets that gain nothing by being cut"},
      {.name = "--count", .value = &sections.count, .help = "the most sections", .least = 1},
      {.name = "--max-latency",
       .value = &sections.max_latency,
       .help = "of a joined design, in samples",
       .least = 0},
  };
  ff::add_floor_options(sections.floors, options);
  const char* summary = "Cuts a long response into sections, or joins their designs.";
  return ff::run_tool(argc, argv, summary, options, [&] {
    if (!join) {
      return ff::for_each_record(sources, [&](const ff::Record& record) {
        for (const ff::Record& section : ff::section_records(record, sections)) {
          ff::print_record(section);
        }
      });
    }
    ff::SectionPool pool;
    const int status =
        ff::for_each_record(sources, [&](const ff::Record& record) { pool.add(record, sections); });
    for (const ff::Record& design : pool.joined(sections)) ff::print_record(design);
    return status;
  });
}
