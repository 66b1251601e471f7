# One line of figures for each target, from its fitted and timed designs.
include "designs";
include "contests";

def brief: values | {method, structure, snr_db: snr, msamples_per_s: speed};
def best:
  (best_settled | values | {gain, snr_db: .level, ours: (.ours | brief), rival: (.rival | brief)}) // null;
def count_by_method: group_by(.method) | map({(.[0].method): length}) | add;

read_designs | by_target[]
| (map(select(.speed == null)) | count_by_method) as $fitted
| merged | contests as $contests
| { target: .[0].target, $fitted,
    timed: (map(select(.speed)) | count_by_method),
    faster_than_exact: ($contests | map(select((.baseline | speed) > (.exact | speed))) | length),
    not_dominated: [$contests[] | select(is_lost(1))
                    | (.baseline | brief) + {ours: ((.ours | brief) // null)}],
    best: ($contests | best), best_useful: ($contests | useful | best),
    # Against the fastest triple box, at the SNR of the best.
    over_box3: (($contests | meaningful | map(select(.baseline.method == "box3")) | select(length > 0)
                 | (max_by(.level).ours | speed) / (map(.baseline | speed) | max)) // null) }
| tojson
