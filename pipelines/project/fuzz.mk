# `make fuzz` runs each fuzzer of tests/fuzz for FUZZ_SECONDS. Finds go to build/fuzz/finds.
FUZZ_SECONDS ?= 60
FUZZERS ?= $(patsubst tests/fuzz/%_fuzzer.cpp,%,$(wildcard tests/fuzz/*_fuzzer.cpp))
FUZZED_SOURCES := $(wildcard lib/design/*.cpp lib/target/text/*.cpp) lib/cli/record_reader.cpp \
  $(patsubst %,lib/target/%.cpp,arrays descriptor file_taps picture_taps sofa sound_reader)

.PHONY: fuzz
fuzz: tools | packages-fuzz
	@$(MAKE) BUILD=$(BUILD)/fuzz CXX=clang++ WARNINGS= \
	  OPTIMIZE='$(SANITIZE) -gline-tables-only -fsanitize=fuzzer-no-link' \
	  $(FUZZERS:%=$(BUILD)/fuzz/%-fuzzer)
	@PATH="$(abspath $(BUILD))/bin:$$PATH" tests/fuzz/run.sh $(BUILD)/fuzz $(FUZZ_SECONDS) $(FUZZERS)

$(BUILD)/%-fuzzer: $(BUILD)/obj/tests/fuzz/%_fuzzer.o $(call objects,$(FUZZED_SOURCES))
	@$(link) -fsanitize=fuzzer
