/* ffblur: a Gaussian blur of any sigma. ffblur(3) is the manual. */
#ifndef FAST_FILTER_ffblur_H
#define FAST_FILTER_ffblur_H

#include <stddef.h>

/* Define FFBLUR_BUILD_DLL to build a Windows DLL. Its users need no definition. */
#if defined(_WIN32) && defined(FFBLUR_BUILD_DLL)
#define FFBLUR_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define FFBLUR_API __attribute__((visibility("default")))
#else
#define FFBLUR_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* For 1 to 4 interleaved channels of type 0 (uint8), 1 (uint16) or 2 (float), each filtered on its
   own. Strides count bytes. Integers are rounded and clamped. The images may overlap.
   sigma_x and sigma_y are of any size, or 0 to leave that axis as it is.
   border: 0 zero, 1 repeat the edge, 2 mirror without repeating the edge, 3 wrap,
   4 mirror with the edge repeated. threads: 0 for all cores.
   The result is 0, or: 1 a null pointer, 2 a bad size, 3 a bad stride, 4 an unknown border,
   6 no memory, 7 another bad argument. */
FFBLUR_API int ffblur(const void* in, ptrdiff_t in_stride, void* out, ptrdiff_t out_stride,
                      int width, int height, int channels, int type, float sigma_x, float sigma_y,
                      int border, int threads);

#ifdef __cplusplus
}
#endif

#endif
