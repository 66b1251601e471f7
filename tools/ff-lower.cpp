#include <cstdio>

#include "base/error.h"
#include "base/files.h"
#include "cli/records.h"
#include "emit/lower_family.h"
#include "target/target.h"

int main(int argc, char** argv) {
  using namespace ff;
  std::vector<std::string> sources;
  std::string out;
  std::optional<std::string> name;
  bool dispatch = false, dump = false;
  const std::vector<Option> options = {
      records_option(sources),
      {"--out", &out, "the folder for NAME.h and NAME.cpp", true},
      {"--name", &name,
       "prefix of the files and functions (default: filter_ID); later designs get NAME_1, NAME_2 "
       "and so on"},
      {"--dispatch", &dispatch, "pick SSE2, AVX2 or AVX-512 when the code runs"},
      {"--dump", &dump, "print the design after each pass, to standard error"},
  };
  return run_tool(argc, argv, "Generate SIMD C++ for fitted designs.", options, [&] {
    if (name) check_filter_name(*name);
    int written = 0;
    return for_each_record(sources, [&](Record record) {
      const bool is_family = is_family_design(record);
      const Node tree = is_family ? Node(Fir{}) : runnable_tree(record);
      LowerOptions how = {.dispatch = dispatch};
      how.name = name.value_or("filter_" + (is_family ? "family" : design_id(record, tree)));
      if ((name || is_family) && written > 0) how.name += "_" + std::to_string(written);
      if (dump) how.dump = [](const std::string& text) { std::fputs(text.c_str(), stderr); };
      const GeneratedCode code = is_family ? lower_family(read_family(record), how)
                                           : lower(tree, target_shape(record), how);
      make_folder(out);
      const std::string stem = std::filesystem::path(out) / how.name;
      PendingFile header(stem + ".h"), source(stem + ".cpp");
      header.write(code.header);
      source.write(code.source);
      header.commit();
      source.commit();
      ++written;
      record.fields.set(
          "code",
          Json().set("name", how.name).set("header", stem + ".h").set("source", stem + ".cpp"));
      print_record(record);
    });
  });
}
