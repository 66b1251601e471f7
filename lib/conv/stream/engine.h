// What the engines for streams share, whatever their vector width.
#pragma once

#include "conv/interface.h"
#include "conv/plan/planner.h"
#include "conv/plan/spectrum.h"
#include "conv/plan/sums.h"

namespace ffconv {

struct StreamPlan : ffconv_plan {
  explicit StreamPlan(const Design& design);
  virtual std::unique_ptr<ffconv_stream> make_stream() const = 0;

  Matrix matrix;
  double gain;
};

// `call` is the usual length of a call, from 1 to kLongCall.
FFCONV_AT_EACH_WIDTH(std::unique_ptr<StreamPlan> build(const Design& design, int call))
FFCONV_AT_EACH_WIDTH(Thin thin)

// The kernels return false where the standard library would throw. This makes the two alike.
void require_memory(bool is_allocated);

}  // namespace ffconv

struct ffconv_stream {
  explicit ffconv_stream(const ffconv::StreamPlan& its_plan) : plan(its_plan) {}
  ffconv_stream(const ffconv_stream&) = delete;
  ffconv_stream& operator=(const ffconv_stream&) = delete;
  virtual ~ffconv_stream() = default;

  virtual void reset() = 0;
  virtual void process(const float* const* in, float* const* out, std::size_t size) = 0;
  virtual void select(int /*setting*/, std::size_t /*fade*/) {}

  const ffconv::StreamPlan& plan;
};
