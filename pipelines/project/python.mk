# `make python` builds a wheel of fast_filters, and installs it into build/python for the tests.
# The Python that Debian's packages are for. Another one needs pip, SciPy and pytest of its own.
PYTHON ?= /usr/bin/python3
PYTHON_DIR := $(BUILD)/python
PYTHON_FILES := $(shell find lib/python tests -name '*.py')
PYTHON_PACKAGE := $(PYTHON_DIR)/fast_filters/native.so
python = PYTHONPATH=$(abspath $(PYTHON_DIR)) PYTHONDONTWRITEBYTECODE=1 $(PYTHON)
pip = $(python) -m pip --quiet --disable-pip-version-check --no-cache-dir

.PHONY: python test-python lint-python bench-python
python: $(PYTHON_PACKAGE)

$(PYTHON_PACKAGE): pyproject.toml $(filter lib/%,$(PYTHON_FILES)) lib/python/glue.cpp $(CONV_ARCHIVE) | packages-python
	@echo "compile lib/python"
	@rm -rf $(PYTHON_DIR) $(BUILD)/wheel
	@CXX='$(CXX)' CXXFLAGS='$(WARNINGS)' $(pip) wheel --no-index --no-deps --wheel-dir $(BUILD)/wheel \
	  --config-settings ffconv=$(abspath $(CONV_ARCHIVE)) .
	@PIP_ROOT_USER_ACTION=ignore $(pip) install --no-index --no-deps --target $(PYTHON_DIR) $(BUILD)/wheel/*.whl

# The manual's examples use the package too.
test test-tools test-bats-manual: $(PYTHON_PACKAGE)
test-bats-manual: export PYTHONPATH := $(abspath $(PYTHON_DIR))

TEST_PARTS += test-python
test-python: $(PYTHON_PACKAGE) | packages-test
	$(python) -m pytest tests/python $(PYTEST_FLAGS)

lint: lint-python $(BUILD)/tidy/lib/python.ok
lint-python: | packages-lint
	@flake8 $(PYTHON_FILES)
	@mypy --no-error-summary --cache-dir $(BUILD)/mypy $(filter lib/%,$(PYTHON_FILES))

bench-python: $(PYTHON_PACKAGE)
	@$(python) tests/bench/beside_scipy.py
