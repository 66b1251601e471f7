}  // the width's namespace
#if FF_X86_LANES > 4 && defined(__clang__)
#pragma clang attribute pop
#elif FF_X86_LANES > 4
#pragma GCC pop_options
#endif
#undef FF_X86_LANES
