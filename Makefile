# Each target sets up .venv itself; all that they need is Python 3.11 or later.
PYTHON ?= python3
BIN = .venv/bin

.PHONY: example test lint

example: .venv/installed
	$(BIN)/cfc diagnose examples/grade/grade.c --fixes

test: .venv/installed
	$(BIN)/pytest -q -n auto

lint: .venv/installed
	$(BIN)/pip install -q ruff mypy import-linter
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p cfc
	$(BIN)/lint-imports

# The strict editable mode is the one that mypy can follow. It links each file, so new files need a new install.
.venv/installed: pyproject.toml $(shell find compiler runners grammars templates -type f -not -name '*.pyc')
	test -d .venv || $(PYTHON) -m venv .venv
	$(BIN)/pip install -q -e '.[test]' --config-settings editable_mode=strict
	touch $@
