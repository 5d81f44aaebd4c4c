# Each target makes the environment that it needs. Set PYTHON to choose the interpreter.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: verify test quick lint bench clean

# With no TARGET: the proofs and every reference. Else: make verify TARGET=mine.py:Mine
verify: $(VENV)/.core
	$(BIN)/dyncolor verify $(TARGET) $(FLAGS)

test: $(VENV)/.test
	$(BIN)/pytest -n auto $(FLAGS)

# Most of the tests, for the inner loop. conftest.py says which are left out.
quick: $(VENV)/.test
	$(BIN)/pytest -n auto --quick -q $(FLAGS)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.bench
	$(BIN)/dyncolor bench $(TARGET) $(FLAGS)

clean:
	rm -rf $(VENV) build dist

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "dyncolor needs Python 3.11 or later: name one, as in make PYTHON=python3.12" >&2; exit 2; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/.core: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(VENV)/.test $(VENV)/.dev $(VENV)/.bench: $(VENV)/.%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@ $(VENV)/.core $(if $(filter dev,$*),$(VENV)/.test $(VENV)/.bench)
