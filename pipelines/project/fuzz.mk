# `make fuzz` runs each fuzzer of tests/fuzz for FUZZ_SECONDS. Finds go to build/fuzz/finds.
FUZZ_SECONDS ?= 60
FUZZERS ?= $(patsubst tests/fuzz/%_fuzzer.cpp,%,$(wildcard tests/fuzz/*_fuzzer.cpp))
FUZZED := $(call units,lib/base lib/design lib/dsp lib/target) $(call objects,lib/cli/record_reader.cpp)

.PHONY: fuzz
fuzz: tools | packages-fuzz
	@$(MAKE) BUILD=$(BUILD)/fuzz CXX=clang++ WARNINGS= \
	  OPTIMIZE='$(SANITIZE) -gline-tables-only -fsanitize=fuzzer-no-link' \
	  $(FUZZERS:%=$(BUILD)/fuzz/%-fuzzer)
	@PATH="$(abspath $(BUILD))/bin:$$PATH" tests/fuzz/run.sh $(BUILD)/fuzz $(FUZZ_SECONDS) $(FUZZERS)

$(BUILD)/%-fuzzer: $(BUILD)/obj/tests/fuzz/%_fuzzer.o $(FUZZED)
	@$(link) -fsanitize=fuzzer
