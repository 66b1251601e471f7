# The fitted designs that are worth compiling, most urgent first: time may run out at any point.
include "designs";

# The structure without its widths and offsets.
def skeleton: .structure | gsub("@-?[0-9]+"; "") | gsub("(?<op>fir|tiir|exact)[0-9]+"; .op);

# The cheapest that meet the floors. The cost model is good to about 10%, and errs alike on designs
# with one skeleton, so each further one of those counts as dearer.
def contenders:
  map(select(acceptable($floors))) | sort_by(.cost, -margin($floors)) | .[:200]
  | [group_by(skeleton)[] | to_entries[] | .value + {rank: (.value.cost * (1 + 0.07 * .key))}]
  | sort_by(.rank)
  | .[:10] + (.[0].rank as $least | .[10:25] | map(select(.rank < 1.4 * $least)));

# Up to $count points of a frontier, ordered so that any first few span it.
def spread($count):
  frontier | . as $points
  | (map(figures.snr_db) | [min, max]) as [$low, $high]
  | [ if length == 0 then empty else range(4 * $count) end
      | ($low + ($high - $low) * (1 - fmod(. * 0.618034; 1))) as $level
      | $points | min_by(figures.snr_db - $level | fabs) ]
  | distinct(.id) | .[:$count];

def alternate: transpose | flatten(1) | map(values);

def of_one_target:
  (map(select(is_exact)) | sort_by(.cost)) as $exact
  | (($exact[0].cost // infinite) * 1.5) as $dearest
  | map(select((is_exact | not) and .cost < $dearest)) as $approximate
  | ($approximate | contenders) as $contenders
  # Float32 ends at about 140 dB, and below 3 dB a design has little to do with its target.
  | ($approximate | map(select(figures.snr_db | . > 3 and . < 160)) | group_by(.method)
     | map(if $compare | not then spread(8) elif .[0].method == "search" then spread(30)
           else spread(12) end)
     | alternate) as $frontiers
  # In a comparison, each baseline design is followed by the search's cheapest answer to it.
  | ($approximate | map(select(.method == "search")) | frontier) as $ours
  | [ $frontiers[] | ., (select(.method != "search") | figures.snr_db as $level
                         | first($ours[] | select(figures.snr_db >= $level))) ] as $frontiers
  # Rounding can take a design below the floor that its fit just met.
  | ($approximate | map(select(margin($floors) >= 1)) | contenders | .[:1]) as $safe
  | ($exact | distinct(.method) | map(select(.cost < $dearest))) as $rivals
  | $contenders[:2] + $rivals + $safe + $contenders[2:10] + $exact[1:]
    + ([$contenders[10:], $frontiers] | alternate);

read_designs | by_target | map(of_one_target) | alternate | distinct(.id + .method)[].line
