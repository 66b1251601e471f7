// The entry points for streams.
#include <cstdlib>

#include "conv/stream/engine.h"

ffconv::StreamPlan::StreamPlan(const Design& design)
    : ffconv_plan(1), matrix(design.matrix), gain(design.gain) {
  latency = design.latency;
  snr_db = snr_db_of(design);
  structure = structure_of(design);
}

void ffconv::require_memory(bool is_allocated) {
#if defined(__cpp_exceptions)
  if (!is_allocated) throw std::bad_alloc();
#else
  if (!is_allocated) std::abort();
#endif
}

int ffconv_plan_bank(ffconv_plan** plan, const float* taps, int settings, int outputs, int inputs,
                     size_t count, double min_snr_db, int max_latency, int call_size) {
  if (plan == nullptr) return FFCONV_NULL_POINTER;
  *plan = nullptr;
  if (settings < 1 || std::min(outputs, inputs) < 1 ||
      std::max(outputs, inputs) > FFCONV_MAX_CHANNELS)
    return FFCONV_BAD_BANK;
  if (count == 0) return FFCONV_NO_TAPS;
  const double all_taps = double(count) * settings * outputs * inputs;
  if (count > FFCONV_MAX_TAPS || all_taps > double(FFCONV_MAX_BANK_TAPS))
    return FFCONV_TOO_MANY_TAPS;
  if (max_latency < 0) return FFCONV_BAD_LATENCY;
  if (call_size < 0) return FFCONV_BAD_CALL_SIZE;
  if (const int status = ffconv::check_taps_and_floor(taps, std::size_t(all_taps), min_snr_db))
    return status;
  return ffconv::status_of([&] {
    const int lanes = ffconv::widest_lanes();
    const ffconv::Wishes wishes = {lanes, ffconv::usual_call(call_size), max_latency,
                                   FFCONV_AT_WIDTH(lanes, make_analyser),
                                   FFCONV_AT_WIDTH(lanes, thin)};
    const ffconv::Design design =
        ffconv::plan_stream(taps, {settings, outputs, inputs}, int(count), min_snr_db, wishes);
    *plan = FFCONV_AT_WIDTH(lanes, build)(design, wishes.call).release();
    return FFCONV_OK;
  });
}

int ffconv_plan_1d(ffconv_plan** plan, const float* taps, size_t count, double min_snr_db,
                   int max_latency, int call_size) {
  return ffconv_plan_bank(plan, taps, 1, 1, 1, count, min_snr_db, max_latency, call_size);
}

int ffconv_stream_create(ffconv_stream** stream, const ffconv_plan* plan) {
  if (stream == nullptr) return FFCONV_NULL_POINTER;
  *stream = nullptr;
  if (plan == nullptr) return FFCONV_NULL_POINTER;
  if (plan->dims != 1) return FFCONV_WRONG_PLAN;
  return ffconv::status_of([&] {
    *stream = static_cast<const ffconv::StreamPlan*>(plan)->make_stream().release();
    return FFCONV_OK;
  });
}

void ffconv_stream_destroy(ffconv_stream* stream) { delete stream; }

void ffconv_stream_reset(ffconv_stream* stream) {
  if (stream != nullptr) stream->reset();
}

void ffconv_process_many(ffconv_stream* stream, const float* const* in, float* const* out,
                         size_t n) {
  if (stream == nullptr || n == 0) return;
  stream->process(in, out, n);
  const double gain = stream->plan.gain;
  for (int output = 0; gain != 1 && output < stream->plan.matrix.outputs; ++output)
    for (size_t i = 0; i < n; ++i) out[output][i] = float(out[output][i] * gain);
}

void ffconv_process(ffconv_stream* stream, const float* in, float* out, size_t n) {
  if (stream != nullptr && stream->plan.matrix.inputs * stream->plan.matrix.outputs > 1) {
    std::fill_n(out, n, 0.0F);
  } else {
    ffconv_process_many(stream, &in, &out, n);
  }
}

int ffconv_select(ffconv_stream* stream, int setting, size_t fade) {
  if (stream == nullptr) return FFCONV_NULL_POINTER;
  if (setting < 0 || setting >= stream->plan.matrix.settings) return FFCONV_BAD_SETTING;
  if (stream->plan.matrix.settings > 1) stream->select(setting, fade);
  return FFCONV_OK;
}
