# `make install`, `make uninstall` and `make deb`.
PREFIX ?= /usr/local
.PHONY: install uninstall deb test-install

# Through the environment, so that any character may be in the paths.
install uninstall: export FF_DESTDIR := $(value DESTDIR)
install uninstall: export FF_PREFIX := $(value PREFIX)
install: all
	@pipelines/project/install.sh install $(BUILD) "$$FF_DESTDIR" "$$FF_PREFIX"
uninstall:
	@pipelines/project/install.sh uninstall $(BUILD) "$$FF_DESTDIR" "$$FF_PREFIX"

# A build of its own, for any CPU of this architecture. Generated code still suits the user's CPU.
deb: | packages-deb
	@$(MAKE) BUILD=$(BUILD)/portable ARCH= all
	@pipelines/project/package.sh $(BUILD)/portable $(BUILD)

# `make test` runs the same tests on what it has built; here each starts from the sources alone.
test-install: | packages-test packages-python
	env -u MAKEFLAGS -u MAKELEVEL FF_FROM_SCRATCH=1 bats tests/tools/install.bats tests/tools/from-sources.bats

$(BUILD)/tidy/tests/cmake_user/main.c.ok: private TIDY_FLAGS += -Ilib/conv
