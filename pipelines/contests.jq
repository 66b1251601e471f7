# The search against the baselines. These take one target's designs, timed or only fitted.
include "designs";

def speed: .speed.msamples_per_s // 0;
def snr: figures.snr_db;
def is_ours: .method == "search";
def reaching($level): map(select(snr >= $level));

# Each design once, with its timing if it has one.
def merged: group_by(.id + .method) | map(max_by(speed, snr));

# By this factor the cost model may be wrong about a baseline.
def doubt: 1.3;

# One contest at the SNR of each timed baseline design: the fastest of the search's designs that
# reach it, against the fastest of all others. While a baseline's cheapest design of that SNR might
# win and is .untimed, the .gain may be too high.
def contests:
  map(select(.speed)) as $timed
  | ($timed | map(select(is_exact)) | max_by(speed)) as $exact
  | (map(select(is_baseline)) | group_by(.method) | map(sort_by(.cost, -speed))) as $methods
  | [ $timed[] | select(is_baseline) | snr as $level
      | { baseline: ., $level, $exact,
          ours: ($timed | reaching($level) | map(select(is_ours)) | max_by(speed)),
          rival: ($timed | reaching($level) | map(select(is_ours | not)) + [$exact] | max_by(speed)) }
      | (.rival | doubt * ([.cost, 1000 / speed] | max)) as $dearest
      | .untimed = [$methods[] | first(.[] | select(snr >= $level))
                    | select(.speed == null and .cost < $dearest)]
      | .gain = (.ours | speed) / (.rival | speed) ];

# Whether a contest's baseline beats exact filtering and all that the search has, if it is given
# this head start.
def is_lost($start):
  ($start * (.baseline | speed)) as $speed | $speed > (.exact | speed) and $speed > (.ours | speed);

# Below 3 dB a design has little to do with its target, so a gain there means nothing.
def meaningful: map(select(.level > 3 and .gain > 0));

# With an error of 1% of the energy at most.
def useful: map(select(.level >= 20));

def best_settled: meaningful | map(select(.untimed == [])) | max_by(.gain, .level);
