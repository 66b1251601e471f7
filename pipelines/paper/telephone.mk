# A long, band-limited response with a little reverberation.
.PHONY: telephone
telephone: FLOOR ?= 30
telephone: tools
	@$(call search,$@,telephone)
