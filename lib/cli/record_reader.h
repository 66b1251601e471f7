// Cuts a tool's inputs into the texts of single records.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "design/record.h"

namespace ff {

struct RecordText {
  std::string text;
  std::string where;  // such as "designs.jsonl:12"
  std::filesystem::path folder;
  std::string fault;  // why the text is no record, if that is known already
  bool is_cut_short = false;

  Record parse() const;
};

// A source is a record's own text, a file name, or "-" for standard input, which is also what no
// source at all means. A record is one line, or spans several as jq prints it.
class RecordReader {
 public:
  explicit RecordReader(std::vector<std::string> sources);
  ~RecordReader();
  std::optional<RecordText> next();

 private:
  class Source;
  std::vector<std::string> sources_;
  std::size_t opened_ = 0;
  std::unique_ptr<Source> source_;
};

}  // namespace ff
