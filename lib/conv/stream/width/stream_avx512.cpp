#include "conv/stream/engine.h"
#if FFCONV_MOST_LANES >= 16
#include "conv/width/avx512.inc"
// The engine, in that width's namespace.
#include "conv/stream/build.h"
#include "conv/width/end.inc"
#endif
