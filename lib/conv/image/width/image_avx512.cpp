#include "conv/image/width/engine.h"
#if FFCONV_MOST_LANES >= 16
#include "conv/width/avx512.inc"
// The engine, in that width's namespace.
#include "conv/image/width/run.h"
#include "conv/width/end.inc"
#endif
