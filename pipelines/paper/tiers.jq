# Sets the timings of a target's designs beside their predicted costs. Of all that are $timed, $top
# are the cost model's top three tiers, and $fastest are each the fastest at some SNR.
def time: 1000 / .speed.msamples_per_s;
def rounded($decimals): pow(10; $decimals) as $scale | . * $scale | round / $scale;

def correlation:
  def centred: (add / length) as $mean | map(. - $mean);
  def dot($u; $v): [$u, $v] | transpose | map(.[0] * .[1]) | add;
  (map(.cost | log) | centred) as $x | (map(time | log) | centred) as $y
  | dot($x; $y) / (dot($x; $x) * dot($y; $y) | sqrt);

# ff-find, too, takes speeds within 5% for equal.
def tie: 0.05;

[ $fastest[] | .quality.snr_db as $level
  | .loss = ($top | map(select(.quality.snr_db >= $level) | time) | min) / time - 1
  | select(.loss > 0) ] as $missed
| "\($timed[0].target.name): \($timed | length) designs, \($top | length) in the top three tiers",
  "Correlation of log cost with log time: \($timed | correlation | rounded(3))",
  "Of the \($fastest | length) that are the fastest at their SNR, "
    + "\(($fastest | length) - ($missed | length)) are in the top three tiers.",
  ($missed[]
   | "  \(.quality.snr_db | rounded(1)) dB: the top three take \(100 * .loss | rounded(1))% longer"
     + " than \(.structure) (\(.cost | rounded(4)) ns predicted, \(time | rounded(4)) taken)"),
  "",
  (select($missed | any(.loss > tie))
   | "check-tiers: the top three tiers are over \(100 * tie)% slower than the fastest design\n"
   | halt_error(1))
