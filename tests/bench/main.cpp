#include <fftw3.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "base/error.h"
#include "bench/bench.h"
#include "bench/plans.h"
#include "cli/records.h"
#include "measure/compiled.h"

int main(int argc, char** argv) {
  using namespace ff;
  std::vector<bench::Design> designs;
  bench::PlanRows rows;
  const std::map<std::string, std::function<void()>> parts = {
      {"long-calls", [&] { bench::time_plans_in_long_calls(rows); }},
      {"short-calls", [&] { bench::time_plans_in_short_calls(rows); }},
      {"worst-call", [&] { bench::time_plans_call_by_call(rows); }},
      {"planning", [&] { bench::time_planning(rows); }},
      {"banks", [&] { bench::time_banks(rows); }},
      {"silence", [&] { bench::time_silence(rows); }},
      {"floors", [&] { bench::compare_floors(rows.recordings); }},
      {"streams", [&] { bench::compare_streams(designs); }},
      {"picture-plans", [&] { bench::time_picture_plans(rows); }},
      {"filter2d", bench::compare_filter2d},
      {"picture-memory", bench::measure_picture_memory},
      {"images", [&] { bench::compare_images(designs); }},
      {"image-peers", [&] { bench::compare_image_peers(designs); }},
      {"blur", [&] { bench::compare_blurs(designs); }},
      {"cliffs", [&] { bench::look_for_cliffs(designs); }},
      {"compilers", [&] { bench::compare_compilers(designs); }}};
  std::vector<std::string> names, files;
  names.reserve(parts.size());
  for (const auto& entry : parts) names.push_back(entry.first);
  std::string part, guitarix, kemar, speech, photo, wisdom;
  const std::vector<Option> options = {
      {"part", &part, "what to time", true, names},
      {"designs", &files, "files of fitted designs"},
      {"--guitarix", &guitarix, "the folder of guitarix's recorded responses"},
      {"--kemar", &kemar, "the SOFA file of the MIT KEMAR set"},
      {"--speech", &speech, "a recording to try the floors on"},
      {"--photo", &photo, "a colour photograph to try them on"},
      {"--wisdom", &wisdom, "a file that keeps FFTW's plans from one part to the next"},
      {"--rows", &rows.containing, "time only ffconv's rows whose names hold this text"}};
  return run_tool(argc, argv, "Times filters beside their peers.", options, [&] {
    rows.recordings = {guitarix, kemar, speech, photo};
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
