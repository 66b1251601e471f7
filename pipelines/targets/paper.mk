# Every target of the paper, with its baselines: 19 searches, and a table of the gains.
.PHONY: paper
paper: BUDGET ?= 300
paper: gaussian1d lanczos1d hrir telephone gaussian2d gabor2d lowpass2d
	@for family in $^; do cat "$$FF_RESULTS/$$family"*/frontier.jsonl; done \
	  | jq -nrR -L pipelines -f pipelines/figures.jq | tee "$$FF_RESULTS/paper.txt"
