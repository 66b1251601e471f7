# `make test-ports` builds ffconv and two generated filters for other platforms, and runs them
# there. `make web` builds the page of lib/web.
PORTS := arm windows wasm
PORT_DIR := $(BUILD)/ports
WEB_DIR := $(BUILD)/web

port_cxx.arm := aarch64-linux-gnu-g++
port_cxx.windows := x86_64-w64-mingw32-g++-posix
# Debian's Emscripten needs Debian's modules, which another build of Node does not look for.
port_cxx.wasm := NODE_PATH=/usr/share/nodejs em++ -msimd128
port_filter.smooth := data/designs/gaussian1d_101.json
port_filter.blur := data/designs/gaussian2d_101.json

PORT_INCLUDES := -I$(PORT_DIR) -I$(CONV_DIR)
PORT_HEADERS := $(PORT_DIR)/smooth.h $(PORT_DIR)/blur.h $(CONV_DIR)/ffconv.h
# In the rules for $(PORT_DIR)/PORT/FILE.
port_cxx = $(port_cxx.$(notdir $(@D))) -O2 $(WARNINGS)
port_objects = $(addprefix $(PORT_DIR)/$(1)/,check_port.o smooth.o blur.o)

.PHONY: web test-ports test-web $(PORTS:%=test-port-%)
test-ports: | packages-ports packages-web
	@$(MAKE) --output-sync=target $(PORTS:%=test-port-%) test-web

$(PORT_DIR)/%.cpp $(PORT_DIR)/%.h: $$(port_filter.$$*) $(BUILD)/bin/ff-lower
	@$(BUILD)/bin/ff-lower --dispatch --name $* --out $(@D) $< > /dev/null

define port_rules
$(PORT_DIR)/$(1)/%.o: $(PORT_DIR)/%.cpp | $(2)
	$$(compile_for_port)
$(PORT_DIR)/$(1)/ffconv.o: $(CONV_DIR)/ffconv.cpp | $(2)
	$$(compile_for_port)
$(PORT_DIR)/$(1)/check_port.o: tests/ports/check_port.c $(PORT_HEADERS) | $(2)
	$$(compile_for_port)
endef
define compile_for_port
@mkdir -p $(@D)
@echo "compile $(<F) for $(notdir $(@D))"
@$(port_cxx) $(if $(filter %.c,$<),-x c $(PORT_INCLUDES),-std=c++17 -DFFCONV_BUILD_DLL) -c $< -o $@
endef
$(foreach port,arm windows,$(eval $(call port_rules,$(port),packages-ports)))
$(eval $(call port_rules,wasm,packages-web))

$(PORT_DIR)/arm/check: $(call port_objects,arm) $(PORT_DIR)/arm/ffconv.o
	@$(port_cxx) -static $^ -o $@
test-port-arm: $(PORT_DIR)/arm/check
	qemu-aarch64 $<

$(PORT_DIR)/windows/check.exe: $(call port_objects,windows) $(PORT_DIR)/windows/ffconv.o
	@$(port_cxx) -static $^ -o $@
$(PORT_DIR)/windows/%.dll: $(PORT_DIR)/windows/%.o
	@$(port_cxx) -static -shared $< -o $@
$(PORT_DIR)/windows/check_dlls.exe: $(addprefix $(PORT_DIR)/windows/,check_port.o ffconv.dll smooth.dll blur.dll)
	@$(port_cxx) -static $^ -o $@
test-port-windows: export WINEPREFIX := $(abspath $(PORT_DIR))/wine
test-port-windows: export WINEDEBUG := -all
# No offers to download .NET or a browser, no desktop menus, and no debugger that waits on a crash.
test-port-windows: export WINEDLLOVERRIDES := mscoree,mshtml,winemenubuilder.exe,winedbg.exe=
test-port-windows: $(PORT_DIR)/windows/check.exe $(PORT_DIR)/windows/check_dlls.exe
	wine $(word 1,$^)
	wine $(word 2,$^)

# With the module inside the script, a page also works when it is opened as a file.
WASM_FLAGS := -sSINGLE_FILE -sALLOW_MEMORY_GROWTH
$(PORT_DIR)/wasm/check.js: $(call port_objects,wasm) $(PORT_DIR)/wasm/ffconv.o
	@$(port_cxx) $(WASM_FLAGS) -sINITIAL_MEMORY=32MB -sEXIT_RUNTIME $^ -o $@
test-port-wasm: $(PORT_DIR)/wasm/check.js
	node $<

web: $(WEB_DIR)/ffconv.js $(patsubst lib/web/%,$(WEB_DIR)/%,$(wildcard lib/web/*))
$(WEB_DIR)/%: lib/web/%
	@install -D -m 644 $< $@
$(WEB_DIR)/ffconv.js: $(PORT_DIR)/wasm/ffconv.o $(CONV_DIR)/ffconv.h
	@mkdir -p $(@D)
	@$(port_cxx.wasm) -O2 $(WASM_FLAGS) -sMODULARIZE -sEXPORT_NAME=loadFfconv -sENVIRONMENT=web \
	  -sEXPORTED_RUNTIME_METHODS=UTF8ToString $< -o $@ -sEXPORTED_FUNCTIONS=_malloc,_free$$( \
	  sed -n 's/^FFCONV_API.* \(ffconv_[a-z0-9_]*\)(.*/,_\1/p' $(CONV_DIR)/ffconv.h | tr -d '\n')

test-web: web | packages-ports
	FF_WEB_PAGE=$(abspath $(WEB_DIR))/index.html $(python) -m pytest tests/ports

$(BUILD)/tidy/tests/ports/check_port.c.ok: $(PORT_HEADERS)
$(BUILD)/tidy/tests/ports/check_port.c.ok: private TIDY_FLAGS += $(PORT_INCLUDES)
