// Begins code for vectors of 4 floats, which every CPU runs. end.inc ends it.
#if defined(__SSE2__)
#define FF_X86_LANES 4
#else
#define FF_X86_LANES 0
#endif
#include "conv/width/contract.inc"
namespace ffconv::plain {
