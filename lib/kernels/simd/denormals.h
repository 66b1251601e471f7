// Treats denormal numbers as zero until restore(), since some CPUs are very slow on them.
#pragma once

#include <cstdint>

namespace ff::kernels {

class FlushDenormals {
 public:
  FlushDenormals() : saved_(mode()) {
    if ((saved_ & kFlush) != kFlush) set_mode(saved_ | kFlush);
  }
  // Not a destructor, which would make the generated object need the C++ library.
  void restore() const {
    if ((saved_ & kFlush) != kFlush) set_mode(saved_);
  }

 private:
#if defined(__SSE2__)
  static constexpr std::uint64_t kFlush = 0x8040;
  static std::uint64_t mode() { return __builtin_ia32_stmxcsr(); }
  static void set_mode(std::uint64_t mode) { __builtin_ia32_ldmxcsr(unsigned(mode)); }
#elif defined(__aarch64__)
  static constexpr std::uint64_t kFlush = 1 << 24;
  static std::uint64_t mode() {
    std::uint64_t mode = 0;
    asm volatile("mrs %0, fpcr" : "=r"(mode));
    return mode;
  }
  static void set_mode(std::uint64_t mode) {
    asm volatile("msr fpcr, %0" : : "r"(mode) : "memory");
  }
#else
  static constexpr std::uint64_t kFlush = 0;
  static std::uint64_t mode() { return 0; }
  static void set_mode(std::uint64_t /*mode*/) {}
#endif

  std::uint64_t saved_;
};

}  // namespace ff::kernels
