#include <doctest/doctest.h>

#include <cmath>
#include <deque>
#include <sstream>

#include "search/decide/budget.h"
#include "search/decide/contests.h"
#include "search/decide/rounds.h"
#include "search/decide/shortlist.h"
#include "search/random.h"

namespace ff::decide {
namespace {

// Made-up designs for a floor of 50 dB, a line each: id, method, SNR, cost, and if it was timed its
// speed in long and in short calls. An id's first letter is its outline, and its case its target.
Entries designs(const std::string& table) {
  static std::deque<Entry> kept;
  Entries all;
  std::istringstream lines(table);
  for (std::string line; std::getline(lines, line, ',');) {
    Entry& it = kept.emplace_back();
    std::istringstream(line) >> it.id >> it.method >> it.snr_db >> it.cost >> it.speed >>
        it.short_call_speed;
    it.structure = it.id;
    it.outline = it.id.substr(0, 1);
    it.target = it.id[0] < 'a' ? "upper" : "lower";
    it.whole = it.target, it.is_section = it.method == "section";
    if (it.is_section) it.target += it.outline;
    it.fitted_snr_db = it.snr_db;
    it.margin_db = it.snr_db - 50;
    it.stands_alone = it.id != "fftw";
    it.is_measured = it.is_timed();
    all.push_back(&it);
  }
  return all;
}

std::string ids(const Entries& entries) {
  std::string text;
  for (const Entry* entry : entries) text += (text.empty() ? "" : " ") + entry->id;
  return text;
}

const Question kPlain = {.floors = {.snr_db = 50}};
const Question kComparison = {.floors = {.snr_db = 50}, .compare = true};

const char* const kTimed =
    "a search 40 1 1000, b search 70 1.7 600, c box3 30 5 200, d frm 35 4 250, e frm 60 5 200,"
    "f pyramid 80 6.7 150, g yvv 20 20 50, h fft 130 10 100";

Entries timed_and(const std::string& more) { return designs(kTimed) + designs(more); }

}  // namespace

TEST_CASE("the answer meets the floor, and short calls or exactness settle a near tie") {
  CHECK(ids(answers(designs("dull search 49 1 900 900, fast search 50 1 700 100,"
                            "near search 51 1 690 200, slow search 90 1 600 600,"
                            "exact fft 130 1 100 100"))) == "near");
  CHECK(ids(answers(designs("fast search 50 1 700 100, near search 51 1 680 103"))) == "fast");
  CHECK(ids(answers(designs("near search 60 1 102 102, exact fft 130 1 100 50"))) == "exact");
  CHECK(ids(answers(designs("a search 40 1 900 900, B search 60 1 5 5"))) == "B");
  CHECK(ids(answers(designs("fftw fft 130 1 200 200, own fft 130 1 100 100"))) == "own");
}

TEST_CASE("an entry has its record's own floors, a flat picture and the loss to rounding") {
  const std::string start = R"({"job": 3, "format": 1, "target": {"name": "t", "shape": [9, 9]},
      "tree": {"op": "fir", "axis": "x", "offset": 0, "width": 9}, "cost": 2, )";
  const auto entry = [&](const std::string& rest) {
    return read_entry(parse_record(start + rest + "}"), kPlain.floors);
  };
  const std::string fit = R"("quality": {"snr_db": 60, "psnr_db": 90)";
  CHECK(entry(fit + "}").margin_db == 10);
  CHECK(entry(fit + "}").text.starts_with(R"({"format":1,)"));
  CHECK(entry(fit + R"(}, "floors": {"snr_db": 20})").margin_db == 40);
  CHECK_FALSE(entry(fit + R"(, "flat_error": 0.002})").meets_floors());
  CHECK(entry(fit + R"(, "weighted_snr_db": 80}, "measured": {"snr_db": 58, "psnr_db": 88})")
            .snr_db == 78);
}

TEST_CASE("exact designs far behind the cheapest are dropped") {
  const Entries exact = designs("a direct 0 130, b fft 0 20, c fft 0 10, A direct 0 130");
  CHECK(ids(exact_rivals(exact)) == "c b A");
  CHECK(ids(cheapest_of_each(exact)) == "c A");
  CHECK(ids(cheapest_of_each(exact_rivals(designs("fftw fft 0 1, own fft 0 20")))) == "own");
}

TEST_CASE("candidates: the earlier answer, two leaders of unlike outline, the rival, a safe one") {
  const Entries fitted = designs(
      "x fft 300 10, a1 search 50.2 1, a2 search 50.3 1.01, b search 50.4 1.04, s search 55 2,"
      "low search 25 0.5, hopeless search 120 16, x search 300 10, old search 51 1.1 900");
  CHECK(ids(candidates(kPlain, fitted)) == "old a1 b x s low a2");
  Question few = kPlain;
  few.most_candidates = 3;
  CHECK(ids(candidates(few, fitted)) == "old a1 b");
  CHECK(ids(candidates({.hurried = true, .targets = 2},
                       designs("a search 51 1, b search 51 2, c search 51 3, A search 51 4"))) ==
        "a A b c");
}

TEST_CASE("an outline has two candidates, and of those that cost the same only the best") {
  const Entries fitted = designs(
      "x fft 300 10, a1 search 50.2 1, a2 search 52 1, a3 search 50.5 1.01, a4 search 50.6 1.02");
  CHECK(ids(candidates(kPlain, fitted)) == "a2 a3 x");
}

TEST_CASE("candidates have the cheapest design at every rung, and each baseline's best try") {
  search::Random random(1);
  for (int trial = 0; trial < 50; ++trial) {
    std::string table = "x fft 300 100, f1 frm 55 60, f2 frm 70 70, f3 frm 30 9, b box3 31 8";
    for (int i = 0; i < 200; ++i) {
      const double snr_db = 120 * random.real(), cost = 1 + snr_db / 10 + 5 * random.real();
      table +=
          ",s" + std::to_string(i) + " search " + Json(snr_db).text() + " " + Json(cost).text();
    }
    const Entries all = designs(table), picked = candidates(kPlain, all);
    for (const double floor_db : {20, 40, 60, 80, 100}) {
      const auto reaches = [&](const Entry& it) { return it.snr_db >= floor_db + 0.11; };
      CHECK(least_cost(only(picked, reaches)) <= least_cost(only(all, reaches)));
    }
    CHECK(ids(cheapest_first(only(picked, &Entry::is_baseline))) == "b f1");
    CHECK(picked.size() <= 15);
  }
}

TEST_CASE("a comparison compiles the search's reply straight after each baseline design") {
  const Entries fitted =
      designs("x fft 300 10, a search 55 1, r search 31 0.5, b box3 30 3, y yvv 20 90");
  CHECK(ids(candidates(kComparison, fitted)) == "a x b r y");
}

TEST_CASE("a survey fits a few of each baseline, and a comparison all") {
  std::string table = "x fft 0 10, y yvv 0 90";
  for (int i = 0; i <= 10; ++i)
    table += ",f" + std::to_string(i) + " frm 0 " + std::to_string(i + 1);
  CHECK(ids(baselines_to_fit(kPlain, designs(table))) == "f0 f2 f4 f6 f8 f10");
  CHECK(baselines_to_fit(kComparison, designs(table)).size() == 12);
  CHECK(baselines_to_fit({.most_candidates = 2}, designs(table)).empty());
}

TEST_CASE("a survey aims at the rungs that have no design near them") {
  CHECK(survey_draws(kPlain, designs("x fft 300 10")).size() == 5);
  const auto draws = survey_draws(
      kPlain, designs("a search 21 1, b search 59 2, c search 85 3, d search 101 4, e frm 61 1"));
  REQUIRE(draws.size() == 1);
  CHECK(draws[0].aim.snr_db == 63);
  CHECK(survey_draws(kComparison, {}).empty());
}

TEST_CASE("compiled designs count once for each fit, and their lack is noticed") {
  CHECK(ids(compiled(
            designs("a search 50 1 9, a search 50 1 9, a search 51 1 9, b search 50 1"))) == "a a");
  CHECK(lacks_compiled_approximation(designs("x fft 130 10 100, a search 50 1")));
  CHECK_FALSE(lacks_compiled_approximation(designs("x fft 130 10 100, y direct 130 11")));
  CHECK_FALSE(lacks_compiled_approximation(designs(kTimed)));
}

TEST_CASE("code is named by channel, and only if every target has an answer") {
  using Names = std::vector<std::string>;
  const auto channel = [](int number, const std::string& more) {
    Entry entry;
    entry.text = R"({"format": 1, "target": {"name": "t", "shape": [9], "channel": )" +
                 std::to_string(number) + more + "}}";
    return entry;
  };
  const Entry left = channel(0, ""), right = channel(1, ""),
              last = channel(2, R"(, "silent": [1])");
  CHECK(code_names({}, {&right}, "f") == Names{"f"});
  CHECK(code_names({.targets = 2}, {&left, &right}, "f") == Names{"f_0", "f_1"});
  CHECK(code_names({.targets = 2}, {&left, &last}, "f") == Names{"f_0", "f_2"});
  CHECK(code_names({.targets = 2}, {&left}, "f").empty());
}

TEST_CASE("a comparison aims one round in three at the floor") {
  CHECK(round_draw({.floors = {50, 90}, .seed = 2}, 3).options() ==
        "--method=search --count=40 --seed=20003 --min-snr=50 --min-psnr=90");
  CHECK(round_draw(kComparison, 4).aim.any());
  CHECK(round_draw(kComparison, 5).options() == "--method=search --count=80 --seed=5");
  CHECK(pyramid_draw({.targets = 2}, 1, 30).count == 15);
}

TEST_CASE("sections drop out once they cost far more than their whole") {
  const Entries sections = designs("a1 section 60 2, a2 section 40 0.1, b section 40 2");
  const auto kept = [&](const char* whole, const Question& question = kPlain) {
    return ids(worth_varying(question, sections + designs(whole)));
  };
  CHECK(kept("w search 50 2.6, X search 50 1") == "w X");
  CHECK(kept("w search 50 2.7, X search 50 1") == "a1 a2 b w X");
  CHECK(kept("w search 49 1") == "a1 a2 b w");
  CHECK(kept("w search 50 1", kComparison) == "a1 a2 b w");
}

TEST_CASE("a score falls as a design nears the floor, and then with its cost") {
  const auto score = [](const std::string& more) {
    return scores_of(kPlain, designs("x fft 300 10," + more)).at(0);
  };
  CHECK(score("a search 40 1") == doctest::Approx(std::log(10) + 0.1));
  CHECK(score("a search 40 1, b search 50 4") == doctest::Approx(std::log(4)));
  CHECK(score("a search 60 11") > score("a search 0 1"));
}

TEST_CASE("rounds end when they stop paying, later for a thorough search") {
  const auto rounds_run = [](const Question& question, double gain_a_round, int gaining_rounds) {
    std::vector<Scores> history;
    while (const auto round = next_round(question, history)) {
      history.push_back({0, -gain_a_round * std::min(*round, gaining_rounds)});
    }
    return history.size();
  };
  CHECK(rounds_run(kPlain, 0.1, 5) == 5 + 3);
  CHECK(rounds_run(kPlain, 0.002, 20) == 1 + 3);
  CHECK(rounds_run({.budget_seconds = 600}, 0.002, 20) == 18 + 8);
  CHECK(rounds_run({.patience = 1}, 0.1, 5) == 5 + 1);
  CHECK(rounds_run({.most_rounds = 2}, 0.1, 5) == 2);
  CHECK(rounds_run({.most_rounds = 0}, 0.1, 5) == 0);
}

TEST_CASE("the stages' deadlines come in order, within the budget") {
  constexpr std::int64_t kStart = 1'000'000;
  for (const double seconds : {5.0, 20.0, 120.0, 1e5}) {
    for (const bool compare : {false, true}) {
      const Question question = {
          .compare = compare, .budget_seconds = seconds, .started_ms = kStart};
      std::int64_t last = kStart;
      for (const char* stage : {"baselines", "rounds", "compiling", "closing"}) {
        CHECK(deadline_ms(question, stage, kStart) >= last);
        last = deadline_ms(question, stage, kStart);
      }
      CHECK(last + 1000 * 2 * 30 * timing_seconds(question, 30) < kStart + 1000 * seconds);
    }
  }
  CHECK(deadline_ms({.budget_seconds = 0, .started_ms = kStart}, "report", kStart + 7000) ==
        kStart + 17000);
  CHECK(deadline_ms({.hurried = true, .budget_seconds = 0}, "compiling", kStart) > kStart + 15000);
}

TEST_CASE("a gain is at equal quality, and waits for baselines that may be faster") {
  const Json plain = comparison(designs(kTimed));
  CHECK(plain.at("best").number("gain") == 4);
  CHECK(plain.at("best").at("rival").string("structure") == "d");
  CHECK(plain.number("over_box3") == 5);
  CHECK(plain.integer("faster_than_exact") == 4);
  const Json waiting = comparison(timed_and("i pyramid 36 2"));
  CHECK(waiting.at("best").number("gain") == 3);
  CHECK(waiting.at("best").number("snr_db") == 60);
  CHECK(waiting.at("fitted").text() == R"({"pyramid":1})");
}

TEST_CASE("a gain at a low SNR is kept apart, and an exact SVD is no baseline") {
  const Json figures =
      comparison(timed_and("i search 6 0.5 2000, j frm 5 4 250, k svd 147 10 101"));
  CHECK(figures.at("best").number("gain") == 8);
  CHECK(figures.at("best_useful").number("gain") == 4);
  REQUIRE(figures.array("not_dominated").size() == 1);
  CHECK(figures.array("not_dominated")[0].string("method") == "pyramid");
}

TEST_CASE("a closing round aims at the unbeaten baseline, and times what may change a figure") {
  CHECK(closing_aims(designs(kTimed), 2) == std::vector{80.1});
  CHECK(closing_aims(designs(kTimed), 1) == std::vector{80.1, 35.1});
  CHECK(ids(closing_candidates(timed_and("i pyramid 36 2, j search 81 3, k frm 10 9, l frm 10 1"),
                               2)) == "j i l");
  // Near float32's limit, a reply has to leave room for rounding.
  CHECK(ids(closing_candidates(
            designs("a pyramid 127 5 200, b search 127.3 1, c search 129 2, d fft 133 10 100"),
            2)) == "c");
}

}  // namespace ff::decide
