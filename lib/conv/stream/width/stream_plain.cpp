#include "conv/stream/engine.h"
// The order matters.
#include "conv/width/plain.inc"
// The engine, in that width's namespace.
#include "conv/stream/build.h"
#include "conv/width/end.inc"
