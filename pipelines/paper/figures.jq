# The table that `make paper` ends with, from the lines of comparison.jsonl.
def rounded($decimals): pow(10; $decimals) as $scale | . * $scale | round / $scale;
def times: if . == null then "-" else "\(rounded(1))x" end;
def design: "\(.snr_db | rounded(1)) dB at \(.msamples_per_s | round) million samples a second";
def gain: if . then "\(.gain | times) \(.rival.method), \(.snr_db | round) dB" else "-" end;
def label_of: .target | .name + if .channel then " channel \(.channel)" else "" end;

def row:
  [ label_of,
    (.fitted, .timed | [.search, .pyramid, .frm, .box3 + .yvv + .svd] | map(. // 0) | join("/")),
    .faster_than_exact, (.not_dominated | length), (.best, .best_useful | gain), (.over_box3 | times) ];

def table:
  map(map(tostring)) | (transpose | map(map(length) | max + 2)) as $widths
  | .[] | [to_entries[] | .value + " " * ($widths[.key] - (.value | length))] | add | sub(" +$"; "");

def best_gain($dims; $paper):
  def top(contest): max_by(contest.gain) | if contest then "\(contest.gain | times) on \(label_of)" else "none" end;
  map(select(.target.shape | length == $dims)) | select(length > 0)
  | "Best gain in \($dims)D: \(top(.best)); from 20 dB, \(top(.best_useful)). The paper's is \($paper)x.";

[inputs | fromjson]
| ([["target", "fitted", "timed", "> exact", "not dominated", "best gain", "from 20 dB", "over box3"]]
   + map(row) | table),
  "",
  "Designs are counted as search/pyramid/frm/other baselines.",
  best_gain(1; 4.9), best_gain(2; 8),
  (map(select(.target | .family == "gaussian" and (.shape | length) == 2).over_box3 | values)
   | select(length > 0) | "Over triple box on 2D Gaussians: \(min | times) to \(max | times)."),
  (.[] | label_of as $target | .not_dominated[]
   | "Not dominated on \($target): \(.method) \(.structure), \(design); the search has "
     + (.ours | if . then design else "nothing as good" end) + ".")
| gsub("[[:cntrl:]]"; " ")
