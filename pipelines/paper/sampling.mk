# Guided sampling with a tenth of FITS, beside random sampling with all of them.
.PHONY: compare-sampling
compare-sampling: FITS ?= 2000
compare-sampling: tools
	@export PATH="$(abspath $(BUILD))/bin:$$PATH"; \
	for target in 'gaussian --width 801' 'lanczos --width 101' 'gabor --width 101 --dims 2'; do \
	  ff-target $$target | bash pipelines/paper/compare-sampling.sh $(FITS) || exit; \
	done
