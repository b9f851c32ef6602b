PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
INSTALLED := .venv/.installed
IN_TURN := import fcntl, subprocess, sys; fcntl.flock(lock := open(".venv/.lock", "w"), fcntl.LOCK_EX); \
	sys.exit(subprocess.call(sys.argv[1:]))
PYTEST := $(BIN)/pytest -q -n auto --maxprocesses 4 --dist loadgroup

.PHONY: run setup test test-without-jit lint

run: $(READY)
	@$(BIN)/csplab run experiment=tall

setup: $(READY)

test: $(READY)
	$(BIN)/python -m compileall -q csplab conf generators experiments
	$(PYTEST)
	NUMBA_BOUNDSCHECK=1 NUMBA_OPT=0 $(PYTEST) -m "kernels and not heavy"

test-without-jit: $(READY)
	NUMBA_DISABLE_JIT=1 $(PYTEST) -m "kernels and not heavy"

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	bash .ci/typecheck

# Two first runs at once take turns, and the second finds everything installed.
$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "csplab needs Python 3.11 or later: try make PYTHON=python3.11")'
	@mkdir -p .venv && $(PYTHON) -c '$(IN_TURN)' $(MAKE) --silent $(INSTALLED)
	@touch $@

$(INSTALLED): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	@echo "Installing into .venv, which takes a few minutes."
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	@touch $@
