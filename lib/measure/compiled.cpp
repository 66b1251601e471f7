#include "measure/compiled.h"

#include <dlfcn.h>

#include "base/error.h"

namespace ff {

CompiledFilter::CompiledFilter(const GeneratedCode& code, std::string name,
                               const Compiler& compiler)
    : name_(std::move(name)) {
  std::filesystem::path needed;
  if (!code.library.empty()) needed = compile_library({"", code.library}, compiler);
  const std::filesystem::path path = compile_library(code, compiler, needed);
  void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) {
    const std::string cause = dlerror();
    std::error_code ignored;
    // So that a damaged file fails only once.
    for (const auto& file : {path, needed}) std::filesystem::remove(file, ignored);
    throw Error("cannot load the compiled filter: " + cause);
  }
  library_.reset(library, dlclose);
}

void* CompiledFilter::symbol(const std::string& suffix) const {
  const std::string name = name_ + "_" + suffix;
  void* address = dlsym(library_.get(), name.c_str());
  if (address == nullptr) throw Error("the compiled filter has no function " + name);
  return address;
}

Stream::Stream(CompiledFilter filter)
    : filter_(std::move(filter)),
      process_(filter_.function<void(void*, const float*, float*, std::size_t)>("process")),
      state_(filter_.function<void*()>("create")(), filter_.function<void(void*)>("destroy")) {
  if (!state_) throw Error("no memory for the filter's state");
}

int Stream::latency() const { return filter_.function<int()>("latency")(); }

void Stream::process_in_calls(const float* in, float* out, std::size_t count, std::size_t length) {
  const auto process = process_;
  void* state = state_.get();
  std::size_t at = 0;
  for (; at + length <= count; at += length) process(state, in + at, out + at, length);
  if (at < count) process(state, in + at, out + at, count - at);
}

void Stream::reset() { filter_.function<void(void*)>("reset")(state_.get()); }

Image::Image(CompiledFilter filter)
    : filter_(std::move(filter)), apply_(filter_.function<Apply>("apply")) {}

int Image::try_apply(const float* in, std::ptrdiff_t in_stride, float* out,
                     std::ptrdiff_t out_stride, int width, int height, int border,
                     int threads) const {
  return apply_(in, in_stride, out, out_stride, width, height, border, threads);
}

void Image::apply(const float* in, float* out, int width, int height, int border,
                  int threads) const {
  const int status = try_apply(in, width, out, width, width, height, border, threads);
  if (status != 0) throw Error("the filter failed with error code " + std::to_string(status));
}

}  // namespace ff
