# The designs that a report sets beside the answer: some for other floors, and the baselines'.
.PHONY: survey
survey: survey-2/fitted.jsonl baselines/fitted.jsonl

survey-1/normalized.jsonl: | exact.jsonl
	mkdir -p $(@D)
	$(decide) survey $| | $(draw) targets.jsonl | ff-normalize $(keep)

# A second try, for the floors that the first one missed.
survey-2/normalized.jsonl: survey-1/fitted.jsonl
	mkdir -p $(@D)
	$(decide) survey $< | $(draw) targets.jsonl $< | ff-normalize $(keep)

baselines/normalized.jsonl: | exact.jsonl
	mkdir -p $(@D)
	$(call each_method,box3 yvv svd frm) | ff-normalize | $(decide) baselines $| - $(keep)
