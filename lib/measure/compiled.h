// Generated code, compiled, loaded and called through its C interface.
#pragma once

#include <cstddef>
#include <memory>
#include <string>

#include "emit/lower.h"
#include "measure/compiler.h"

namespace ff {

// Copies share the loaded library.
class CompiledFilter {
 public:
  // `name` is the one that the code was lowered with.
  explicit CompiledFilter(const GeneratedCode& code, std::string name = LowerOptions().name,
                          const Compiler& compiler = {});

  // The function NAME_`suffix`; an Error if there is none.
  template <class Signature>
  Signature* function(const std::string& suffix) const {
    return reinterpret_cast<Signature*>(symbol(suffix));
  }

 private:
  void* symbol(const std::string& suffix) const;

  std::shared_ptr<void> library_;
  std::string name_;
};

// A 1D filter with its state.
class Stream {
 public:
  explicit Stream(CompiledFilter filter);
  Stream(Stream&&) = default;
  Stream& operator=(Stream&&) = delete;

  int latency() const;
  void reset();
  void process(const float* in, float* out, std::size_t count) {
    process_(state_.get(), in, out, count);
  }
  // For timing: loads of pointers between calls of 64 samples would cost a fifth of their speed.
  void process_in_calls(const float* in, float* out, std::size_t count, std::size_t length);

 private:
  CompiledFilter filter_;
  void (*process_)(void*, const float*, float*, std::size_t);
  std::unique_ptr<void, void (*)(void*)> state_;
};

// A 2D filter.
class Image {
 public:
  enum Border { kZero, kEdge, kMirror, kWrap };

  explicit Image(CompiledFilter filter);

  // As NAME_apply, with its error code as the result.
  int try_apply(const float* in, std::ptrdiff_t in_stride, float* out, std::ptrdiff_t out_stride,
                int width, int height, int border, int threads) const;
  // On rows without padding. An error code becomes an Error.
  void apply(const float* in, float* out, int width, int height, int border, int threads) const;

 private:
  using Apply = int(const float*, std::ptrdiff_t, float*, std::ptrdiff_t, int, int, int, int);

  CompiledFilter filter_;
  Apply* apply_;
};

// Always lowers the tree again: no file that a record names is ever compiled. The source differs
// from the user's in the name, which is always the same here so that one library serves all names,
// and in that our FFT is compiled once for all designs.
inline CompiledFilter compile_design(const Node& tree, const Shape& shape,
                                     const Compiler& compiler = {}) {
  return CompiledFilter(lower(tree, shape, {.links_fft = true}), LowerOptions().name, compiler);
}

}  // namespace ff
