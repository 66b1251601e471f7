# The search. ff-find copies these rules to rules/ in a work folder, puts targets.jsonl beside them,
# and makes `search` and then `deliver` there. So every name below is fixed, and no user's text ever
# reaches make or a shell. ff-pipelines(7) describes the files.
SHELL := bash
.SHELLFLAGS := -euo pipefail -c
MAKEFLAGS += --no-builtin-rules --silent
.SECONDARY:
.PHONY: search explore rounds deliver FORCE

NAME ?= filter
# Where the answer goes. Target files have the same relative names there as here.
OUT ?= ../..
MIN_SNR ?=
MIN_PSNR ?=
MAX_LATENCY ?= 63
SEED ?= 0
SAMPLING ?= guided
# If set, the whole frontier is searched, and so are the baselines.
COMPARE ?=
# The search ends when this many rounds in a row gain nothing.
PATIENCE ?= 8
MOST_ROUNDS ?= 1000
MOST_CANDIDATES ?= 1000
# Designs for each target in a round.
ROUND_SIZE ?= $(if $(COMPARE),80,40)

include rules/budget.mk

floors := {"snr_db": $(or $(MIN_SNR),-300), "psnr_db": $(or $(MIN_PSNR),-300)}
aim := $(if $(MIN_SNR),--min-snr=$(MIN_SNR)) $(if $(MIN_PSNR),--min-psnr=$(MIN_PSNR))
enum = ff-enum --max-latency $(MAX_LATENCY)
jq = jq -nrR -L rules --argjson floors '$(floors)' --argjson compare $(if $(COMPARE),true,false)
# Prints the lines of the designs that a jq filter picks from the array of all.
pick = $(jq) 'include "designs"; read_designs | $(1) | .line'
fit = bash rules/fit.sh $< $@
until = bash rules/until.sh
again = $(MAKE) -f rules/search.mk
# A file gets its name only once it is whole.
keep = > $@.part && mv $@.part $@
# One design that fails must not end the search. The tool has said why, in the log.
or_skip = || [[ $$? == 1 ]]
# Every design that has been fitted by now, after those in the files $(1).
all_fits = find . -mindepth 2 -name fitted.jsonl -o -name fitted.jsonl.journal | sort -V \
  | xargs awk 'sub(/^\{("job":[0-9]+,)?/, "{")' /dev/null $(1)
of_section := /"section":\{/
# Nor does a stage that fails cost what is found by then. ff-find shows these lines of the log.
or_warn = || echo "warning: a stage of the search failed, so the answer may be slower than it could be"

# Other rules may have the rounds search other targets, and add files of fitted designs.
searched := targets.jsonl
more_fitted :=
-include rules/sections.mk

# Both at once, so that a slow compiler does not hold up the rounds or their candidates.
search: fallback.jsonl explore
	+$(if $(COMPARE),$(until) $(closing_end) $(again) closing $(or_warn))

# --- Exact filtering: the rival, and the answer if nothing beats it.

# Those that the cost model puts far behind the cheapest would take too long to compile and time.
exact.jsonl: targets.jsonl
	for method in direct fft separable; do \
	  $(enum) --method $$method < $< 2> /dev/null $(or_skip); \
	done | ff-cost | $(call pick,by_target[] | within_cost(12)) | ff-fit | ff-cost $(keep)

# Checked whatever the budget, so that there is always an answer.
fallback.jsonl: exact.jsonl
	$(call pick,by_target[][0]) $< | ff-eval $(keep)

# --- Rounds. What each one does depends on the earlier ones and never on the clock, so a larger
# budget fits all that a smaller one does.

explore: exact.jsonl
	rm -f closing_checked.jsonl
	+$(if $(COMPARE),$(until) $(baselines_end) $(again) baselines/fitted.jsonl $(or_warn))
	+$(until) $(search_end) $(again) rounds $(or_warn)
	+$(again) checked.jsonl

rounds: $(searched)
	+for ((round = 1; round <= $(MOST_ROUNDS); round++)); do \
	  echo "round $$round" > stage; \
	  [[ -e round-$$round/scores.json ]] || $(again) ROUND=$$round round-$$round/scores.json; \
	  if ((round > $(PATIENCE))) && jq -se 'transpose | all(.[0] - .[1] < 0.005)' > /dev/null \
	    round-{$$((round - $(PATIENCE))),$$round}/scores.json; then break; fi; \
	done

ifdef ROUND
round := round-$(ROUND)
earlier := $(addprefix round-,$(shell seq $$(($(ROUND) - 1))))
seed := --seed $$(($(SEED) * 10000 + $(ROUND)))
# A comparison gives two rounds in three to the rest of the frontier.
focus := $(if $(COMPARE),$(if $(filter 1,$(call arithmetic,$(ROUND) % 3)),$(aim)),$(aim))

$(round)/sampled.jsonl: | $(searched)
	mkdir -p $(@D)
	cat $| $(earlier:=/fitted.jsonl) | $(enum) --count $(ROUND_SIZE) $(seed) $(focus) \
	  --sampling $(SAMPLING) $(if $(wildcard like.jsonl),--like like.jsonl) $(keep)

$(round)/normalized.jsonl: $(round)/sampled.jsonl
	ff-normalize --seen <(cat /dev/null $(earlier:=/normalized.jsonl)) < $< $(keep)

$(round)/fitted.jsonl: $(round)/normalized.jsonl
	$(fit)

$(round)/frontier.jsonl: $(round)/fitted.jsonl
	cat $< $(addsuffix /frontier.jsonl,$(lastword $(earlier))) | ff-pareto --tiers 5 $(keep)

$(round)/scores.json: $(round)/frontier.jsonl
	$(jq) -c -f rules/scores.jq exact.jsonl $< $(keep)
endif

# --- The answer, from whatever has been fitted by now.

fitted.jsonl: exact.jsonl $(more_fitted) FORCE
	echo choosing > stage
	$(call all_fits,$(filter %.jsonl,$^)) | awk '!$(of_section)' \
	  | { ff-cost $(or_skip); } $(keep)

# An earlier run's answer always competes again.
candidates.jsonl: fitted.jsonl
	{ cat /dev/null $(wildcard chosen.jsonl); $(jq) -f rules/candidates.jq $<; } \
	  | sed -n '1,$(MOST_CANDIDATES)p' $(keep)

# If a design crashes ff-eval, each gets a process of its own. The last line may be cut short.
checked.jsonl: candidates.jsonl
	echo compiling > stage
	$(until) $(compile_end) ff-eval < $< > $@ $(or_skip) \
	  || $(until) $(compile_end) parallel --plain --will-cite --pipe -N 1 ff-eval < $< > $@ || true

measured.jsonl: fallback.jsonl checked.jsonl FORCE
	$(call pick,distinct(.id + .method + (.quality | tojson))[]) fallback.jsonl checked.jsonl \
	  $(wildcard closing_checked.jsonl) $(keep)
	[[ $$(wc -l < $@) -gt $$(wc -l < fallback.jsonl) ]] || ! grep -q '"method":"search"' candidates.jsonl \
	  || echo "warning: time ran out before any approximation was compiled; run again to go on"

timed.jsonl: measured.jsonl
	echo timing > stage
	ff-bench --seconds $(call timing_seconds,$$(wc -l < $<)) < $< $(keep)

chosen.jsonl: timed.jsonl
	$(jq) -f rules/choose.jq $< $(keep)

# Empty, with nothing written, unless every target has a design that meets its floors.
lowered.jsonl: chosen.jsonl
	count=$$(wc -l < targets.jsonl) index=0; \
	if (($$(wc -l < $<) == count)); then \
	  while read -r design; do \
	    ((count == 1)) && name=$(NAME) || name=$(NAME)_$$(jq ".target \
	      | if .silent then .channel else $$index end" <<< "$$design"); \
	    index=$$((index + 1)); \
	    (cd $(OUT) && ff-lower --out . --name $$name <<< "$$design"); \
	  done < $<; \
	fi $(keep)

frontier.jsonl: lowered.jsonl
	ff-pareto --by speed --per-method timed.jsonl | cat $< - \
	  | $(call pick,distinct(.id + .method) | by_target[] | sort_by(-.speed.msamples_per_s)[]) $(keep)

publish = cp $(1) $(OUT)/.$(2).part && mv $(OUT)/.$(2).part $(OUT)/$(2)

deliver: frontier.jsonl
	[[ ! -s lowered.jsonl ]] || { $(call publish,lowered.jsonl,$(NAME).json); }
	$(call publish,frontier.jsonl,frontier.jsonl)
	$(jq) --slurpfile chosen lowered.jsonl -f rules/summary.jq timed.jsonl > summary.txt
	echo reporting > stage
	rm -f report.html $(OUT)/report.html
	+$(until) $(report_end) $(again) report.html || true
	[[ ! -e report.html ]] || { $(call publish,report.html,report.html); }

report.html:
	ff-report frontier.jsonl $(keep)

ifdef COMPARE
include rules/compare.mk
endif
