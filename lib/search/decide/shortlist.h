// Which designs go on to each stage of a search, and which one wins. Each function takes the
// designs of any number of targets.
#pragma once

#include <string>
#include <vector>

#include "search/decide/entry.h"
#include "search/decide/question.h"

namespace ff::decide {

// The exact designs that are not too slow to compile and time, each target's cheapest first.
Entries exact_rivals(const Entries& designs);

// Each target's cheapest that could be its answer.
Entries cheapest_of_each(const Entries& designs);

// The baselines' designs that are worth a fit, cheapest first. Exact designs set the scale.
Entries baselines_to_fit(const Question& question, const Entries& designs);

// The fitted designs that are worth compiling, the most urgent first: time may run out at any
// point. One that is timed already is an earlier run's answer, and always competes again.
Entries candidates(const Question& question, const Entries& fitted);

// Each compiled design once. Two fits of one structure are two designs.
Entries compiled(const Entries& designs);
// Whether the search has approximations, but none of them is compiled.
bool lacks_compiled_approximation(const Entries& designs);

// Each target's fastest design that meets the floors, if it has one. Those that need FFTW are only
// there to be compared with.
Entries answers(const Entries& timed);

// The name of each answer's code. There are none unless every target has an answer.
std::vector<std::string> code_names(const Question& question, const Entries& chosen,
                                    const std::string& name);

// Each design where it first comes, and then each target's fastest first.
Entries fastest_first(const Entries& timed);

}  // namespace ff::decide
