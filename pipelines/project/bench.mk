# `make bench` times ffconv and found designs beside their peers; `make bench-PART` runs one part.
# DESIGNS names other design files, and ROWS picks rows of ffconv's parts by a word of their names.
# `make designs` finds the designs in data/designs again.
BENCH_PARTS := long-calls short-calls worst-call planning banks silence floors \
  streams picture-plans filter2d picture-memory images image-peers blur cliffs compilers
BENCH_DIR := $(BUILD)/bench
# FFTW takes many seconds to measure its large plans, so the parts share them.
BENCH_WISDOM := $(BENCH_DIR)/fftw.wisdom
BENCH_SOURCES := $(wildcard tests/bench/*.cpp)
BENCH_FLAGS := -Ilib/conv -isystem /usr/include/opencv4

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
cabinet = $(call guitarix,amps/Engl Retro Tube.wav)
find.kemar_20dB = --file $(kemar) --azimuth 60 --elevation 0 --channel 0 --min-snr 20
find.cabinet_25dB = --file $(cabinet) --min-snr 25
find.cabinet_60dB = --file $(cabinet) --min-snr 60
find.resonators = --file $(BENCH_DIR)/resonators.txt --min-snr 70
FILE_DESIGNS := $(foreach name,resonators kemar_20dB cabinet_25dB cabinet_60dB,$(BENCH_DIR)/$(name)/$(name).json)
file.cabinet_exact = $(cabinet)
file.hall_exact = $(call guitarix,greathall.wav)
EXACT_DESIGNS := $(BENCH_DIR)/cabinet_exact.json $(BENCH_DIR)/hall_exact.json

# The designs that each part times. The other parts need none, and so no search.
IMAGE_DESIGNS := $(foreach design,$(KEPT_DESIGNS),$(if $(findstring 2d_,$(design)),$(design)))
designs.streams = $(filter-out $(IMAGE_DESIGNS),$(KEPT_DESIGNS)) $(FILE_DESIGNS) $(EXACT_DESIGNS)
designs.images = $(IMAGE_DESIGNS)
designs.image-peers = $(patsubst %,data/designs/%.json,gaussian2d_201 gabor2d_101 lowpass2d_101)
designs.cliffs = $(KEPT_DESIGNS) $(EXACT_DESIGNS)
designs.compilers = $(KEPT_DESIGNS)
part_designs = $(if $(designs.$(1)),$(or $(DESIGNS),$(designs.$(1))))
options.floors = --speech $(call unpacked,alsa-utils,usr/share/sounds/alsa/Front_Center.wav) \
  --photo $(call unpacked,python3-skimage,usr/lib/python3/dist-packages/skimage/data/astronaut.png)

# Searches and parts run one after another, since each times code on a quiet machine.
.PHONY: bench designs $(BENCH_PARTS:%=bench-%)
bench: $(BUILD)/benchmark tools
	@rm -f $(BENCH_WISDOM)
	@for part in $(BENCH_PARTS) python; do $(MAKE) -s bench-$$part || exit; done

$(BENCH_PARTS:%=bench-%): bench-%: $(BUILD)/benchmark $$(if $$(designs.$$*),tools)
	@mkdir -p $(BENCH_DIR)
	@for design in $(call part_designs,$*); do $(MAKE) -s "$$design" || exit; done
	@$(BUILD)/benchmark $* $(call part_designs,$*) --guitarix $(call guitarix,) --kemar $(kemar) \
	  --wisdom $(BENCH_WISDOM) $(options.$*) $(if $(ROWS),--rows "$$ROWS")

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

$(EXACT_DESIGNS): $(BENCH_DIR)/%.json:
	@mkdir -p $(@D)
	@export PATH="$(abspath $(BUILD))/bin:$$PATH"; \
	  ff-target --file $(file.$*) --channel 0 | ff-enum --method fft | \
	  jq -c 'select(.tree.size == null)' | ff-fit > $@ && test -s $@

$(BENCH_DIR)/resonators/resonators.json: $(BENCH_DIR)/resonators.txt
$(BENCH_DIR)/resonators.txt:
	@mkdir -p $(@D)
	@LC_ALL=C awk 'BEGIN { for (n = 0; n < 4000; n++) printf "%.17g\n", \
	  exp(-n / 900) * sin(0.031 * n) + 0.6 * exp(-n / 500) * sin(0.37 * n + 1) + \
	  0.4 * exp(-n / 300) * sin(1.9 * n + 2) }' > $@

# The loops around the peers' transforms are in these objects, so they get the flags of generated code.
$(call objects,$(BENCH_SOURCES)): $(BUILD)/obj/%.o: %.cpp | packages-build packages-bench
	@mkdir -p $(@D)
	@echo "compile $<"
	@$(compile) -O3 $(BENCH_FLAGS) -MMD -MP -c $< -o $@

# With ffconv as users get it: the shared library, which picks its vector width when it runs.
$(BUILD)/benchmark: $(call objects,$(BENCH_SOURCES)) $(BUILD)/libff.a | $(BUILD)/ffconv/libffconv.so
	@$(link) -L$(BUILD)/ffconv -lffconv -Wl,-rpath,'$$ORIGIN/ffconv' \
	  -lopencv_imgproc -lopencv_core -lzita-convolver -lavutil -lmysofa

$(BUILD)/tidy/tests/bench.ok: TIDY_FLAGS += $(BENCH_FLAGS)
