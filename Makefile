PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# The folder of public data that some benchmarks read.
DATA ?= ../shared/data
# What runs with the oldest version of each dependency: the tests that lean most on a library.
FLOOR_TESTS ?= tests/tables tests/model tests/sales tests/cli tests/compiling tests/extending/test_options.py \
	tests/plugins/test_every_solver.py tests/plugins/demand tests/plugins/milp tests/running/test_cluster.py tests/release \
	tests/web/test_server.py
FLOOR_TOOLS := 'hypothesis>=6.120' 'openpyxl>=3.1' 'pandas>=2.2.2' 'psutil>=6' 'pytest>=8.3' 'pytest-xdist>=3.6'

.PHONY: demo test compile lint test-install test-floors test-windows docs data benchmark

demo: $(VENV)/.installed
	$(BIN)/shelfspace solve docs/examples/cereals.csv --shelf-width 200

# Compiling takes the core that mypy leaves idle, and spares the tests waiting for each other's compilations.
test: $(VENV)/.installed-dev
	$(MAKE) -j 2 lint compile
	$(BIN)/pytest -n 2 --dist loadfile

compile: $(VENV)/.installed-dev
	$(BIN)/shelfspace compile

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

test-install: $(VENV)/.installed-dev
	$(BIN)/pytest -n 2 -m install tests/test_install.py tests/platforms

test-floors: $(VENV)/.installed-dev
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python build/floors
	$(BIN)/uv pip install --quiet --python build/floors --resolution lowest-direct --editable '.[cluster,web]' $(FLOOR_TOOLS)
	NUMBA_CACHE_DIR=$(CURDIR)/build/floors-cache build/floors/bin/pytest -n 2 --dist loadfile $(FLOOR_TESTS)

test-windows: $(VENV)/.installed-dev
	PATH="$(abspath $(BIN)):$$PATH" tests/platforms/wine.sh build/windows \
		-P -m pytest --noconftest -p no:cacheprovider tests/platforms/test_windows.py

docs: $(VENV)/.installed-docs
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict

data: $(VENV)/.installed-peers
	$(BIN)/python -m benchmarks.data $(DATA)

benchmark: $(VENV)/.installed-peers
	$(BIN)/python -m benchmarks.performance $(DATA) --page docs/performance.md

$(BIN)/python:
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "shelfspace needs Python 3.11 or later")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@
