# `make ffconv` builds the run-time library. It needs no package but the compiler.
# A tool that calls it names $(CONV_ARCHIVE) as a prerequisite.
CONV_DIR := $(BUILD)/ffconv
CONV_SOURCES := $(sort $(wildcard lib/conv/*.cpp lib/conv/*/*.cpp lib/conv/*/*/*.cpp))
CONV_HEADERS := $(wildcard $(addprefix lib/conv/,*.h */*.h */*/*.h */*.inc) lib/kernels/*/*.h)
CONV_OBJECTS := $(patsubst %.cpp,$(BUILD)/obj/%.o,$(CONV_SOURCES))
CONV_ARCHIVE := $(CONV_DIR)/libffconv.a
# For any CPU, since the library picks its vector width when it runs.
CONV_FLAGS = -std=c++17 $(OPTIMIZE) $(WARNINGS) -fPIC -fvisibility=hidden -pthread -Ilib

.PHONY: ffconv
all: ffconv
ffconv: $(addprefix $(CONV_DIR)/,ffconv.h ffconv.cpp libffconv.so libffconv.a)

$(CONV_OBJECTS): $(BUILD)/obj/%.o: %.cpp
	@mkdir -p $(@D)
	@echo "compile $<"
	@$(CXX) $(CONV_FLAGS) $(CONV_CXXFLAGS) -MMD -MP -c $< -o $@

# The tools borrow the planner. The unit tests take all of the library, and pick its vector width.
$(BUILD)/libff.a: $(filter $(BUILD)/obj/lib/conv/plan/% $(BUILD)/obj/lib/conv/image/plan/%,$(CONV_OBJECTS))
$(BUILD)/unit-tests: $(filter-out %/width/cpu.o,$(CONV_OBJECTS))
$(BUILD)/unit-tests: private LDFLAGS += -Wl,--wrap=malloc,--wrap=_Znwm

$(CONV_DIR)/ffconv.h: lib/conv/ffconv.h
	@mkdir -p $(@D)
	@cp $< $@

$(CONV_DIR)/ffconv.cpp: pipelines/project/bundle.awk $(CONV_SOURCES) $(CONV_HEADERS)
	@mkdir -p $(@D)
	@awk -f $< $(CONV_SOURCES) > $@

# usage: $(call join_objects,PATTERN)
# Makes one object whose only global symbols match the pattern. A "unique" symbol, such as a static
# table in a template, can be made local only once it is weak. Undefined symbols have to stay
# strong, or a static link would leave them null.
define join_objects
@$(CXX) -r -nostdlib -Wl,--force-group-allocation $^ -o $@
@objcopy $$(nm $@ | awk '$$2 == "u" { print "--weaken-symbol=" $$3 }') $@
@objcopy --wildcard --keep-global-symbol='$(1)' $@
endef

$(BUILD)/obj/ffconv.o: $(CONV_OBJECTS)
	$(call join_objects,ffconv_*)

$(CONV_ARCHIVE): $(BUILD)/obj/ffconv.o
	@mkdir -p $(@D)
	@rm -f $@
	@$(AR) qcs $@ $<

$(CONV_DIR)/libffconv.so.0: $(BUILD)/obj/ffconv.o
	@mkdir -p $(@D)
	@$(CXX) $(OPTIMIZE) -shared -pthread $(LDFLAGS) -Wl,--as-needed,-soname,$(@F) $< -o $@

$(CONV_DIR)/libffconv.so: $(CONV_DIR)/libffconv.so.0
	@ln -sf $(<F) $@
