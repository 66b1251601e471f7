# What a closing round does. With $list "aims" it prints the SNRs that both sides should sample at,
# and with "candidates" the designs to time next.
include "designs";
include "contests";

# The next timing may differ by this factor.
def noise: 1.1;

def lost: map(select(is_lost(noise))) | sort_by((.ours | speed) / (.baseline | speed));

def leading:
  [ useful, .
    | (best_settled.gain // 0) as $settled | meaningful | map(select(.gain >= $settled)) | sort_by(-.gain) ]
  | alternate | distinct(.level);

def answers($level; $count):
  ($level | before_rounding) as $fitted_level
  | map(select(is_ours and snr >= if .speed then $level else $fitted_level end))
  | ranked | .[:$count] | map(select(.speed == null));

# The untimed part of each baseline's frontier, as far as it may beat exact filtering.
def untimed_frontiers:
  (map(select(is_exact).cost) | min) as $exact
  | map(select(is_baseline and .cost < doubt * $exact)) | group_by(.method)
  | map(frontier | map(select(.speed == null)));

# Those of which the cost model cannot say that the search beats them.
def close_calls:
  (map(select(is_ours)) | frontier) as $ours
  | untimed_frontiers | flatten(1)
  | map(snr as $level | .lead = .cost / (first($ours[] | select(snr >= $level).cost) // infinite))
  | map(select(.lead < doubt)) | sort_by(.lead);

def with_answer($all): ., (snr as $level | $all | answers($level; 1)[]);

def candidates:
  . as $all | contests as $contests
  | [ ($contests | lost | map(.level as $level | $all | answers($level; 2 + $turn)[:2]) | alternate),
      [$contests | leading[:3][] | .untimed[], (.level as $level | $all | answers($level; 2)[])],
      [close_calls[:2][] | with_answer($all)] ]
  | alternate + [$all | untimed_frontiers | map(spread(3)) | alternate[] | with_answer($all)];

# New baseline designs unsettle a gain, so the best one is aimed at only once.
def aims: contests | lost[:2] + if $turn == 1 then leading[:1] else [] end;

read_designs | by_target | map(merged)
| if $list == "aims" then map(aims) | alternate | map(.level | before_rounding | rounded(2)) | distinct(.)[:4][]
  else map(candidates) | alternate | distinct(.id + .method)[:10][].line end
