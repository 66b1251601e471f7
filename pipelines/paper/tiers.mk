# Whether the cost model's top tiers hold the truly fastest designs, of COUNT that are all timed.
.PHONY: check-tiers
check-tiers: COUNT ?= 100
check-tiers: tools
	@export PATH="$(abspath $(BUILD))/bin:$$PATH"; \
	for target in 'lanczos --width 401' 'gaussian --width 201 --dims 2'; do \
	  ff-target $$target | bash pipelines/paper/check-tiers.sh $(COUNT) || exit; \
	done
