# For each target, how the search's timed frontier compares with the baselines'.
include "designs";

def speed: .speed.msamples_per_s;
def snr: .measured.snr_db;
def times: if . == null then "-" else "\(rounded(1))x" end;

def row:
  (map(select(is_exact) | speed) | max) as $exact
  | map(select(.method == "search")) as $ours
  | map(select(.method != "search" and (is_exact | not))) as $baselines
  | def fastest_reaching($level): map(select(snr >= $level) | speed) | max;
    ($baselines | map(select(speed > $exact))) as $rivals
  | [ .[0].target.name,
      ($rivals | length),
      ($rivals | map(select(snr as $level | speed > ($ours | fastest_reaching($level) // 0)))
       | length),
      # At a baseline design's quality, the fastest of any baseline that reaches it, or exact.
      ([ $baselines[] | snr as $level
         | ($ours | fastest_reaching($level) | values)
           / ([($baselines | fastest_reaching($level)), $exact] | max) ] | max | times),
      ($baselines | map(select(.method == "box3")) | max_by(snr)
       | if . then . as $box | ($ours | fastest_reaching($box | snr) // 0) / ($box | speed)
         else . end | times) ];

def padded($width): tostring | . + " " * ([$width - length, 1] | max);

["target", "baselines > exact", "not dominated", "best gain", "over box3"],
(read_designs | by_target[] | row)
| if type == "array" then
    [(.[0] | padded(34)), (.[1] | padded(19)), (.[2] | padded(15)), (.[3] | padded(11)), .[4]] | add
  else . end
