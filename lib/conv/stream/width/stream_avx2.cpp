#include "conv/stream/engine.h"
#if FFCONV_MOST_LANES >= 8
#include "conv/width/avx2.inc"
// The engine, in that width's namespace.
#include "conv/stream/build.h"
#include "conv/width/end.inc"
#endif
