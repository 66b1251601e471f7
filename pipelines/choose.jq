# Of the timed designs of each target, the fastest that meets the floors, if there is one.
include "designs";

read_designs | by_target[]
| map(select(acceptable($floors)))
| (map(.speed.msamples_per_s) | max) as $top
# Timing cannot tell 5%, so short calls decide among those; an exact filter wins any such tie.
| map(select(.speed.msamples_per_s >= 0.95 * $top))
| max_by(is_exact, (.speed | .msamples_per_s_64 // .msamples_per_s))
| values.line
