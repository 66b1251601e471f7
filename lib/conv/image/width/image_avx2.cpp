#include "conv/image/width/engine.h"
#if FFCONV_MOST_LANES >= 8
#include "conv/width/avx2.inc"
// The engine, in that width's namespace.
#include "conv/image/width/run.h"
#include "conv/width/end.inc"
#endif
