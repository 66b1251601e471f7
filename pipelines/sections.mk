# Long 1D responses in parts. The rounds search each section beside the whole target, and the joins
# of their designs then compete with the rest.
searched := searched.jsonl
more_fitted += joined.jsonl

# Below this many taps, a second part costs more than it could save.
shortest_to_cut := 256
long_targets = jq -c 'select(.target.shape | length == 1 and .[0] >= $(shortest_to_cut))' targets.jsonl
# One section that is most of its response would only repeat the search of the whole.
worth_searching = jq -sc 'select(length > 1 or any(2 * .target.shape[0] < .target.section.of))[]'
join_end = $(call arithmetic,$(now) + 1000 + $(compile_time) / 10)

searched.jsonl: targets.jsonl
	{ cat $<; \
	  $(long_targets) | while read -r target; do ff-sections $(aim) <<< "$$target" | $(worth_searching); done; \
	} $(keep)

# The frontiers that the rounds keep can lag behind a round that was cut short.
section_designs.jsonl: FORCE
	echo joining > stage
	$(call all_fits) | awk '$(of_section)' | { ff-pareto $(or_skip); } $(keep)

joins.jsonl: section_designs.jsonl
	$(long_targets) | cat - $< | ff-sections --join $(aim) --max-latency $(MAX_LATENCY) $(keep)

# A join is first rated as it stands, so that it competes even if time runs out before its refit.
rated_joins.jsonl: joins.jsonl
	$(until) $(join_end) ff-fit --iterations 0 < $< > $@ $(or_skip)

joined.jsonl: rated_joins.jsonl
	{ $(call pick,.[]) $<; \
	  $(call pick,.[] | select(.structure | startswith("sum"))) $< \
	    | $(until) $(join_end) ff-fit $(or_skip); } $(keep)
