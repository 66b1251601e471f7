#include "cli/records.h"
#include "design/error.h"
#include "media/apply.h"
#include "media/picture_kernel.h"
#include "target/picture_taps.h"

int main(int argc, char** argv) {
  ff::use_picture_decoder(ff::decode_picture_kernel);
  std::string source, in, out;
  ff::ApplyJob job;
  const std::vector<ff::Option> options = {
      {"design", &source, "a fitted design, or one for each channel; - is standard input", true},
      {"in", &in, "a sound file, or a PNG, JPEG or TIFF picture", true},
      {"out", &out, "the file to write; its extension sets the format", true},
      {"--float", &job.as_float, "write sound as 32-bit floats, which never clip"},
      {"--border", &job.border, "what lies outside a picture", false, ff::kBorderNames},
      {"--threads", &job.threads, "for a picture; 0 for all cores", false, {}, 0},
  };
  return ff::run_tool(argc, argv, "Filters a sound file or a picture with a design.", options, [&] {
    std::error_code ignored;
    if (std::filesystem::equivalent(source, out, ignored)) {
      throw ff::UsageError("the output is the same file as the design: give it another name");
    }
    std::vector<ff::Record> designs;
    const auto take = [&](ff::Record design) {
      ff::fitted_tree(design);
      designs.push_back(std::move(design));
    };
    if (ff::for_each_record({source}, take) != 0) return 1;
    job.in = in;
    job.out = out;
    for (const std::string& warning : ff::apply_designs(std::move(designs), job)) {
      ff::print_message(warning);
    }
    return 0;
  });
}
