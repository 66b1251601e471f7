# `make bench` times found designs beside their peers; `make bench-PART` runs one part of it.
# DESIGNS names other design files. `make designs` finds those in data/designs again.
BENCH_PARTS := streams images image-peers blur cliffs compilers
BENCH_DIR := $(BUILD)/bench
BENCH_SOURCES := $(wildcard tests/bench/*.cpp)
OPENCV_FLAGS := -isystem /usr/include/opencv4

# The arguments of ff-find for each design.
find.gaussian1d_801 := gaussian --width 801 --min-psnr 124
find.gaussian1d_101 := gaussian --width 101 --min-psnr 97.2
find.lanczos1d_801 := lanczos --width 801 --min-psnr 114
find.lanczos1d_101 := lanczos --width 101 --min-psnr 58.5
find.telephone := telephone --min-snr 30
find.gaussian2d_401 := gaussian --dims 2 --width 401 --min-snr 55
find.gaussian2d_201 := gaussian --dims 2 --width 201 --min-snr 55
find.gaussian2d_101 := gaussian --dims 2 --width 101 --min-snr 55
find.gabor2d_401 := gabor --dims 2 --width 401 --min-snr 38
find.gabor2d_101 := gabor --dims 2 --width 101 --min-snr 30
find.lowpass2d_401 := lowpass --dims 2 --width 401 --min-snr 30
find.lowpass2d_101 := lowpass --dims 2 --width 101 --min-snr 26
KEPT_DESIGNS := $(patsubst %,data/designs/%.json,gaussian1d_801 gaussian1d_101 lanczos1d_801 \
  lanczos1d_101 telephone gaussian2d_401 gaussian2d_201 gaussian2d_101 gabor2d_401 gabor2d_101 \
  lowpass2d_401 lowpass2d_101)

# Responses that come from files are searched on demand, and briefly.
unpacked = "$$(pipelines/project/unpack.sh $(1) $(2) $(DOWNLOADS))"
guitarix = $(call unpacked,guitarix-common,'usr/share/gx_head/sounds/$(1)')
kemar = $(call unpacked,libmysofa1,usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa)
find.kemar_near = --file $(kemar) --azimuth 60 --elevation 0 --channel 0 --min-snr 20
find.kemar_far = --file $(kemar) --azimuth 60 --elevation 0 --channel 1 --min-snr 20
find.cabinet = --file $(call guitarix,amps/Engl Retro Tube.wav) --min-snr 25
find.resonators = --file $(BENCH_DIR)/resonators.txt --min-snr 70
FILE_DESIGNS := $(foreach name,kemar_near kemar_far cabinet resonators,$(BENCH_DIR)/$(name)/$(name).json)

DESIGNS ?= $(KEPT_DESIGNS) $(FILE_DESIGNS) $(BENCH_DIR)/hall_exact.json

.PHONY: bench designs $(BENCH_PARTS:%=bench-%)
bench: PARTS := $(BENCH_PARTS)
$(BENCH_PARTS:%=bench-%): PARTS = $(@:bench-%=%)
bench-blur: DESIGNS :=
# Searches and parts run one after another, since each times code on a quiet machine.
bench $(BENCH_PARTS:%=bench-%): $(BUILD)/benchmark tools
	@for design in $(DESIGNS); do $(MAKE) -s "$$design" || exit; done
	@for part in $(PARTS); do $(BUILD)/benchmark $$part $(DESIGNS) || exit; done

designs: tools
	@for design in $(KEPT_DESIGNS); do $(MAKE) -s FIND_AGAIN=always $$design || exit; done

.PHONY: always
# usage: $(call find_design,NAME,SECONDS)
find_design = $(BUILD)/bin/ff-find $(find.$(1)) $(if $(2),--budget $(2)) --name $(1) \
  --out $(BENCH_DIR)/$(1)

$(KEPT_DESIGNS): data/designs/%.json: $(FIND_AGAIN)
	@mkdir -p $(@D)
	@$(call find_design,$*,$(BUDGET))
	@jq -c 'del(.code)' $(BENCH_DIR)/$*/$*.json > $(BENCH_DIR)/$*.part && mv $(BENCH_DIR)/$*.part $@

$(FILE_DESIGNS):
	@$(call find_design,$(notdir $(@D)),$(or $(BUDGET),20))

$(BENCH_DIR)/hall_exact.json:
	@mkdir -p $(@D)
	@export PATH="$(abspath $(BUILD))/bin:$$PATH"; \
	  ff-target --file $(call guitarix,greathall.wav) --channel 0 | ff-enum --method fft | \
	  jq -c 'select(.tree.size == null)' | ff-fit > $@ && test -s $@

$(BENCH_DIR)/resonators/resonators.json: $(BENCH_DIR)/resonators.txt
$(BENCH_DIR)/resonators.txt:
	@mkdir -p $(@D)
	@LC_ALL=C awk 'BEGIN { for (n = 0; n < 4000; n++) printf "%.17g\n", \
	  exp(-n / 900) * sin(0.031 * n) + 0.6 * exp(-n / 500) * sin(0.37 * n + 1) + \
	  0.4 * exp(-n / 300) * sin(1.9 * n + 2) }' > $@

# The FFTW baseline's own loops are in these objects, so they get the flags of generated code.
$(call objects,$(BENCH_SOURCES)): $(BUILD)/obj/%.o: %.cpp | packages-build packages-bench
	@mkdir -p $(@D)
	@echo "compile $<"
	@$(compile) -O3 $(OPENCV_FLAGS) -MMD -MP -c $< -o $@

$(BUILD)/benchmark: $(call objects,$(BENCH_SOURCES)) $(BUILD)/libff.a
	@$(link) -lopencv_imgproc -lopencv_core -lzita-convolver

$(BUILD)/tidy/tests/bench.ok: TIDY_FLAGS += $(OPENCV_FLAGS)
