# With COMPARE: the baselines, and the closing rounds that settle the comparison with them.
.PHONY: closing
MOST_CLOSING_ROUNDS ?= 20

# The cheapest first: if time runs out, those that can beat exact filtering are fitted.
baselines/normalized.jsonl: targets.jsonl
	mkdir -p $(@D)
	for method in box3 yvv svd frm; do \
	  { $(enum) --method $$method < $< 2> /dev/null $(or_skip); } | ff-normalize | ff-cost \
	    | $(call pick,sort_by(.cost)[]); \
	done $(keep)

baselines/fitted.jsonl: baselines/normalized.jsonl
	echo baselines > stage
	$(fit)

ifdef ROUND
# Convolution pyramids get as many samples as the search, its sections included.
$(round)/pyramids/normalized.jsonl: | $(round)/normalized.jsonl
	mkdir -p $(@D)
	cat targets.jsonl $(earlier:=/pyramids/fitted.jsonl) \
	  | $(enum) --method pyramid $(seed) --count $$(($$(wc -l < $|) / $$(wc -l < targets.jsonl))) \
	  | ff-normalize --seen <(cat /dev/null $(earlier:=/pyramids/normalized.jsonl)) $(keep)

$(round)/pyramids/fitted.jsonl: $(round)/pyramids/normalized.jsonl
	$(fit)

# They go first, so that a round that is cut short never favours the search. Only the first round
# fits both at once, since even a small budget must give an answer.
$(round)/$(if $(filter 1,$(ROUND)),scores.json,fitted.jsonl): | $(round)/pyramids/fitted.jsonl
endif

# --- Closing rounds follow the timings: to each baseline design that the search has not beaten, and
# to where its gain is highest. Their fits are kept for a later run, but not their timings.

closing_fits = fitted.jsonl $(wildcard closing-*/fitted.jsonl)
closing_list = $(jq) --argjson turn $(TURN) --arg list $(1) -f rules/closing.jq closing_timed.jsonl
time_briefly = ff-bench --seconds 0.03 >> closing_timed.jsonl

closing:
	echo closing > stage
	: > closing_timed.jsonl
	$(call pick,distinct(.id + .method)[]) fallback.jsonl checked.jsonl | $(time_briefly)
	+last=$$(find . -maxdepth 1 -name 'closing-*' | wc -l); \
	for ((turn = 1; turn <= $(MOST_CLOSING_ROUNDS); turn++)); do \
	  $(again) TURN=$$turn CLOSING=$$((last + turn)) closing-$$((last + turn))/checked.jsonl; \
	  [[ -s closing-$$((last + turn))/checked.jsonl ]] || break; \
	done

ifdef CLOSING
closing := closing-$(CLOSING)

# The search may now vary the baselines' designs too.
$(closing)/normalized.jsonl:
	mkdir -p $(@D)
	cat $(closing_fits) > $(@D)/known.jsonl
	$(call closing_list,aims) $(@D)/known.jsonl | sed 's/.*/& pyramid\n& search/' \
	  | parallel --plain --will-cite --keep-order --colsep ' ' $(enum) --count $$(($(ROUND_SIZE) / 4 + 1)) \
	      --seed $$(($(SEED) * 10000 + 5000 + $(CLOSING))) --sampling $(SAMPLING) \
	      --min-snr={1} --method {2} $(@D)/known.jsonl \
	  | ff-normalize $(keep)

$(closing)/fitted.jsonl: $(closing)/normalized.jsonl
	$(fit)

$(closing)/checked.jsonl: $(closing)/fitted.jsonl
	$(call closing_list,candidates) $(@D)/known.jsonl $< | { ff-eval $(or_skip); } \
	  | tee -a closing_checked.jsonl > $@
	rm $(@D)/known.jsonl
	cat $@ | $(time_briefly)
endif

comparison.jsonl: timed.jsonl
	$(jq) -f rules/comparison.jq $< $(closing_fits) $(keep)
	$(call publish,$@,$@)

deliver: comparison.jsonl
