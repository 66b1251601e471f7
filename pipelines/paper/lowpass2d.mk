# Round low-pass filters, which are not separable.
.PHONY: lowpass2d
lowpass2d: WIDTHS ?= 101 201 401
lowpass2d: FLOOR ?= 26
lowpass2d: tools
	@$(call search_widths,lowpass --dims 2)
