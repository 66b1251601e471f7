# How far the search has come on each target: a score that falls as it improves. It is the mean,
# over the floors of interest, of the log cost of the cheapest design that meets them.
include "designs";

def score($floors; $exact_cost):
  map(select(.cost < $exact_cost and (is_exact | not)))
  | (map(select(acceptable($floors)).cost) | min) as $cost
  | if $cost then $cost | log
    # Nothing meets them yet, but coming a dB closer counts as a gain of 1%.
    else ($exact_cost | log) - 0.01 * ([map(margin($floors))[], -300] | [max, 0] | min) end;

read_designs | by_target
| map(
    (map(select(is_exact).cost) | min // 1e9) as $exact_cost
    | [ score($floors; $exact_cost),
        if $compare then [score({snr_db: range(10; 130; 10)}; $exact_cost)] | add / length
        else empty end ])
| flatten
