PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 8 --dist worksteal

# Python compiles the few modules that are used as it meets them, in less time than pip takes for all.
INSTALL := $(BIN)/pip install --quiet --no-compile --editable
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo install test test-slow warm lint benchmark validation screenshots

demo: install
	@$(BIN)/diyabc-tui demo

install: $(VENV)/.installed

test: warm
	$(PYTEST)

test-slow: warm
	$(PYTEST) -m slow

# Many tests start the program, which is quicker with its bytecode and kernels ready.
warm: $(VENV)/.installed-test
	@$(BIN)/python -m compileall -q engine diyabc_tui
	@$(BIN)/python -m tests.warm_up

lint: $(VENV)/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: $(VENV)/.installed-test
	$(BIN)/python -m benchmarks $(ARGS)

validation: $(VENV)/.installed-test
	$(BIN)/python -m validation $(ARGS)

screenshots: install
	$(BIN)/python -m validation.screenshots

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"Python 3.11 or later is needed. Name one, as in: make demo PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(INSTALL) .
	@touch $@

$(VENV)/.installed-%: pyproject.toml | $(BIN)/pip
	$(INSTALL) '.[$*]'
	@touch $@ $(VENV)/.installed
