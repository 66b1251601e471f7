# Sets one target's timed designs beside their predicted cost.
include "designs";

def time: 1000 / .speed.msamples_per_s;

# Peels off one frontier after another.
def with_tiers($tier):
  select(length > 0) | frontier as $top
  | ($top[] | .tier = $tier), (. - $top | with_tiers($tier + 1));

def correlation:
  def centred: (add / length) as $mean | map(. - $mean);
  def dot($u; $v): [$u, $v] | transpose | map(.[0] * .[1]) | add;
  (map(.cost | log) | centred) as $x | (map(time | log) | centred) as $y
  | dot($x; $y) / (dot($x; $x) * dot($y; $y) | sqrt);

[read_designs | with_tiers(1)]
| map(select(.tier <= 3)) as $top
# Each of these is the fastest design of some quality.
| [ map(.predicted = .cost | .cost = time) | frontier[] | figures.snr_db as $level
    | .loss = ($top | map(select(figures.snr_db >= $level) | time) | min) / time - 1 ] as $fastest
| "\(.[0].target.name): \(length) designs in \(map(.tier) | max) tiers, \($top | length) in the top three",
  "Correlation of log cost with log time: \(correlation | rounded(3))",
  "Of the \($fastest | length) that are the fastest at their SNR, "
    + "\($fastest | map(select(.tier <= 3)) | length) are in the top three tiers.",
  ($fastest[] | select(.tier > 3)
   | "  tier \(.tier), \(figures.snr_db | rounded(1)) dB: the top three take \(100 * .loss | rounded(1))% longer"
     + " than \(.structure) (\(.predicted | rounded(4)) ns predicted, \(time | rounded(4)) taken)"),
  ""
