#include "conv/image/width/engine.h"
// The order matters.
#include "conv/width/plain.inc"
// The engine, in that width's namespace.
#include "conv/image/width/run.h"
#include "conv/width/end.inc"
