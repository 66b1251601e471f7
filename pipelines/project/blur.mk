# `make blur` builds libffblur: the Gaussian family's table, on ffconv's engine for pictures.
# `make families` finds the designs in data/families again, and writes that table.
BLUR_DIR := $(BUILD)/blur
BLUR_OBJECT := $(BUILD)/obj/ffblur.o
BLUR_LIBRARIES := $(BLUR_DIR)/libffblur.a $(BLUR_DIR)/libffblur.so.0
# Its own source is last, since the bundle has to paste the kernels for each width first.
BLUR_SOURCES := lib/conv/width/cpu.cpp $(sort $(wildcard lib/conv/image/width/*.cpp)) lib/blur/ffblur.cpp

# The errors of two axes add, and 8-bit output stays within 1 if their L1 norms stay below 2/255.
family.gaussian := --dims 2 --from 0.26 --to 500 --min-snr 55 --max-l1-error 0.0033
family.lowpass := --from 0.01 --to 0.45 --min-snr 60

.PHONY: blur families
all: blur
blur: $(BLUR_DIR)/ffblur.cpp $(BLUR_DIR)/ffblur.h $(BLUR_LIBRARIES)

families: $(BUILD)/bin/ff-family
	@$(foreach name,gaussian lowpass,$< $(name) $(family.$(name)) > $(BUILD)/$(name).part && \
	  mv $(BUILD)/$(name).part data/families/$(name).json &&) true
	@$(MAKE) $(BLUR_DIR)/gaussian.inc && cp $(BLUR_DIR)/gaussian.inc lib/blur

# The table is kept among the sources, so that the library needs nothing but a compiler.
$(BLUR_DIR)/gaussian.inc: data/families/gaussian.json $(BUILD)/bin/ff-lower
	@$(BUILD)/bin/ff-lower --name table --out $@.code $< > /dev/null
	@{ echo '// `make families` writes this from $<: change that.'; \
	  sed -n '/^using Filter/q; /^struct Range0/,$$p' $@.code/table.cpp; } > $@
	@rm -r $@.code

$(BLUR_DIR)/ffblur.h: lib/blur/ffblur.h
	@mkdir -p $(@D)
	@cp $< $@

# Under other names, so that a program can have this and ffconv.cpp.
$(BLUR_DIR)/ffblur.cpp: pipelines/project/bundle.awk $(BLUR_SOURCES) \
  $(wildcard lib/blur/* lib/conv/width/* lib/conv/image/width/*) $(KERNELS)
	@mkdir -p $(@D)
	@awk -v library=ffblur -f $< $(BLUR_SOURCES) | sed 's/\<ffconv\(::\| {\)/ffblur_engine\1/g' > $@

$(BUILD)/obj/lib/blur/ffblur.o: lib/blur/ffblur.cpp
	@mkdir -p $(@D)
	@echo "compile $<"
	@$(CXX) $(CONV_FLAGS) $(CONV_CXXFLAGS) -fno-exceptions -MMD -MP -c $< -o $@

$(BLUR_OBJECT): $(call objects,$(BLUR_SOURCES))
	$(call join_objects,ffblur)

$(BLUR_DIR)/libffblur.a: $(BLUR_OBJECT)
	@mkdir -p $(@D)
	@rm -f $@
	@$(AR) qcs $@ $<

$(BLUR_DIR)/libffblur.so.0: $(BLUR_OBJECT)
	@mkdir -p $(@D)
	@$(CXX) $(OPTIMIZE) -shared -pthread $(LDFLAGS) -Wl,--as-needed,-soname,$(@F) $< -o $@

$(call objects,tools/ff-apply.cpp tests/bench/blur.cpp) $(call units,tests/family) \
  $(patsubst %,$(BUILD)/tidy/%.ok,tools tools/ff-apply.cpp tests/family tests/bench $(C_FILES)): $(BLUR_DIR)/ffblur.h
$(BUILD)/bin/ff-apply $(BUILD)/benchmark: $(BLUR_OBJECT)
# The unit tests have the engine already, and choose its vector width.
$(BUILD)/unit-tests: $(BUILD)/obj/lib/blur/ffblur.o
