# With COMPARE: convolution pyramids, and the closing rounds that settle the comparison.
.PHONY: closing
MOST_CLOSING_ROUNDS ?= 20

ifdef ROUND
$(round)/pyramids/sampled.jsonl: | $(round)/normalized.jsonl
	mkdir -p $(@D)
	$(decide) pyramids --round $(ROUND) $| | $(draw) targets.jsonl $(earlier:=/pyramids/fitted.jsonl) $(keep)

$(round)/pyramids/normalized.jsonl: $(round)/pyramids/sampled.jsonl
	ff-normalize --seen <(cat /dev/null $(earlier:=/pyramids/normalized.jsonl)) $< $(keep)

# They go first, so that a round that is cut short never favours the search. Only the first round
# fits both at once, since even a small budget must give an answer.
$(round)/$(if $(filter 1,$(ROUND)),scores.json,fitted.jsonl): | $(round)/pyramids/fitted.jsonl
endif

# --- Closing rounds follow the timings: to each baseline design that the search has not beaten, and
# to where its gain is highest. Their fits are kept for a later run, but not their timings.

closing_fits = fitted.jsonl closing-*/fitted.jsonl
time_briefly = ff-bench --seconds 0.03

closing:
	echo closing > stage
	$(decide) compiled fallback.jsonl checked.jsonl | $(time_briefly) > closing_timed.jsonl
	+for turn in $$(seq $(MOST_CLOSING_ROUNDS)); do past=(closing-*/); next=$$(($${#past[@]} + 1)); \
	  $(again) TURN=$$turn CLOSING=$$next closing-$$next/checked.jsonl; \
	  [[ -s closing-$$next/checked.jsonl ]] || break; done

ifdef CLOSING
closing := closing-$(CLOSING)
decide_closing = $(decide) --round $(CLOSING) --turn $(TURN) $(1) closing_timed.jsonl $(closing_fits)

# The search may now vary the baselines' designs too.
$(closing)/normalized.jsonl:
	mkdir -p $(@D)
	$(call decide_closing,closing-round) \
	  | $(in_parallel) --keep-order --colsep ' ' $(enum) $(closing_fits) | ff-normalize $(keep)

$(closing)/checked.jsonl: $(closing)/fitted.jsonl
	$(call decide_closing,closing-candidates) | { ff-eval $(or_skip); } | tee -a closing_checked.jsonl > $@
	$(time_briefly) $@ >> closing_timed.jsonl
endif

comparison.jsonl: timed.jsonl
	$(decide) comparison $< $(closing_fits) $(keep)
	$(call publish,$@,$@)

deliver: comparison.jsonl
