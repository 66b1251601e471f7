#include <algorithm>
#include <filesystem>
#include <map>

#include "bench/bench.h"
#include "cli/records.h"
#include "measure/compiled.h"

int main(int argc, char** argv) {
  using namespace ff;
  const std::map<std::string, void (*)(const std::vector<bench::Design>&)> parts = {
      {"streams", bench::compare_streams},         {"images", bench::compare_images},
      {"image-peers", bench::compare_image_peers}, {"blur", bench::compare_blurs},
      {"cliffs", bench::look_for_cliffs},          {"compilers", bench::compare_compilers}};
  std::string part;
  std::vector<std::string> files;
  std::vector<std::string> names;
  names.reserve(parts.size());
  for (const auto& entry : parts) names.push_back(entry.first);
  const std::vector<Option> options = {{"part", &part, "what to time", true, names},
                                       {"designs", &files, "files of fitted designs"}};
  return run_tool(argc, argv, "Times designs beside their peers.", options, [&] {
    std::vector<bench::Design> designs;
    for (const std::string& file : files) {
      const int status = for_each_record({file}, [&](const Record& record) {
        std::string name = std::filesystem::path(file).stem();
        std::ranges::replace(name, '_', ' ');
        designs.push_back({name, record, load_target(record), runnable_tree(record)});
      });
      if (status != 0) return status;
    }
    print_output("\n== " + part + ": " + cpu_name() + ", " + compiler_version({}) + "\n");
    parts.at(part)(designs);
    return 0;
  });
}
