# What the other jq programs here share. $floors has snr_db and psnr_db, or one of them.

def is_exact: .method | IN("direct", "fft", "separable");

# One that is right to float32's precision, such as the SVD of a separable kernel, is an exact
# filter again.
def is_baseline: .method != "search" and (is_exact | not) and (.quality.snr_db // 0) < 140;

# With a weight, SNR is the weighted one, less what the compiled code has lost.
def figures:
  (.measured // .quality) as $figures
  | if .quality.weighted_snr_db == null then $figures
    else $figures + {snr_db: (.quality | .weighted_snr_db - ([.snr_db - $figures.snr_db, 0] | max))} end;

# The SNR that a fit needs for its compiled code to reach this one: float32 adds noise at 133 dB.
def before_rounding: . + 0.1 - 10 * ([1 - pow(10; (. - 133) / 10), 0.25] | max | log10);

# A target record may bring floors of its own.
def floors($floors): .floors // $floors;

# By how many dB the design clears its floors; negative if it misses one.
def margin($floors):
  figures as $figures | [floors($floors) | to_entries[] | $figures[.key] - .value] | min;

# A flat picture must keep its brightness, to half a step of an 8-bit pixel.
def keeps_flat: (.target.shape | length) == 1 or figures.flat_error <= 1 / 512;

def acceptable($floors): margin($floors) >= 0 and keeps_flat;

# Reads raw lines. Each design keeps its text as .line, and drops its tree to save memory.
def read_designs: [inputs | . as $line | fromjson? | del(.tree) | .line = $line];

# One array for each target, in the order in which they first come.
def by_target:
  to_entries | group_by(.value.target) | sort_by(.[0].key) | map(map(.value));

# The first of each kind, in their order.
def distinct(kind): to_entries | unique_by(.value | kind) | sort_by(.key) | map(.value);

# Cheapest first.
def within_cost($factor):
  sort_by(.cost) | .[0].cost as $least | .[] | select(.cost <= $factor * $least);

# The undominated designs, cheapest first.
def frontier:
  sort_by(.cost, -figures.snr_db)
  | reduce .[] as $design ([];
      if length == 0 or ($design | figures.snr_db) > (last | figures.snr_db)
      then . + [$design] else . end);

# Up to $count points of a frontier, ordered so that any first few span it.
def spread($count):
  frontier | . as $points
  | (map(figures.snr_db) | [min, max]) as [$low, $high]
  | [ if length == 0 then empty else range(4 * $count) end
      | ($low + ($high - $low) * (1 - fmod(. * 0.618034; 1))) as $level
      | $points | min_by(figures.snr_db - $level | fabs) ]
  | distinct(.id) | .[:$count];

# The structure without its widths and offsets.
def skeleton: .structure | gsub("@-?[0-9]+"; "") | gsub("(?<op>fir|tiir|exact)[0-9]+"; .op);

# The cheapest first, with a .rank. The cost model is good to about 10%, and errs alike on designs
# with one skeleton, so each further one of those counts as dearer.
def ranked:
  sort_by(.cost, -figures.snr_db) | .[:200]
  | [group_by(skeleton)[] | to_entries[] | .value + {rank: (.value.cost * (1 + 0.07 * .key))}]
  | sort_by(.rank);

def alternate: transpose | flatten(1) | map(values);

def rounded($decimals): pow(10; $decimals) as $scale | . * $scale | round / $scale;
