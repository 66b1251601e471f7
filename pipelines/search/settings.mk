# The question that a search answers, and the words that its rules are written in.
SHELL := bash
.SHELLFLAGS := -O nullglob -euo pipefail -c
MAKEFLAGS += --no-builtin-rules --silent
.SECONDARY:

NAME ?= filter
# Where the answer goes. Target files have the same relative names there as here.
OUT ?= ../..
MAX_LATENCY ?= 63
SAMPLING ?= guided
BUDGET_MS ?= 120000
ifndef STARTED_MS
export STARTED_MS := $(shell date +%s%3N)
endif

# What is not set here is left to ff-decide.
floors := $(MIN_SNR:%=--min-snr=%) $(MIN_PSNR:%=--min-psnr=%) $(MAX_RIPPLE:%=--max-ripple=%) \
  $(MIN_STOPBAND:%=--min-stopband=%)
decide := ff-decide $(floors) $(if $(COMPARE),--compare) $(if $(HURRIED),--hurried) $(SEED:%=--seed=%) \
  --budget=$(BUDGET_MS)e-3 --started=$(STARTED_MS) --targets=$(shell wc -l < targets.jsonl) \
  $(ROUND_SIZE:%=--round-size=%) $(PATIENCE:%=--patience=%) $(MOST_ROUNDS:%=--most-rounds=%) \
  $(MOST_CANDIDATES:%=--most-candidates=%)

enum = ff-enum --max-latency $(MAX_LATENCY) --align --sampling $(SAMPLING)
each_method = for method in $(1); do $(enum) --method $$method targets.jsonl; done
# Runs ff-enum once for each line of options on standard input.
draw = xargs --no-run-if-empty -L 1 $(enum)
in_parallel = parallel --plain --will-cite
# Prints every design that has been fitted by now, after those in the files $(1).
all_fits = find . -mindepth 2 -name fitted.jsonl -o -name fitted.jsonl.journal | sort -V | xargs $(decide) $(1)

# $(call until,STAGE) ends the command after it at that stage's deadline.
until = bash rules/until.sh "$$($(decide) deadline --stage $(1))"
again = $(MAKE) -f rules/search.mk
# A file gets its name only once it is whole.
keep = > $@.part && mv $@.part $@
publish = cp $(1) $(OUT)/.$(2).part && mv $(OUT)/.$(2).part $(OUT)/$(2)
# One design that fails must not end the search. The tool has said why, in the log.
or_skip = || [[ $$? == 1 ]]
# Nor does a stage that fails cost what is found by then. ff-find shows these lines of the log.
or_warn = || echo "warning: a stage of the search failed, so the answer may be slower than it could be"
