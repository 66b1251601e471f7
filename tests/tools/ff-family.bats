#!/usr/bin/env bats

load strict
load refused

setup() {
  cd "$BATS_TEST_TMPDIR" || return
  kept=$BATS_TEST_DIRNAME/../../data/families
}

@test "a family covers its values, and meets both floors" {
  ff-family gaussian --dims 2 --from 1 --to 6 --min-snr 45 --max-l1-error 0.002 >family.json
  jq -e '.ranges | first.from == 1 and last.to == 6 and (.[1:] | map(.from)) == (.[:-1] | map(.to))
    and all(.quality | .snr_db >= 45 and .l1_error <= 0.002)' family.json
}

@test "where the cheapest resampler fails over a range, another one takes it, and not a wide FIR" {
  for model in "$kept"/../cost-*.json; do
    FF_COST_MODEL=$model ff-family lowpass --from 0.08 --to 0.3 --min-snr 50 |
      jq -e '.ranges | map(select(.from < 0.12)) | length > 0 and all(.tree.op == "resample")'
  done
}

@test "the kept low-pass passes a tone below its cutoff and stops one above, from C" {
  ff-lower --out . --name lowpass "$kept/lowpass.json" >/dev/null
  cat >main.c <<'END'
#include <math.h>
#include "lowpass.h"
static float peak(lowpass_state* state, double frequency) {
  float samples[4000], most = 0;
  for (int i = 0; i < 4000; ++i) samples[i] = cos(6.283185307179586 * frequency * i);
  lowpass_process(state, samples, samples, 4000);
  for (int i = 2000; i < 4000; ++i) most = fmaxf(most, fabsf(samples[i]));
  return most;
}
int main(void) {
  lowpass_state* state = lowpass_create(0.45f);
  for (float cutoff = 0.01f; cutoff < 0.33f; cutoff *= 1.1f) {
    if (lowpass_set(state, cutoff) || fabs(peak(state, 0.5 * cutoff) - 1) > 0.01) return 1;
    if (peak(state, 1.5 * cutoff) > 0.005) return 2;
  }
  lowpass_destroy(state);
  return 0;
}
END
  g++ -O1 -Wall -Wextra -Werror -c lowpass.cpp
  cc main.c lowpass.o -lm -o main
  ./main
}

@test "a bad request or design gets one line" {
  refused 2 "below --to" ff-family gaussian --from 3 --to 2
  refused 2 "0.5" ff-family lowpass --from 0.1 --to 0.6
  refused 2 "1 or 2" ff-family lowpass --from 0.1 --to 0.2 --dims 3
  refused 1 "no structure" ff-family gaussian --from 0.5 --to 0.6 --min-snr 400
  for change in '.ranges = []/ranges' 'del(.ranges[1])/does not start' '.ranges[0].tree.offset = 3/centred' \
    'del(.ranges[0].series[0])/needs a series' '.ranges[0].series[1] = []/same length' \
    '.ranges[0].series[1][0] = 2/sum to 1'; do
    jq "${change%/*}" "$kept/gaussian.json" >bad.json
    refused 1 "${change#*/}" ff-lower --out code bad.json
  done
}
