# Every target of the paper, with its baselines, and a table of the gains. A second run takes only
# the searches that the first did not finish.
.PHONY: paper
paper: BUDGET ?= 95
paper: FINISHED_BY := $$(cat $(TOOLS) pipelines/*.mk pipelines/*.jq | cksum)
paper: gaussian1d lanczos1d hrir telephone gaussian2d gabor2d lowpass2d
	@for family in $^; do cat "$$FF_RESULTS/$$family"*/comparison.jsonl; done \
	  | jq -nrR -L pipelines -f pipelines/figures.jq | tee "$$FF_RESULTS/paper.txt"
