#include "cli/records.h"
#include "measure/accuracy.h"

int main(int argc, char** argv) {
  std::vector<std::string> sources;
  int threads = 0;
  ff::Compiler compiler;
  std::string flags = ff::join_words(compiler.flags);
  const std::vector<ff::Option> options = {
      ff::records_option(sources),
      {"--flags", &flags, "the compiler's flags"},
      ff::threads_option(threads),
  };
  const char* summary = "Runs the compiled code of designs against exact convolution.";
  return ff::run_tool(argc, argv, summary, options, [&] {
    compiler.flags = ff::split_words(flags);
    ff::compiler_version(compiler);
    return ff::update_records(sources, threads, [&](ff::Record& record) {
      const ff::Node tree = ff::runnable_tree(record);
      const auto target = ff::load_target(record);
      const ff::CompiledFilter filter = ff::compile_design(tree, target->shape, compiler);
      record.fields.set("measured", ff::measure_accuracy(filter, tree, target));
    });
  });
}
