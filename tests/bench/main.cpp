#include <fftw3.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "base/error.h"
#include "bench/bench.h"
#include "cli/records.h"
#include "measure/compiled.h"

int main(int argc, char** argv) {
  using namespace ff;
  std::vector<bench::Design> designs;
  const std::map<std::string, std::function<void()>> parts = {
      {"streams", [&] { bench::compare_streams(designs); }},
      {"images", [&] { bench::compare_images(designs); }},
      {"image-peers", [&] { bench::compare_image_peers(designs); }},
      {"blur", [&] { bench::compare_blurs(designs); }},
      {"cliffs", [&] { bench::look_for_cliffs(designs); }},
      {"compilers", [&] { bench::compare_compilers(designs); }}};
  std::vector<std::string> names, files;
  names.reserve(parts.size());
  for (const auto& entry : parts) names.push_back(entry.first);
  std::string part, wisdom;
  const std::vector<Option> options = {
      {"part", &part, "what to time", true, names},
      {"designs", &files, "files of fitted designs"},
      {"--wisdom", &wisdom, "a file that keeps FFTW's plans from one part to the next"}};
  return run_tool(argc, argv, "Times filters beside their peers.", options, [&] {
    for (const std::string& file : files) {
      const int status = for_each_record({file}, [&](const Record& record) {
        std::string name = std::filesystem::path(file).stem();
        std::ranges::replace(name, '_', ' ');
        designs.push_back({name, record, load_target(record), runnable_tree(record)});
      });
      if (status != 0) return status;
    }
    print_output("\n## " + part + ": " + cpu_name() + ", " + compiler_version({}) + "\n");
    if (!wisdom.empty()) fftwf_import_wisdom_from_filename(wisdom.c_str());
    parts.at(part)();
    if (!wisdom.empty() && fftwf_export_wisdom_to_filename(wisdom.c_str()) == 0) {
      throw Error("cannot write " + wisdom);
    }
    return 0;
  });
}
