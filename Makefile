# Each target sets up what it needs. To choose the interpreter: make run PYTHON=python3.12
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip --disable-pip-version-check
IS_RECENT := import sys; sys.exit(sys.version_info < (3, 11))
# With 3.12 or 3.13 everything installs: the routing engine needs 3.12, and LKH has no wheel for 3.14.
IS_PREFERRED := import ensurepip, ssl, sys; sys.exit(sys.version_info[:2] not in ((3, 12), (3, 13)))
# pyenv's shims fail for a version that is not selected, so look in its folder too.
IN_PYENV := "$${PYENV_ROOT:-$$HOME/.pyenv}"/versions/3.1[2-3].*[0-9]/bin/python3
first_that = $(shell for each in $(2); do "$$each" -c '$(1)' 2>/dev/null && echo "$$each" && break; done)
PYTHON ?= $(or $(call first_that,$(IS_PREFERRED),python3 python3.12 python3.13 python $(IN_PYENV)), \
	$(call first_that,$(IS_RECENT),python3 python3.13 python3.12 python3.11 python3.14 python))

.PHONY: run setup test lint which-python

# Options go in ARGS, as in: make run ARGS="--port 8600"
run: $(VENV)/.installed
	$(BIN)/mdtsp app $(ARGS)

setup: $(VENV)/.installed-dev

test: setup
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist worksteal $(ARGS)

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The interpreter that a new environment would get.
which-python:
	@echo "$(PYTHON)"

$(BIN)/pip:
	@"$(PYTHON)" -c '$(IS_RECENT)' 2>/dev/null || { echo "mdtsp needs Python 3.11 or later." \
		"Install it, or name it: make PYTHON=/path/to/python" >&2; exit 1; }
	"$(PYTHON)" -m venv $(VENV)

# The routing engine comes apart, so that all else installs on a system too old for its wheel.
$(VENV)/requirements.txt: requirements.txt | $(BIN)/pip
	@grep -v '^osrm' requirements.txt > $@

$(VENV)/.installed: $(VENV)/requirements.txt pyproject.toml
	$(PIP) install -r $(VENV)/requirements.txt -e .
	-$(PIP) install --only-binary :all: "$$(grep '^osrm' requirements.txt)"
	@$(BIN)/python -c 'from mdtsp.roads import why_no_extracts as why; why() and print("Note:", why())'
	@touch $@

# A copy of the list, so that it includes the requirements without the engine.
$(VENV)/.installed-dev: requirements-dev.txt $(VENV)/.installed
	@cp requirements-dev.txt $(VENV)/
	$(PIP) install -r $(VENV)/requirements-dev.txt
	@touch $@
