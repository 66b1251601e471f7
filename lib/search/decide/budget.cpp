#include "search/decide/budget.h"

#include <algorithm>
#include <cmath>

#include "base/error.h"

namespace ff::decide {
namespace {

// In seconds. The rounds have what the other stages leave.
struct Shares {
  double all, compiling, closing, timing, report;
};

Shares shares_of(const Question& question) {
  constexpr double kHurriedSeconds = 20;
  const double all = question.hurried ? kHurriedSeconds : question.budget_seconds;
  const double compiling = question.compare ? 0.30 : question.targets == 1 ? 0.22 : 0.35;
  // A design takes a second or two to compile, so even a small budget keeps a few seconds for that.
  return {.all = all,
          .compiling = std::max(std::min(compiling * all, 300.0), std::min(0.4 * all, 5.0)),
          .closing = question.compare ? std::min(0.22 * all, 300.0) : 0,
          .timing = std::min(0.4 + (question.compare ? 0.08 : 0.05) * all, 30.0),
          .report = std::min(0.6 + 0.03 * all, 30.0)};
}

// These times count seconds from the search's start.
double end_of(const std::string& stage, const Shares& shares, double now) {
  const double closing = shares.all - shares.report - shares.timing;
  const double compiling = closing - shares.closing, rounds = compiling - shares.compiling;
  if (stage == "baselines") return rounds / 3;
  if (stage == "rounds") return rounds;
  if (stage == "joining") return now + 1 + shares.compiling / 10;
  if (stage == "compiling") return compiling;
  if (stage == "closing") return closing;
  // A late report is better than none.
  if (stage == "report") return std::max(shares.all, now + 10);
  throw UsageError("there is no stage " + in_quotes(stage));
}

}  // namespace

std::vector<std::string> stage_names() {
  return {"baselines", "rounds", "joining", "compiling", "closing", "report"};
}

std::int64_t deadline_ms(const Question& question, const std::string& stage, std::int64_t now_ms) {
  const std::int64_t started = question.started_ms == 0 ? now_ms : question.started_ms;
  const double now = double(now_ms - started) / 1000;
  return started + std::llround(1000 * end_of(stage, shares_of(question), now));
}

double timing_seconds(const Question& question, int designs) {
  // Half of the share goes into setting the designs up.
  const double enough = question.is_thorough() ? 0.15 : 0.08;
  return std::min(shares_of(question).timing / 2 / (designs + 1), enough);
}

}  // namespace ff::decide
