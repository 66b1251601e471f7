# What the filter families share. Each family's target takes BUDGET (seconds for each search),
# WIDTHS, FLOOR (SNR in dB), HOSTS (a file of ssh logins) and RESULTS (a folder).
RESULTS ?= $(BUILD)/results
DOWNLOADS := $(BUILD)/downloads

# Paths reach the shell through the environment, so that any character may be in them.
export FF_HOSTS := $(value HOSTS)
export FF_RESULTS := $(if $(filter file,$(origin RESULTS)),$(RESULTS),$(value RESULTS))

# $(call search,FOLDER,ARGUMENTS OF ff-find[,CHANNELS]). Searches wait for each other: each uses
# every core.
find_filter = flock $(BUILD)/search.lock $(BUILD)/bin/ff-find --compare --name $@ --min-snr $(FLOOR) \
  --budget $$(jq -n '$(or $(BUDGET),120) * $(or $(3),1)') $${FF_HOSTS:+--hosts "$$FF_HOSTS"} \
  --out "$$FF_RESULTS/$(1)" $(2)
# With FINISHED_BY, which identifies the tools, a finished search is not run again, and one that
# fails leaves a mark and does not stop the others.
find_filter_once = { stamp="$(FINISHED_BY) $(FLOOR) $(BUDGET) $(AZIMUTH) $(ELEVATION)" folder=$$FF_RESULTS/$(1); \
  [ "$$(cat "$$folder/finished" 2> /dev/null)" = "$$stamp" ] \
  || { $(find_filter) && echo "$$stamp" > "$$folder/finished" && rm -f "$$folder/failed"; } \
  || { [ $$? = 1 ] && mkdir -p "$$folder" && touch "$$folder/failed"; }; }
search = $(if $(FINISHED_BY),$(find_filter_once),$(find_filter))

# $(call search_widths,FAMILY). Each width starts from the designs of the one before.
search_widths = like=; for width in $(WIDTHS); do \
  $(call search,$@-$$width,$(1) --width $$width $${like:+--like "$$like"}) || exit; \
  like=$$FF_RESULTS/$@-$$width/frontier.jsonl; [ -e "$$like" ] || like=; done
