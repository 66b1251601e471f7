$(BUILD)/bin/ff-apply $(BUILD)/bin/ff-target: $(CONV_ARCHIVE)

# `make lv2` builds the plug-in's bundle, and `make install-lv2` copies it to where hosts look.
LV2_DIR ?= $(HOME)/.lv2
LV2_BUNDLE := $(BUILD)/lv2/fast-filters.lv2
LV2_FILES := $(addprefix $(LV2_BUNDLE)/,convolver.so convolver.ttl manifest.ttl)
# It reads and resamples sound as the tools do. The linker drops the rest of these files.
LV2_SOURCES := $(wildcard lib/lv2/*.cpp lib/target/sound/*.cpp) $(patsubst %,lib/base/%.cpp,descriptor files json) \
  $(patsubst %,lib/target/read/%.cpp,file_taps sample_rate sound_reader)

.PHONY: lv2 install-lv2
lv2: $(LV2_FILES)
test-tools: lv2
lint: $(BUILD)/tidy/lib/lv2.ok

install-lv2: export FF_LV2_DIR := $(LV2_DIR)
install-lv2: $(LV2_FILES)
	@install -D -m 644 -t "$$FF_LV2_DIR/$(notdir $(LV2_BUNDLE))" $^

$(BUILD)/obj/lv2.o: $(LV2_SOURCES) | packages-lv2
	@mkdir -p $(@D)
	@echo "compile lib/lv2"
	@$(CXX) $(CONV_FLAGS) -std=c++20 -ffunction-sections -fdata-sections -MMD -MP \
	  $(call as_one_unit,$(LV2_SOURCES)) -c $(firstword $(LV2_SOURCES)) -o $@

$(LV2_BUNDLE)/convolver.so: $(BUILD)/obj/lv2.o $(CONV_ARCHIVE) lib/lv2/exports.map
	@mkdir -p $(@D)
	@$(CXX) $(OPTIMIZE) -shared -pthread $(LDFLAGS) $(filter %.o %.a,$^) -o $@ \
	  -Wl,--gc-sections,-z,defs,--version-script=lib/lv2/exports.map $(shell pkg-config --libs sndfile libmpg123 soxr)

$(LV2_BUNDLE)/%.ttl: lib/lv2/%.ttl
	@install -D -m 644 $< $@
$(BUILD)/tidy/tests/tools/lv2_host.c.ok: private TIDY_FLAGS += $(patsubst -I%,-isystem %,$(shell pkg-config --cflags lilv-0))
