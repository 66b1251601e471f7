#include "cli/record_reader.h"

#include <cctype>
#include <cerrno>
#include <cstdio>
#include <cstring>

#include "base/error.h"
#include "base/limits.h"

namespace ff {
namespace {

bool is_record_text(const std::string& source) {
  const std::size_t first = source.find_first_not_of(" \t\r\n");
  std::error_code ignored;
  return first != std::string::npos && source[first] == '{' &&
         !std::filesystem::exists(source, ignored);
}

const char* what_starts_with(int byte) {
  if (byte == 0xFF || byte == 0xFE) return "this looks like UTF-16; save it as UTF-8";
  if (byte == '[') return "expected a JSON object; jq -c '.[]' takes records out of an array";
  return "expected a JSON object";
}

// Follows JSON's brackets and strings, to find where a record ends.
struct Nesting {
  int depth = 0;
  bool in_string = false, escaped = false;

  void step(int c) {
    if (in_string) {
      in_string = escaped || c != '"';
      escaped = !escaped && c == '\\';
    } else {
      in_string = c == '"';
      depth += int(c == '{' || c == '[') - int(c == '}' || c == ']');
    }
  }
};

}  // namespace

class RecordReader::Source {
 public:
  Source(std::string& source, std::size_t index) {
    if (source == "-") {
      name_ = "standard input";
      file_ = stdin;
    } else if (is_record_text(source)) {
      name_ = "argument " + std::to_string(index + 1);
      file_ = fmemopen(source.data(), source.size(), "r");
    } else {
      name_ = source;
      folder_ = std::filesystem::absolute(source.empty() ? "." : source).parent_path();
      file_ = std::fopen(source.c_str(), "rbe");
    }
    if (file_ == nullptr) failure_ = errno;
  }
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;
  ~Source() {
    if (file_ != nullptr && file_ != stdin) std::fclose(file_);
  }

  std::optional<RecordText> next() {
    if (ended_) return {};
    const int first = skip_space();
    RecordText record{"", name_ + ":" + std::to_string(line_), folder_, ""};
    if (first == '{') {
      read_object(record);
    } else if (first != EOF) {
      record.fault = std::string("not a record: ") + what_starts_with(first);
      while (peek() != '\n' && peek() != EOF && get() != 0) {
      }
      // Most likely the wrong file altogether, and one message is enough for that.
      ended_ = !found_any_;
    } else {
      ended_ = true;
      if (failure_ == 0) return {};
      record.where = name_;
      record.fault = std::string("cannot read it: ") + std::strerror(failure_);
    }
    return record;
  }

 private:
  int get() {
    const int c = peek();
    ahead_.reset();
    line_ += c == '\n' ? 1 : 0;
    return c;
  }

  int peek() {
    if (!ahead_) {
      ahead_ = failure_ != 0 ? EOF : getc_unlocked(file_);
      if (ahead_ == EOF && failure_ == 0 && std::ferror(file_) != 0) failure_ = errno;
    }
    return *ahead_;
  }

  int skip_space() {
    const auto in_byte_order_mark = [](int c) { return c == 0xEF || c == 0xBB || c == 0xBF; };
    while (std::isspace(peek()) != 0 || in_byte_order_mark(peek())) get();
    return peek();
  }

  void read_object(RecordText& record) {
    found_any_ = true;
    Nesting nesting;
    do {
      const int c = get();
      // jq indents what is nested, so a brace in the first column starts the next record.
      if (c == EOF || (c == '\n' && (nesting.in_string || peek() == '{'))) {
        record.fault = "the record is truncated";
        record.is_cut_short = c == EOF;
        return;
      }
      if (record.text.size() == limits::kRecordBytes) {
        record.fault =
            "the record has more than " + std::to_string(limits::kRecordBytes) + " bytes";
        ended_ = true;
        return;
      }
      nesting.step(c);
      record.text += char(c);
    } while (nesting.depth > 0);
  }

  std::FILE* file_ = nullptr;
  std::string name_;
  std::filesystem::path folder_;
  std::optional<int> ahead_;
  long line_ = 1;
  int failure_ = 0;
  bool ended_ = false, found_any_ = false;
};

Record RecordText::parse() const {
  if (!fault.empty()) throw Error(fault);
  return parse_record(text, folder);
}

RecordReader::RecordReader(std::vector<std::string> sources) : sources_(std::move(sources)) {
  if (sources_.empty()) sources_.emplace_back("-");
}

RecordReader::~RecordReader() = default;

std::optional<RecordText> RecordReader::next() {
  while (true) {
    if (source_) {
      if (auto record = source_->next()) return record;
    }
    if (opened_ == sources_.size()) return {};
    source_ = std::make_unique<Source>(sources_[opened_], opened_);
    ++opened_;
  }
}

}  // namespace ff
