# How a search's wall time is shared out. All times are in milliseconds, and deadlines count from
# 1970.
now = $(shell date +%s%3N)
arithmetic = $(shell echo $$(($(1))))
least = ($(1) < $(2) ? $(1) : $(2))
most = ($(1) > $(2) ? $(1) : $(2))

BUDGET_MS ?= 120000
ifndef STARTED_MS
export STARTED_MS := $(now)
endif
end := $(STARTED_MS) + $(BUDGET_MS)

# A design takes a second or two to compile, so even a small budget keeps a few seconds for that.
compile_share := $(if $(COMPARE),30,$(if $(filter 1,$(shell wc -l < targets.jsonl)),22,35))
compile_time := $(call most,$(call least,$(BUDGET_MS) * $(compile_share) / 100,300000),$(call least,$(BUDGET_MS) * 2 / 5,5000))
timing_time := $(call least,400 + $(BUDGET_MS) * $(if $(COMPARE),8,5) / 100,30000)
closing_time := $(if $(COMPARE),$(call least,$(BUDGET_MS) * 22 / 100,300000),0)
report_time := $(call least,600 + $(BUDGET_MS) * 3 / 100,30000)

closing_end = $(call arithmetic,$(end) - $(report_time) - $(timing_time))
compile_end = $(call arithmetic,$(closing_end) - $(closing_time))
search_end = $(call arithmetic,$(compile_end) - $(compile_time))
baselines_end = $(call arithmetic,(2 * $(STARTED_MS) + $(search_end)) / 3)
# A late report is better than none.
report_end = $(call arithmetic,$(call most,$(end),$(now) + 10000))

# For each of $(1) designs, worked out by the recipe's shell. Half is left for setting them up.
timing_seconds = $$(($(call least,$(timing_time) / 2 / ($(1) + 1),150)))e-3
