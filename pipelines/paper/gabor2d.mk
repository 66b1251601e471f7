# Gabor filters, which pick out vertical stripes.
.PHONY: gabor2d
gabor2d: WIDTHS ?= 101 201 401
gabor2d: FLOOR ?= 30
gabor2d: tools
	@$(call search_widths,gabor --dims 2)
