# `make blur` lowers the Gaussian family of data/families, and builds it as a library.
# `make families` finds the designs there again.
BLUR_DIR := $(BUILD)/blur
BLUR_OBJECT := $(BUILD)/obj/ffblur.o
BLUR_LIBRARIES := $(BLUR_DIR)/libffblur.a $(BLUR_DIR)/libffblur.so.0

# The errors of two axes add, and 8-bit output stays within 1 if their L1 norms stay below 2/255.
family.gaussian := --dims 2 --from 0.26 --to 500 --min-snr 55 --max-l1-error 0.0033
family.lowpass := --from 0.01 --to 0.45 --min-snr 60

.PHONY: blur families
all: blur
blur: $(BLUR_DIR)/ffblur.cpp $(BLUR_DIR)/ffblur.h $(BLUR_LIBRARIES)

families: $(BUILD)/bin/ff-family
	@$(foreach name,gaussian lowpass,$< $(name) $(family.$(name)) > $(BUILD)/$(name).part && \
	  mv $(BUILD)/$(name).part data/families/$(name).json &&) true

# Files whose text is the same keep their date, so that a change to the tools compiles nothing.
$(BLUR_DIR)/lowered: data/families/gaussian.json $(BUILD)/bin/ff-lower
	@$(BUILD)/bin/ff-lower --dispatch --name ffblur --out $@.new $< > /dev/null
	@for file in ffblur.h ffblur.cpp; do \
	  cmp -s $@.new/$$file $(@D)/$$file || mv $@.new/$$file $(@D); \
	done
	@rm -r $@.new && touch $@
$(BLUR_DIR)/ffblur.cpp $(BLUR_DIR)/ffblur.h: $(BLUR_DIR)/lowered ;

# For any CPU, since it picks its vector width when it runs. Under sanitizers one width is enough,
# and optimising would take longer than the tests.
$(BLUR_OBJECT): $(BLUR_DIR)/ffblur.cpp
	@mkdir -p $(@D)
	@echo "compile $<"
	@$(CXX) -std=c++17 $(OPTIMIZE) $(WARNINGS) -fPIC -fno-exceptions -pthread $(CXXFLAGS) \
	  $(if $(findstring -fsanitize,$(OPTIMIZE)),$(ARCH) -DFF_NO_DISPATCH -O0) -c $< -o $@

$(BLUR_DIR)/libffblur.a: $(BLUR_OBJECT)
	@rm -f $@
	@$(AR) qcs $@ $<

$(BLUR_DIR)/libffblur.so.0: $(BLUR_OBJECT)
	@$(CXX) $(OPTIMIZE) -shared -pthread $(LDFLAGS) -Wl,--as-needed,-soname,$(@F) $< -o $@

$(call objects,tools/ff-apply.cpp tests/bench/blur.cpp) $(call units,tests/family) \
  $(patsubst %,$(BUILD)/tidy/%.ok,tools/ff-apply.cpp tests/family tests/bench $(C_FILES)): $(BLUR_DIR)/ffblur.h
$(BUILD)/bin/ff-apply $(BUILD)/unit-tests $(BUILD)/benchmark: $(BLUR_OBJECT)
