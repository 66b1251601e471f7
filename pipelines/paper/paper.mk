# Every target of the paper, with its baselines, and a table of the gains. A second run takes only
# the searches that the first did not finish.
.PHONY: paper
paper: BUDGET ?= 95
paper: FINISHED_BY := $$(cat $(TOOLS) pipelines/search/* | cksum)
paper: gaussian1d lanczos1d hrir telephone gaussian2d gabor2d lowpass2d
	@jq -nrR -f pipelines/paper/figures.jq $(^:%="$$FF_RESULTS"/%*/comparison.jsonl) > "$$FF_RESULTS/paper.txt"
	@cat "$$FF_RESULTS/paper.txt"
	@! find "$$FF_RESULTS" -mindepth 2 -maxdepth 2 -name failed -printf 'The search in %h failed.\n' | grep .
