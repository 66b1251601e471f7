# A gnuplot script for the timed frontier of each method.
def curves:
  [["search", "Fast Filters", "#14508c", 7], ["pyramid", "convolution pyramids", "#00875f", 9],
   ["frm", "frequency response masking", "#d97700", 5], ["box3", "triple box", "#b3261e", 11],
   ["fft", "exact, by FFT", "#222222", 12]];

. as $designs
| [curves[] | . as [$method] | . + [[$designs[] | select(.method == $method)]] | select(.[4] != [])]
| "set terminal svg size 720,340 font 'sans-serif,13' background 'white'",
  "set title 'An 801-tap Gaussian, on one core'; set xlabel 'SNR, dB'",
  "set ylabel 'billion samples a second'; set yrange [0:*]; set key left center",
  "set border 3; set tics nomirror; set grid linetype 1 linecolor rgb '#e4e4e4'",
  "plot " + (map("'-' with linespoints linewidth 1.5 pointsize 0.6 pointtype \(.[3])"
                 + " linecolor rgb '\(.[2])' title '\(.[1])'") | join(", ")),
  (.[][4] | (sort_by(.measured.snr_db)[] | "\(.measured.snr_db) \(.speed.msamples_per_s / 1000)"), "e")
