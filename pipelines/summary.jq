# What ff-find prints. The input is the timed designs, and $chosen is the lowered ones.
include "designs";

def decibels:
  (.measured | "SNR \(.snr_db | rounded(1)) dB, PSNR \(.psnr_db | rounded(1)) dB")
  + if .target.weight then ", weighted SNR \(figures.snr_db | rounded(1)) dB" else "" end;
def hertz: if . < 1000 then round else "\(. / 1000 | rounded(1))k" end;
def rate: if . < 100 then rounded(1) else round end;

def success($exact):
  "\(.code.name): \(.target.name)",
  "  design   \(.structure)",
  "  quality  \(decibels)",
  (select(.target.sample_rate and (is_exact | not)) | .quality.bands | values
   | "  octaves  \(map("\(.high | hertz):\(.snr_db | round)") | join(" ")) (up to Hz:SNR)"),
  (.speed | "  speed    \(.msamples_per_s | rate) million samples a second"
    + if .msamples_per_s_64 then ", \(.msamples_per_s_64 | rate) in calls of 64"
      else ", \(.msamples_per_s / .copy_msamples_per_s | rounded(2)) of a copy's" end),
  if is_exact then
    "  gain     none: no approximation found beats exact filtering, so this is the exact filter"
  else
    "  gain     \(.speed.msamples_per_s / $exact.speed.msamples_per_s | rounded(1)) times the"
    + " fastest exact method (\($exact.method), \($exact.speed.msamples_per_s | rate))"
  end;

def failure:
  max_by(margin($floors))
  | (floors($floors) | map_values(select(. > -300))
     | [(.snr_db | values | "SNR \(.) dB"), (.psnr_db | values | "PSNR \(.) dB")])
    as $wanted
  | "\(.target.name): the floor of \($wanted | join(" and ")) cannot be met;"
    + " the best reached is \(decibels)";

read_designs | by_target[]
| if $chosen == [] then select(any(acceptable($floors)) | not) | failure
  else
    (map(select(is_exact)) | max_by(.speed.msamples_per_s)) as $exact
    | $chosen[] | select(.target == $exact.target) | success($exact)
  end
| gsub("[[:cntrl:]]"; " ")
