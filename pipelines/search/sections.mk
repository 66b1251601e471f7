# Long 1D responses in parts. The rounds search each section beside the whole target, and the joins
# of their designs then compete with the rest.
sections = ff-sections --worthwhile $(floors) --max-latency $(MAX_LATENCY)

searched.jsonl: targets.jsonl
	$(sections) $< | cat $< - $(keep)

# The frontiers that the rounds keep can lag behind a round that was cut short.
section_designs.jsonl: FORCE
	echo joining > stage
	$(call all_fits,parts /dev/null) | ff-pareto $(keep)

joins.jsonl: section_designs.jsonl
	$(sections) --join targets.jsonl $< $(keep)

# A join is first rated as it stands, so that it competes even if time runs out before its refit.
rated_joins.jsonl: joins.jsonl
	$(call until,joining) ff-fit --iterations 0 $< > $@ $(or_skip)

refitted_joins.jsonl: rated_joins.jsonl
	$(decide) refits $< | { $(call until,joining) ff-fit $(or_skip); } > $@

joined.jsonl: rated_joins.jsonl refitted_joins.jsonl
	$(decide) wholes $^ $(keep)
