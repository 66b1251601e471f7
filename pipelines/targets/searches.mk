# What the filter families share. Each family's target takes BUDGET (seconds for each search),
# WIDTHS, FLOOR (SNR in dB), HOSTS (a file of ssh logins) and RESULTS (a folder).
RESULTS ?= $(BUILD)/results
DOWNLOADS := $(BUILD)/downloads

# Paths reach the shell through the environment, so that any character may be in them.
export FF_HOSTS := $(value HOSTS)
export FF_RESULTS := $(if $(filter file,$(origin RESULTS)),$(RESULTS),$(value RESULTS))

# $(call search,FOLDER,ARGUMENTS OF ff-find). Searches wait for each other: each uses every core.
search = flock $(BUILD)/search.lock $(BUILD)/bin/ff-find --compare --name $@ --min-snr $(FLOOR) \
  --budget $(or $(BUDGET),120) $${FF_HOSTS:+--hosts "$$FF_HOSTS"} --out "$$FF_RESULTS/$(1)" $(2)

# $(call search_widths,FAMILY). Each width starts from the designs of the one before.
search_widths = like=; for width in $(WIDTHS); do \
  $(call search,$@-$$width,$(1) --width $$width $${like:+--like "$$like"}) || exit; \
  like=$$FF_RESULTS/$@-$$width/frontier.jsonl; done
