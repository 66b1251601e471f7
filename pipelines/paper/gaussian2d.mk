# Gaussian blurs.
.PHONY: gaussian2d
gaussian2d: WIDTHS ?= 101 201 401
gaussian2d: FLOOR ?= 55
gaussian2d: tools
	@$(call search_widths,gaussian --dims 2)
