# Finds two filters, and tries them on a speech recording and on a photograph.
.PHONY: demo
demo: BUDGET ?= 40
demo: tools | packages-demo
	@PATH="$$(realpath $(BUILD)/bin):$$PATH" pipelines/project/demo.sh $(BUILD)/demo $(DOWNLOADS) $(BUDGET)
