# The search. ff-find copies this folder to rules/ in a work folder, puts targets.jsonl beside it,
# and makes `search` and then `deliver` there. So every name below is fixed, and no user's text ever
# reaches make or a shell. ff-pipelines(7) describes the files, and ff-decide(1) the decisions.
include rules/settings.mk
.PHONY: search explore rounds deliver FORCE

# Both at once, so that a slow compiler does not hold up the rounds or their candidates.
search: fallback.jsonl explore
	+$(if $(COMPARE),$(call until,closing) $(again) closing $(or_warn))

%/fitted.jsonl: %/normalized.jsonl
	bash rules/fit.sh $< $@

# --- Exact filtering: the rival, and the answer if nothing beats it.

exact.jsonl: targets.jsonl
	$(call each_method,direct fft separable) | $(decide) exact | ff-fit | ff-cost $(keep)

# Checked whatever the budget, so that there is always an answer.
fallback.jsonl: exact.jsonl
	$(decide) cheapest $< | ff-eval $(keep)

# --- Rounds. What each one does depends on the earlier ones and never on the clock, so a larger
# budget fits all that a smaller one does.

explore: exact.jsonl
	rm -f closing_checked.jsonl
	+$(if $(COMPARE),$(call until,baselines) $(again) baselines/fitted.jsonl $(or_warn))
	+$(call until,rounds) $(again) rounds $(if $(COMPARE),,survey) $(or_warn)
	+$(again) checked.jsonl

rounds: searched.jsonl
	+while :; do round=$$($(decide) next-round round-*/scores.json); [[ $$round ]] || break; \
	  echo "round $$round" > stage; $(again) ROUND=$$round round-$$round/scores.json; done

ifdef ROUND
round := round-$(ROUND)
earlier := $(addprefix round-,$(shell seq $$(($(ROUND) - 1))))
like := $(addprefix --like=,$(wildcard like.jsonl))

$(round)/sampled.jsonl: | searched.jsonl
	mkdir -p $(@D)
	$(decide) parents /dev/null $(earlier:=/fitted.jsonl) > parents.jsonl
	$(decide) round --round $(ROUND) | $(draw) $(like) $(if $(earlier),targets.jsonl,$|) parents.jsonl $(keep)

$(round)/normalized.jsonl: $(round)/sampled.jsonl
	ff-normalize --seen <(cat /dev/null $(earlier:=/normalized.jsonl)) $< $(keep)

$(round)/frontier.jsonl: $(round)/fitted.jsonl
	ff-pareto --tiers 5 $< $(addsuffix /frontier.jsonl,$(lastword $(earlier))) $(keep)

$(round)/scores.json: $(round)/frontier.jsonl
	$(decide) scores exact.jsonl $< $(keep)
endif

# --- The answer, from whatever has been fitted by now.

fitted.jsonl: exact.jsonl joined.jsonl FORCE
	echo choosing > stage
	$(call all_fits,wholes exact.jsonl joined.jsonl) | ff-cost $(keep)

candidates.jsonl: fitted.jsonl
	$(decide) candidates $(wildcard chosen.jsonl) $< $(keep)

# If a design crashes ff-eval, each gets a process of its own.
checked.jsonl: candidates.jsonl
	echo compiling > stage
	$(call until,compiling) ff-eval $< > $@ $(or_skip) \
	  || $(call until,compiling) $(in_parallel) --pipe -N 1 ff-eval < $< > $@ $(or_warn)

measured.jsonl: fallback.jsonl checked.jsonl FORCE
	$(decide) compiled fallback.jsonl checked.jsonl $(wildcard closing_checked.jsonl) candidates.jsonl $(keep)

timed.jsonl: measured.jsonl
	echo timing > stage
	$(decide) timing $< | xargs ff-bench $< $(keep)

chosen.jsonl: timed.jsonl
	$(decide) answers $< $(keep)

# Empty, with nothing written, unless every target has a design that meets its floors.
lowered.jsonl: chosen.jsonl
	$(decide) names --name $(NAME) $< | while read -r name design; do \
	  env -C $(OUT) ff-lower --out . --name $$name <<< "$$design"; done $(keep)

frontier.jsonl: lowered.jsonl
	ff-pareto --by speed --per-method timed.jsonl | $(decide) listing $< - $(keep)

summary.txt: frontier.jsonl
	[[ ! -s lowered.jsonl ]] || { $(call publish,lowered.jsonl,$(NAME).json); }
	$(call publish,frontier.jsonl,frontier.jsonl)
	ff-report --summary $(floors) $< $(keep)

# The code does not need the report, so ff-find only says why there is none.
deliver: summary.txt
	echo reporting > stage
	rm -f report.html $(OUT)/report.html
	+-$(call until,report) $(again) report.html

report.html:
	ff-report $(floors) --also timed.jsonl frontier.jsonl $(keep)
	$(call publish,$@,$@)

include rules/sections.mk rules/survey.mk $(if $(COMPARE),rules/compare.mk)
