PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# The folder of public data that some benchmarks read.
DATA ?= ../shared/data

.PHONY: demo test lint test-install docs data benchmark

demo: $(VENV)/.installed
	$(BIN)/shelfspace solve docs/examples/cereals.csv --shelf-width 200

test: lint
	$(BIN)/pytest -n 2 --dist loadfile

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

test-install: $(VENV)/.installed-dev
	$(BIN)/pytest -n 2 -m install tests/test_install.py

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
