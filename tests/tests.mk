# `make test` and `make lint`.
# The files in tests/kernels each pick a vector width, so they are compiled apart.
SINGLE_TESTS := $(wildcard tests/kernels/*.cpp tests/support/*.cpp)
TEST_FOLDERS := $(filter-out tests/fuzz tests/bench tests/kernels tests/support,$(patsubst %/,%,$(sort $(dir $(wildcard tests/*/*.cpp)))))
TEST_OBJECTS := $(call units,$(TEST_FOLDERS)) $(call objects,$(SINGLE_TESTS))
SANITIZE := -O1 -fsanitize=address,undefined -fno-sanitize-recover=all

SANITIZED := $(BUILD)/sanitized

# The unit tests in parts, which run side by side, each with its flags for doctest.
# The suite "compiled" runs the compiler, and sanitizes the generated code in its own way.
unit.kernels := -ts=compiled -sf='*/emit/kernels_test.cpp'
unit.compiled := -ts=compiled -sfe='*/emit/kernels_test.cpp'
unit.others := -tse=compiled
UNIT_PARTS := $(addprefix test-unit-,kernels compiled others)
BATS_PARTS := $(patsubst tests/tools/%.bats,test-bats-%,$(shell ls -S tests/tools/*.bats))
# The long ones come first, so that no core idles at the end.
TEST_PARTS += $(UNIT_PARTS) test-sanitized test-tools test-same-text

.PHONY: test test-unit test-tools test-sanitized test-same-text sanitized $(UNIT_PARTS) $(BATS_PARTS)
.PHONY: lint lint-format lint-shell lint-man lint-includes
# The tests are compiled once, under the sanitizers, and linked with both builds of the library.
test: sanitized all | packages-test
	@$(MAKE) TEST_OBJECTS='$(TEST_OBJECTS:$(BUILD)/%=$(SANITIZED)/%)' TEST_LDFLAGS='$(SANITIZE)' $(BUILD)/unit-tests
	@$(MAKE) --output-sync=target -o $(BUILD)/unit-tests -o sanitized $(TEST_PARTS)

# Tests keep their compiled filters out of the user's cache, and ignore the user's calibration.
RUN_TESTS := test-unit test-tools test-sanitized test-same-text $(UNIT_PARTS) $(BATS_PARTS)
$(RUN_TESTS): export XDG_CACHE_HOME := $(abspath $(BUILD))/test-cache
$(RUN_TESTS): export XDG_CONFIG_HOME := $(abspath $(BUILD))/test-config
$(RUN_TESTS): export PATH := $(abspath $(BUILD))/bin:$(PATH)

test-unit: $(BUILD)/unit-tests tools | packages-test
	$(BUILD)/unit-tests $(UNIT_FLAGS)

$(UNIT_PARTS): test-unit-%: $(BUILD)/unit-tests tools | packages-test
	$(BUILD)/unit-tests $(unit.$*)

test-tools: all | packages-test
	@$(MAKE) --output-sync=target $(BATS_PARTS)

$(BATS_PARTS): test-bats-%:
	env -u MAKEFLAGS -u MAKELEVEL bats tests/tools/$*.bats

sanitized: | packages-test
	@$(MAKE) BUILD=$(SANITIZED) OPTIMIZE='$(SANITIZE)' $(addprefix $(SANITIZED)/,unit-tests bin/ff-lower bin/ff-target)

test-sanitized: sanitized tools
	PATH="$(abspath $(SANITIZED))/bin:$$PATH" $(SANITIZED)/unit-tests -tse=compiled,long

test-same-text: sanitized tools
	tests/emit/same-text.sh $(BUILD)/bin $(SANITIZED)/bin

ifneq ($(SANITIZING),)
# Optimising under the sanitizers takes twice as long, and pays only where tests do arithmetic.
UNOPTIMIZED := $(call objects,$(TOOL_SOURCES)) \
  $(call units,$(addprefix lib/,base cli emit measure media report schedule search))
$(UNOPTIMIZED) $(STANDARD).gch: private CXXFLAGS += -O0
$(call precompile_for,$(filter-out $(TEXT_UNITS),$(UNOPTIMIZED)) $(call units,$(TEST_FOLDERS)))
# For a plain CPU, as in the Debian package, so that test-same-text compares the two kinds of build.
$(TEXT_UNITS): private ARCH :=
# ffconv's engines, at the widths that this CPU can run.
CONV_CXXFLAGS += -DFFCONV_MOST_LANES=$(shell grep -qw avx512bw /proc/cpuinfo && echo 16 || echo 8)
$(call objects,$(wildcard lib/conv/*/width/*.cpp)): private CONV_CXXFLAGS += -O0
endif

# Private, or what they depend on would be compiled this way too.
$(BUILD)/obj/tests/%.o: private CPPFLAGS += -Itests
$(BUILD)/obj/tests/%.o: private CXXFLAGS += -O0
$(TEST_OBJECTS): | packages-test
$(BUILD)/unit-tests: $(TEST_OBJECTS) $(BUILD)/libff.a
	@$(link) $(TEST_LDFLAGS)

CXX_FILES := $(shell find lib tools tests -name '*.cpp' -o -name '*.h')
C_FILES := $(wildcard tests/*/*.c pipelines/*/*.c)
SHELL_FILES := .ci/run $(shell find tools pipelines tests -name '*.sh' -o -name '*.bash' -o -name '*.bats')
TIDY_STAMPS := $(patsubst %,$(BUILD)/tidy/%.ok,$(LIB_FOLDERS) lib/kernels lib/conv lib/blur $(TEST_FOLDERS) tests/bench \
  $(C_FILES) $(SINGLE_TESTS) $(wildcard tests/fuzz/*.cpp) tools)

lint: lint-format lint-shell lint-man lint-includes $(TIDY_STAMPS)

lint-format: | packages-lint
	@clang-format --dry-run --Werror $(CXX_FILES) $(C_FILES)

lint-shell: | packages-lint
	@shellcheck -x $(SHELL_FILES)

lint-includes:
	@awk -f pipelines/project/check-includes.awk pipelines/project/includes.txt $(filter lib/%,$(CXX_FILES))

lint-man: $(MAN_PAGES) | packages-lint
	@mandoc -T lint $^

# For a file, or for a folder as one unit.
tidied = $(or $(call sources_in,$*),$*)
language = $(if $(filter %.c,$*),-std=gnu11,-std=c++20)
# The kernels are headers alone, so they go in front of a source that uses some.
$(BUILD)/tidy/lib/kernels.ok: private tidied = tests/kernels/fft_image_test.cpp $(KERNELS)
$(BUILD)/tidy/lib/kernels.ok: private TIDY_FLAGS += $(ARCH)
# Most of the time goes to the standard library's templates, so those that nothing uses are skipped.
# The kernels have templates that only generated files use.
TIDY_PARSING := -fdelayed-template-parsing
$(BUILD)/tidy/lib/kernels.ok: private TIDY_PARSING :=
# The vector widths differ only in their kernels, so one is enough.
$(BUILD)/tidy/lib/conv.ok: private tidied = $(CONV_SOURCES)
$(BUILD)/tidy/lib/conv.ok: private TIDY_FLAGS += -std=c++17 -DFFCONV_MOST_LANES=4
# The tools are one unit too: their headers first, and then each tool in a namespace of its own.
$(BUILD)/generated/all_tools.cpp: $(TOOL_SOURCES)
	@mkdir -p $(@D)
	@{ grep -h '^#include' $^; for tool in $^; do \
	  printf 'namespace %s {\n#include "%s"\n}\n' $$(echo $$tool | tr ./- _) $$tool; done; } > $@
$(BUILD)/tidy/tools.ok: $(BUILD)/generated/all_tools.cpp
$(BUILD)/tidy/tools.ok: private tidied = $(BUILD)/generated/all_tools.cpp
$(BUILD)/tidy/tools.ok: private TIDY_FLAGS += -I.
$(BUILD)/tidy/%.ok: .clang-tidy $(CXX_FILES) $(C_FILES) $(BUILD)/generated/kernel_text.inc $(COST_MODELS) | packages-lint
	@mkdir -p $(@D)
	@clang-tidy --quiet $(firstword $(tidied)) -- $(call as_one_unit,$(tidied)) $(language) $(includes) -Itests \
	  $(TIDY_PARSING) $(TIDY_FLAGS) > $@.log 2>&1 || { cat $@.log; false; }
	@mv $@.log $@
