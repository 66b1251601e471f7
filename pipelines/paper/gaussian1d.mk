# Gaussian low-pass filters for signals.
.PHONY: gaussian1d
gaussian1d: WIDTHS ?= 101 201 401 801
gaussian1d: FLOOR ?= 70
gaussian1d: tools
	@$(call search_widths,gaussian)

# Speed against quality by method, from the widest of those searches.
.PHONY: frontier-plot
frontier-plot:
	@jq -rs -f pipelines/paper/frontier-plot.jq "$$FF_RESULTS/gaussian1d-801/frontier.jsonl" > $(BUILD)/frontier.gp
	@gnuplot $(BUILD)/frontier.gp > $(BUILD)/frontier.svg && mv $(BUILD)/frontier.svg data/frontier.svg
