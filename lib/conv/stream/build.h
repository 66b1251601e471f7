// What each vector width gives the planner and the entry points for streams.
#pragma once

#include "conv/stream/analyser.h"
#include "conv/stream/bank.h"
#include "conv/stream/chain.h"
#include "conv/stream/thinner.h"

// NOLINTBEGIN(misc-definitions-in-headers): each width includes this once.
std::unique_ptr<StreamPlan> build(const Design& design, int call) {
  if (design.full_rate.kind == Part::Kind::fft && design.resamplers.empty())
    return std::make_unique<stream::BankPlan>(design, call);
  return std::make_unique<stream::ChainPlan>(design, call);
}

std::unique_ptr<Analyser> make_analyser(int size) {
  return std::make_unique<stream::FftAnalyser>(size);
}

std::vector<double> thin(Design& design, const float* taps, int count,
                         const std::vector<double>& budgets) {
  return stream::Thinner(design, taps, count, budgets).run();
}
// NOLINTEND(misc-definitions-in-headers)
