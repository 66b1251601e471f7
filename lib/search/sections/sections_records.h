// ff-sections, record by record.
#pragma once

#include <string>
#include <vector>

#include "search/rank/floors.h"
#include "search/sections/sections.h"

namespace ff {

struct SectionOptions {
  int count = 4;
  search::Floors floors;
  int max_latency = 63;
  bool worthwhile = false;  // pass over the targets that a search gains nothing by cutting
};

// A target record for each section, with its own floor in `floors.snr_db`.
std::vector<Record> section_records(const Record& record, const SectionOptions& options);

// Collects targets and the fitted designs of their sections.
class SectionPool {
 public:
  void add(const Record& record, const SectionOptions& options);

  // For each whole target, the cheapest joins at the floors and at qualities round them. They carry
  // their parts' parameters, and have no `quality` until they are fitted again.
  std::vector<Record> joined(const SectionOptions& options) const;

 private:
  struct Response {
    std::string key;
    Record whole;
    std::vector<SectionDesign> designs = {};
  };
  std::vector<Response> responses_;
};

}  // namespace ff
