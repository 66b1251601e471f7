# `make demo` times a filter that ffconv plans. Then it finds two filters, and tries them on a speech
# recording and on a photograph.
.PHONY: demo demo-packages demo-plan
demo: BUDGET ?= 40
# The first part needs only the compiler, so it runs while the other packages arrive.
demo: demo-packages demo-plan
	@$(MAKE) tools
	@PATH="$$(realpath $(BUILD)/bin):$$PATH" pipelines/project/demo.sh $(BUILD)/demo $(DOWNLOADS) $(BUDGET)

demo-packages: | packages-compiler
	@pipelines/project/install-packages.sh build demo

TEST_PARTS += demo-plan
demo-plan: | packages-compiler
	@$(MAKE) $(BUILD)/demo/plan
	@$(BUILD)/demo/plan

$(BUILD)/demo/plan: pipelines/project/demo.c $(CONV_ARCHIVE)
	@mkdir -p $(@D)
	@$(CC) -O2 $(WARNINGS) -Ilib/conv -c $< -o $@.o
	@$(CXX) -pthread $@.o $(CONV_ARCHIVE) -o $@
$(BUILD)/tidy/pipelines/project/demo.c.ok: private TIDY_FLAGS += -Ilib/conv
