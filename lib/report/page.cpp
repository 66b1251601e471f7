#include "report/page.h"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "base/error.h"
#include "design/bounds.h"
#include "report/frontier_plot.h"
#include "report/gnuplot.h"
#include "report/outline.h"
#include "report/responses.h"
#include "report/text.h"
#include "report/verdict.h"

namespace ff {
namespace {

using std::to_string;

constexpr const char* kHead = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<style>
body { font: 16px/1.45 system-ui, sans-serif; color: #1c1c1c; background: #fff;
  max-width: 72rem; margin: 0 auto; padding: 1rem; overflow-wrap: anywhere }
h1 { font-size: 1.6rem; margin: 1rem 0 0 }
h2 { font-size: 1.1rem; margin: 2rem 0 .5rem; padding-top: 1rem; border-top: 1px solid #ddd }
.verdict { margin: .5rem 0 1.5rem; padding: .8rem 1rem; background: #fdf1d6; border-radius: .4rem }
.verdict p { margin: 0 0 .6rem; font-size: 1.25rem; font-weight: 600 }
.verdict dl { display: grid; grid-template-columns: max-content 1fr; gap: .15rem 1rem; margin: 0 }
.verdict dt { color: #555 }
.verdict dd { margin: 0 }
a { color: #14508c }
.note, figcaption { color: #555; font-size: .875rem }
.wide { --least: 28rem }
.row { display: grid; gap: 1rem; align-items: start;
  grid-template-columns: repeat(auto-fill, minmax(min(var(--least, 20rem), 100%), 1fr)) }
@media (min-width: 56rem) { .wide { grid-template-columns: 3fr 2fr } }
.wide > * { min-width: 0 }
.narrow { --least: 16rem }
figure { margin: 0 }
figcaption { text-align: center }
svg { display: block; width: 100%; height: auto }
.legend { margin-bottom: 1rem }
.legend span { white-space: nowrap; margin: 0 .4em }
.legend i { font-style: normal }
.scroll { overflow-x: auto }
table { border-collapse: collapse; font-size: .875rem; font-variant-numeric: tabular-nums }
.wide table { width: 100% }
th, td { padding: .15rem .4rem; text-align: right; white-space: nowrap; border-bottom: 1px solid #eee }
@media (max-width: 26rem) { table { font-size: .8rem } th, td { padding: .15rem .25rem } }
tr.lowered { background: #fdf1d6; font-weight: 600 }
.tree, .tree ul { list-style: none; margin: 0; padding: 0; font-size: .9rem }
.tree ul { margin-left: .3rem; padding-left: .9rem; border-left: 1px solid #bbb }
pre { background: #f4f4f4; padding: .6rem; white-space: pre-wrap; font-size: .8rem; user-select: all }
</style>
)";

std::string target_name(const TargetStandings& standings) {
  return html_text(standings.of_all_methods().front().record.fields.at("target").string("name"));
}

std::string cells(const char* tag, const std::vector<std::string>& texts) {
  std::string html;
  for (const std::string& text : texts) html += "<" + (tag + (">" + text)) + "</" + tag + ">";
  return html;
}

std::string figures_html(const std::vector<Figure>& figures, const std::string& prefix) {
  std::vector<std::string> scripts;
  scripts.reserve(figures.size());
  for (const Figure& figure : figures) scripts.push_back(figure.script);
  const std::vector<std::string> plots = draw(scripts, PlotSize::small, prefix);
  std::string html;
  for (std::size_t i = 0; i < figures.size(); ++i) {
    html +=
        "<figure><figcaption>" + figures[i].caption + "</figcaption>" + plots[i] + "</figure>\n";
  }
  return html;
}

std::string octave_table(const Record& record) {
  const Json* quality = record.fields.find("quality");
  if (quality == nullptr || !quality->has("bands")) return "";
  std::vector<std::string> edges = {"octave up to, Hz"}, shares = {"level, dB"}, snrs = {"SNR, dB"};
  for (const Json& band : quality->array("bands")) {
    edges.push_back(fixed_text(band.number("high"), 0));
    shares.push_back(fixed_text(band.number("level_db"), 0));
    snrs.push_back(fixed_text(band.number("snr_db"), 0));
  }
  return "<div class=\"scroll\"><table><tr>" + cells("th", edges) + "</tr><tr>" +
         cells("td", shares) + "</tr><tr>" + cells("td", snrs) + "</tr></table></div>\n";
}

std::string lowering_command(const Standing& standing, const std::string& file) {
  std::string filter;
  for (const char* key : {"id", "method"}) {
    const Json* value = standing.record.fields.find(key);
    if (value == nullptr) continue;
    filter += (filter.empty() ? "." : " and .") + (key + (" == " + value->text()));
  }
  return "jq -c " + shell_word("select(" + (filter.empty() ? "true" : filter) + ")") + " < " +
         shell_word(file) + " | ff-lower --out . --name filter";
}

std::string design_section(const Standing& standing, const Target& target, int number,
                           const std::string& anchor, const std::string& file) {
  const Node tree = runnable_tree(standing.record);
  const int dims = target.shape.dims;
  std::string html =
      "<h2 id=\"" + anchor + "\">" + to_string(number) + ". " + html_text(standing.method) +
      ": SNR " + fixed_text(standing.figures.snr_db, 1) + " dB, PSNR " +
      fixed_text(standing.figures.psnr_db, 1) + " dB, " + speed_text(standing.speed) + " M/s" +
      (dims == 1 ? ", latency " + to_string(latency(tree)) : "") +
      (standing.is_lowered() ? " (lowered)" : "") + "</h2>\n";
  html += tree_outline(tree, dims);
  html += "<pre>" + html_text(lowering_command(standing, file)) + "</pre>\n";
  html += dims == 1 ? "<div class=\"row\">" : "<div class=\"row narrow\">";
  html +=
      figures_html(response_figures(tree, target, read_mask(standing.record)), anchor) + "</div>\n";
  return html + (target.sample_rate ? octave_table(standing.record) : "");
}

std::string design_link(const std::string& prefix, int number) {
  return "<a href=\"#" + prefix + "-" + to_string(number) + "\">" + to_string(number) + "</a>";
}

std::string frontier_table(const TargetStandings& standings, const std::string& prefix) {
  const Standing* exact = standings.fastest_exact();
  std::string html = "<div class=\"scroll\"><table><tr>" +
                     cells("th", {"", "method", "SNR", "PSNR", "M/s", exact ? "× exact" : ""}) +
                     "</tr>\n";
  int number = 0;
  for (const Standing* standing : standings.frontier()) {
    html += standing->is_lowered() ? "<tr class=\"lowered\">" : "<tr>";
    html += cells("td", {design_link(prefix, ++number), html_text(standing->method),
                         fixed_text(standing->figures.snr_db, 1),
                         fixed_text(standing->figures.psnr_db, 1), speed_text(standing->speed),
                         exact ? fixed_text(standing->speed / exact->speed, 1) : ""});
    html += "</tr>\n";
  }
  return html + "</table></div>\n";
}

std::string conditions(const TargetStandings& standings, const Shape& shape) {
  const std::vector<Standing>& all = standings.of_all_methods();
  std::string text = to_string(shape.width) +
                     (shape.dims == 2 ? " × " + to_string(shape.height) : "") + " taps; " +
                     to_string(standings.count()) + " designs. ";
  if (all.front().record.fields.at("target").has("weight")) text += "SNR is weighted. ";
  if (all.front().timed) {
    text += "Speeds are timed";
    for (const char* key : {"cpu", "compiler"}) {
      const Json* value = all.front().record.fields.at("speed").find(key);
      if (value != nullptr && value->is_string()) text += "; " + html_text(value->string());
    }
  } else {
    text += "Speeds are the cost model's predictions";
  }
  return text + (std::ranges::all_of(all, &Standing::measured)
                     ? ". Quality is measured on the compiled code."
                     : ". Quality is the fit's, in double precision, where it was not measured.");
}

std::string verdict_box(const TargetStandings& standings, const search::Floors& floors) {
  const Verdict verdict = verdict_on(standings, floors);
  std::string html = "<section class=\"verdict\"><p>" + html_text(verdict.headline) + "</p><dl>\n";
  for (const auto& [label, text] : verdict.details) {
    html += "<dt>" + label + "</dt><dd>" + html_text(text) + "</dd>\n";
  }
  return html + "</dl></section>\n";
}

std::string target_section(const TargetStandings& standings, const search::Floors& floors,
                           const std::string& prefix, const std::string& file) {
  const auto target = load_target(standings.of_all_methods().front().record);
  std::string html = "<h1>" + target_name(standings) + "</h1>\n" + verdict_box(standings, floors) +
                     "<div class=\"row wide\">" +
                     frontier_plot(standings, floors.snr_db, prefix + "-frontier") + "<div>" +
                     frontier_table(standings, prefix) + "<p class=\"note\">" +
                     conditions(standings, target->shape) + "</p>\n";
  if (target->shape.dims == 2) {
    html += "<div class=\"row narrow\">" +
            figures_html({kernel_figure(*target)}, prefix + "-kernel") + "</div>";
  }
  html +=
      "</div></div>\n"
      "<p class=\"note\">Below, the target is grey, the design blue and their difference red. "
      "A multirate design is shown at the worst of up to four phases.</p>\n";
  const std::vector<const Standing*> frontier = standings.frontier();
  std::vector<std::string> sections(frontier.size());
  tbb::parallel_for(0, int(frontier.size()), [&](int i) {
    sections[i] =
        design_section(*frontier[i], *target, i + 1, prefix + "-" + to_string(i + 1), file);
  });
  for (const std::string& section : sections) html += section;
  return html;
}

}  // namespace

std::string report_page(const Scoreboard& standings, const search::Floors& floors,
                        const std::string& file) {
  const std::vector<TargetStandings>& targets = standings.targets();
  if (targets.empty()) throw Error("there are no designs to report on");
  std::string html =
      kHead + ("<title>" + target_name(targets.front())) + ": Fast Filters</title></head><body>\n";
  for (std::size_t i = 0; i < targets.size(); ++i) {
    html += target_section(targets[i], floors, "t" + to_string(i), file);
  }
  return html + "</body></html>\n";
}

}  // namespace ff
