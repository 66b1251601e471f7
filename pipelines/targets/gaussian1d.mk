# Gaussian low-pass filters for signals.
.PHONY: gaussian1d
gaussian1d: WIDTHS ?= 101 201 401 801
gaussian1d: FLOOR ?= 70
gaussian1d: tools
	@$(call search_widths,gaussian)
