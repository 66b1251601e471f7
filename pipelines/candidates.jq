# The fitted designs that are worth compiling, most urgent first: time may run out at any point.
include "designs";

def contenders:
  map(select(acceptable($floors))) | ranked
  | .[:10] + (.[0].rank as $least | .[10:25] | map(select(.rank < 1.4 * $least)));

# Each baseline's own frontier, or its cheapest design if all are slow. After every design comes
# the search's cheapest answer to it.
def baselines_and_answers($dearest):
  (map(select(.method == "search")) | frontier) as $ours
  | map(select(is_baseline)) | group_by(.method)
  | map(frontier | .[:1] + (.[1:] | map(select(.cost < $dearest))) | spread(12)) | alternate
  | map((figures.snr_db | before_rounding) as $level | ., first($ours[] | select(figures.snr_db >= $level)));

def of_one_target:
  (map(select(is_exact)) | sort_by(.cost)) as $exact
  | (($exact[0].cost // infinite) * 1.5) as $dearest
  | map(select((is_exact | not) and .cost < $dearest)) as $approximate
  | ($approximate | contenders) as $contenders
  # Float32 ends at about 140 dB, and below 3 dB a design has little to do with its target.
  | ($approximate | map(select(.method == "search" and (figures.snr_db | . > 3 and . < 160)))
     | spread(if $compare then 30 else 8 end)) as $frontier
  # Rounding can take a design below the floor that its fit just met.
  | ($approximate | map(select(margin($floors) >= 1)) | contenders | .[:1]) as $safe
  | ($exact | distinct(.method) | map(select(.cost < $dearest))) as $rivals
  | $contenders[:2] + $rivals + $safe
    + if $compare then
        baselines_and_answers($dearest) + ([$contenders[2:], $exact, $frontier] | alternate)
      else $contenders[2:10] + $exact[1:] + ([$contenders[10:], $frontier] | alternate) end;

read_designs | by_target | map(of_one_target) | alternate | distinct(.id + .method)[].line
