/* ffconv: plans a filter while a program runs, and applies it. ffconv(3) is the manual. */
#ifndef FFCONV_H
#define FFCONV_H

#include <stddef.h>

/* Define FFCONV_BUILD_DLL to build a Windows DLL. Its users need no definition. */
#if defined(_WIN32) && defined(FFCONV_BUILD_DLL)
#define FFCONV_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define FFCONV_API __attribute__((visibility("default")))
#else
#define FFCONV_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* A plan never changes once it is made, so threads may share it. It must outlive its streams. */
typedef struct ffconv_plan ffconv_plan;
/* The state of one signal, for one thread at a time. */
typedef struct ffconv_stream ffconv_stream;

/* What the functions return. ffconv_error has a sentence for each. */
enum {
  FFCONV_OK = 0,
  FFCONV_NULL_POINTER = 1,
  FFCONV_BAD_SIZE = 2,
  FFCONV_BAD_STRIDE = 3,
  FFCONV_BAD_BORDER = 4,
  FFCONV_OVERLAP = 5,
  FFCONV_NO_MEMORY = 6,
  FFCONV_BAD_ARGUMENT = 7,
  FFCONV_NO_TAPS = 8,
  FFCONV_TOO_MANY_TAPS = 9,
  FFCONV_TAPS_NOT_FINITE = 10,
  FFCONV_BAD_FLOOR = 11,
  FFCONV_BAD_LATENCY = 12,
  FFCONV_BAD_CALL_SIZE = 13,
  FFCONV_BAD_BANK = 14,
  FFCONV_BAD_SETTING = 15,
  FFCONV_WRONG_PLAN = 16
};

enum {
  FFCONV_MAX_TAPS = 1 << 24,      /* of one response or kernel */
  FFCONV_MAX_BANK_TAPS = 1 << 28, /* of all the responses of a bank */
  FFCONV_MAX_CHANNELS = 256       /* inputs, and also outputs, of a bank */
};

/* The pixel types and the borders of ffconv_apply. */
enum { FFCONV_UINT8 = 0, FFCONV_UINT16 = 1, FFCONV_FLOAT = 2 };
enum {
  FFCONV_BORDER_ZERO = 0,
  FFCONV_BORDER_REPEAT = 1,   /* aaa|abcd */
  FFCONV_BORDER_MIRROR = 2,   /* dcb|abcd */
  FFCONV_BORDER_WRAP = 3,     /* bcd|abcd */
  FFCONV_BORDER_SYMMETRIC = 4 /* cba|abcd */
};

/* Each of these copies what it needs of `taps`, and sets *plan to null if it fails.
   min_snr_db is the least signal-to-noise ratio; INFINITY asks for exact filtering.
   max_latency may be 0. call_size is the usual n of a call, or 0 for long calls. */
FFCONV_API int ffconv_plan_1d(ffconv_plan** plan, const float* taps, size_t count,
                              double min_snr_db, int max_latency, int call_size);
/* The taps are indexed [setting][output][input][count]. */
FFCONV_API int ffconv_plan_bank(ffconv_plan** plan, const float* taps, int settings, int outputs,
                                int inputs, size_t count, double min_snr_db, int max_latency,
                                int call_size);
/* The taps lie row by row. */
FFCONV_API int ffconv_plan_2d(ffconv_plan** plan, const float* taps, int width, int height,
                              double min_snr_db);
FFCONV_API void ffconv_plan_destroy(ffconv_plan* plan);

/* The number of samples by which a stream's output is late. */
FFCONV_API int ffconv_latency(const ffconv_plan* plan);
FFCONV_API double ffconv_snr_db(const ffconv_plan* plan);
/* One line that says how the plan works. It lives as long as the plan. */
FFCONV_API const char* ffconv_structure(const ffconv_plan* plan);

FFCONV_API int ffconv_stream_create(ffconv_stream** stream, const ffconv_plan* plan);
FFCONV_API void ffconv_stream_destroy(ffconv_stream* stream);
/* Forgets all past input. */
FFCONV_API void ffconv_stream_reset(ffconv_stream* stream);

/* These filter the next n samples, and never allocate, lock or wait. An output may be an input. */
FFCONV_API void ffconv_process(ffconv_stream* stream, const float* in, float* out, size_t n);
FFCONV_API void ffconv_process_many(ffconv_stream* stream, const float* const* in,
                                    float* const* out, size_t n);
/* Fades to another setting of a bank over `fade` samples. */
FFCONV_API int ffconv_select(ffconv_stream* stream, int setting, size_t fade);

/* Filters a picture of 1 to 4 interleaved channels. threads: 0 for all cores. */
FFCONV_API int ffconv_apply(const ffconv_plan* plan, const void* in, ptrdiff_t in_stride_bytes,
                            void* out, ptrdiff_t out_stride_bytes, int width, int height,
                            int channels, int type, int border, int threads);

FFCONV_API const char* ffconv_error(int status);

#ifdef __cplusplus
}
#endif

#endif
