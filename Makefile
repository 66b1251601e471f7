# `make` builds; `make demo`, `make test` and `make lint` install what they need first.
.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SECONDARY:
MAKEFLAGS += --no-builtin-rules --no-print-directory
ifeq ($(MAKELEVEL),0)
MAKEFLAGS += -j$(shell nproc)
endif

BUILD ?= build
ARCH ?= -march=native
OPTIMIZE ?= -O2
WARNINGS := -Wall -Wextra -Werror
LIBRARIES := eigen3 simdjson fftw3 fftw3f tbb sndfile libmpg123 soxr nettle
# Recursive, so that pkg-config runs only once the packages are installed.
includes = -Ilib -I$(BUILD)/generated -I$(BUILD)/blur \
  $(patsubst -I%,-isystem %,$(shell pkg-config --cflags-only-I $(LIBRARIES) vips))
compile = $(CXX) -std=c++20 $(OPTIMIZE) $(ARCH) $(WARNINGS) -pthread $(PRECOMPILED) $(includes) $(CPPFLAGS) $(CXXFLAGS) $(CODE_FLAGS)
link = $(CXX) $(OPTIMIZE) -pthread $(LDFLAGS) $(filter %.o,$^) $(filter %.a,$^) -o $@ -Wl,--as-needed \
  $(shell pkg-config --libs $(LIBRARIES) vips-cpp libjpeg) -ldl

# A folder is compiled as one unit, since its files spend most of their time on the same headers.
# So names in anonymous namespaces must differ within a folder.
sources_in = $(sort $(wildcard $(1)/*.cpp $(1)/*/*.cpp))
as_one_unit = $(addprefix -include ,$(wordlist 2,$(words $(1)),$(1)))
units = $(patsubst %,$(BUILD)/obj/%.unit.o,$(1))
# The slowest first, so that no core idles at the end.
LIB_FOLDERS := $(addprefix lib/,fit search target dsp) \
  $(filter-out $(addprefix lib/,fit search target dsp conv blur python lv2),$(patsubst %/,%,$(sort $(dir $(wildcard lib/*/*.cpp)))))
KERNELS := $(wildcard lib/kernels/*/*.h)
TOOL_SOURCES := $(wildcard tools/*.cpp)
TOOL_SCRIPTS := $(wildcard tools/*.sh)
TOOLS := $(patsubst tools/%,$(BUILD)/bin/%,$(basename $(TOOL_SOURCES) $(TOOL_SCRIPTS)))
MAN_PAGES := $(patsubst man/%.md,$(BUILD)/man/%,$(wildcard man/*.md))
objects = $(patsubst %.cpp,$(BUILD)/obj/%.o,$(1))

.PHONY: all tools man clean
all: tools man
tools: $(TOOLS)
man: $(MAN_PAGES)
clean:
	rm -rf $(BUILD)

# Order-only `| packages-GROUP` installs that group of the lists in pipelines/project/packages.
packages-%:
	@pipelines/project/install-packages.sh $*

$(BUILD)/obj/%.o: %.cpp | packages-build
	@mkdir -p $(@D)
	@echo "compile $<"
	@$(compile) -MMD -MP -c $< -o $@

.SECONDEXPANSION:
$(BUILD)/obj/%.unit.o: $$(call sources_in,$$*) | packages-build
	@mkdir -p $(@D)
	@echo "compile $*"
	@$(compile) -MMD -MP $(call as_one_unit,$(call sources_in,$*)) -c $(firstword $(call sources_in,$*)) -o $@

# The standard headers take longer to parse than a tool's own code. A compiler cache or another
# compiler could not use this file.
STANDARD := $(BUILD)/obj/standard.h
$(STANDARD).gch: lib/base/standard.h | packages-build
	@install -Dm644 $< $(STANDARD)
	@$(compile) -x c++-header $(STANDARD) -o $@
define use_precompiled
$(1): $(STANDARD).gch
$(1): private PRECOMPILED := -include $(STANDARD)
endef
precompile_for = $(if $(filter 1-g++,$(words $(CXX))-$(CXX)),$(eval $(call use_precompiled,$(1))))
SANITIZING := $(findstring -fsanitize=,$(OPTIMIZE))
$(if $(SANITIZING),,$(call precompile_for,$(call objects,$(TOOL_SOURCES)) $(call units,$(LIB_FOLDERS))))

# First, so that its pragmas cover the intrinsics, which other headers bring in too.
$(call units,lib/fit): private CPPFLAGS += -include lib/dsp/eigen.h
# These work out the numbers in generated files, which a fused multiply-add would round otherwise.
TEXT_UNITS := $(call units,$(addprefix lib/,dsp design target schedule emit))
$(TEXT_UNITS): private CODE_FLAGS := -ffp-contract=off

$(BUILD)/libff.a: $(call units,$(LIB_FOLDERS))
	@rm -f $@
	@$(AR) qcsT $@ $^

$(BUILD)/bin/%: $(BUILD)/obj/tools/%.o $(BUILD)/libff.a
	@mkdir -p $(@D)
	@$(link)

$(BUILD)/bin/%: tools/%.sh
	@install -D $< $@

$(BUILD)/man/%: man/%.md pipelines/project/tidy-man.awk | packages-build
	@mkdir -p $(@D)
	@lowdown -s -Tman --out-no-smarty -M title=$$(echo $(basename $*) | tr a-z A-Z) -M section=$(subst .,,$(suffix $*)) \
	  -M source='Fast Filters' -M date=$$(date -u -r $< +%F) $< -o $@.raw
	@awk -f pipelines/project/tidy-man.awk $@.raw > $@ && rm $@.raw

# The emitter pastes the kernels' text into generated files, so the tools carry it.
$(BUILD)/generated/kernel_text.inc: $(KERNELS)
	@mkdir -p $(@D)
	@for header in $^; do \
	  printf '{"%s", R"ff_text(' "$${header#lib/}"; cat "$$header"; echo ')ff_text"},'; \
	done > $@
$(call units,lib/emit): $(BUILD)/generated/kernel_text.inc

$(BUILD)/generated/%.inc: data/%.json
	@mkdir -p $(@D)
	@{ echo 'R"ff_text('; cat $<; echo ')ff_text"'; } > $@
COST_MODELS := $(BUILD)/generated/cost-avx2.inc $(BUILD)/generated/cost-avx512.inc
$(call units,lib/schedule): $(COST_MODELS)

include tests/tests.mk
include $(wildcard pipelines/project/*.mk pipelines/paper/*.mk)
-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
