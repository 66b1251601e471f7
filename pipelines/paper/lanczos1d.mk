# Three-lobed Lanczos filters for signals.
.PHONY: lanczos1d
lanczos1d: WIDTHS ?= 101 201 401 801
lanczos1d: FLOOR ?= 50
lanczos1d: tools
	@$(call search_widths,lanczos)
