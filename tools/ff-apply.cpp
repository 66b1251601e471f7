#include <ffblur.h>

#include "base/error.h"
#include "cli/records.h"
#include "media/picture_filters.h"
#include "media/picture_kernel.h"
#include "target/read/picture_taps.h"

int main(int argc, char** argv) {
  using namespace ff;
  use_picture_decoder(decode_picture_kernel);
  std::vector<std::string> files;
  std::optional<double> sigma;
  ApplyJob job;
  const std::vector<Option> options = {
      {"files", &files, "DESIGN IN OUT, or IN OUT with --sigma; a DESIGN of - is standard input",
       true},
      {"--sigma", &sigma, "blur a picture by this many pixels, without a design", false, {}, 0},
      {"--float", &job.as_float, "write sound as 32-bit floats, which never clip"},
      {"--border", &job.border, "what lies outside a picture", false, kBorderNames},
      {"--threads", &job.threads, "for a picture; 0 for all cores", false, {}, 0},
  };
  return run_tool(argc, argv, "Filters a sound file or a picture with a design.", options, [&] {
    if (files.size() != (sigma ? 2 : 3))
      throw UsageError("give DESIGN IN OUT, or --sigma S IN OUT");
    job.in = files[files.size() - 2];
    job.out = files.back();
    std::vector<Record> designs;
    if (!sigma) {
      std::error_code ignored;
      if (std::filesystem::equivalent(files.front(), job.out, ignored)) {
        throw UsageError("the output is the same file as the design: give it another name");
      }
      const auto take = [&](Record design) {
        fitted_tree(design);
        designs.push_back(std::move(design));
      };
      if (for_each_record({files.front()}, take) != 0) return 1;
    }
    for (const std::string& warning : sigma ? apply_filter(blur_filter(ffblur, *sigma), job)
                                            : apply_designs(std::move(designs), job)) {
      print_message(warning);
    }
    return 0;
  });
}
