# `make test` and `make lint`.
# The files in tests/kernels each pick a vector width, so they are compiled apart.
SINGLE_TESTS := $(wildcard tests/kernels/*.cpp tests/support/*.cpp)
TEST_FOLDERS := $(filter-out tests/fuzz tests/bench tests/kernels tests/support,$(patsubst %/,%,$(sort $(dir $(wildcard tests/*/*.cpp)))))
TEST_OBJECTS := $(call units,$(TEST_FOLDERS)) $(call objects,$(SINGLE_TESTS))
SANITIZE := -O1 -fsanitize=address,undefined -fno-sanitize-recover=all

.PHONY: test test-unit test-tools test-sanitized lint lint-format lint-shell lint-man lint-includes
test: all $(BUILD)/unit-tests | packages-test
	@$(MAKE) --output-sync=target test-unit test-tools test-sanitized

# Tests keep their compiled filters out of the user's cache, and ignore the user's calibration.
test-unit test-tools: export XDG_CACHE_HOME := $(abspath $(BUILD))/test-cache
test-unit test-tools: export XDG_CONFIG_HOME := $(abspath $(BUILD))/test-config
test-unit test-tools: export PATH := $(abspath $(BUILD))/bin:$(PATH)

test-unit: $(BUILD)/unit-tests tools | packages-test
	$(BUILD)/unit-tests $(UNIT_FLAGS)

test-tools: all | packages-test
	env -u MAKEFLAGS -u MAKELEVEL bats tests/tools

# The suite "compiled" runs the compiler, and sanitizes the generated code in its own way.
test-sanitized: | packages-test
	@$(MAKE) BUILD=$(BUILD)/sanitized OPTIMIZE='$(SANITIZE)' UNIT_FLAGS=-tse=compiled test-unit

# Optimising under the sanitizers takes twice as long, and pays only where tests do arithmetic.
ifneq ($(findstring -fsanitize=,$(OPTIMIZE)),)
$(call objects,$(TOOL_SOURCES)) $(call units,$(addprefix lib/,cli emit measure media report search)): \
  private CXXFLAGS += -O0
endif

# Private, or the tools that generate ffblur.h for the tests would be compiled this way too.
$(BUILD)/obj/tests/%.o: private CPPFLAGS += -Itests
$(BUILD)/obj/tests/%.o: private CXXFLAGS += -O0
$(TEST_OBJECTS): | packages-test
$(BUILD)/unit-tests: $(TEST_OBJECTS) $(BUILD)/libff.a
	@$(link)

CXX_FILES := $(shell find lib tools tests -name '*.cpp' -o -name '*.h')
C_FILES := $(wildcard tests/*/*.c)
SHELL_FILES := .ci/run $(shell find tools pipelines tests -name '*.sh' -o -name '*.bash' -o -name '*.bats')
TIDY_STAMPS := $(patsubst %,$(BUILD)/tidy/%.ok,$(LIB_FOLDERS) lib/kernels $(TEST_FOLDERS) tests/bench \
  $(C_FILES) $(SINGLE_TESTS) $(wildcard tests/fuzz/*.cpp) $(TOOL_SOURCES))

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
$(BUILD)/tidy/%.ok: .clang-tidy $(CXX_FILES) $(C_FILES) $(BUILD)/generated/kernel_text.inc $(COST_MODELS) | packages-lint
	@mkdir -p $(@D)
	@clang-tidy --quiet $(firstword $(tidied)) -- $(call as_one_unit,$(tidied)) $(language) $(includes) -Itests \
	  $(TIDY_FLAGS) > $@.log 2>&1 || { cat $@.log; false; }
	@mv $@.log $@
