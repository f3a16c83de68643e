PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
STUBS := .venv/stubs
STUBS_VERSION := 1.28.0.post4

.PHONY: setup sim test test-board lint wheel bench campaign clean

setup: $(READY)

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@

# Each port's stubs define `machine`, so each gets a folder of its own.
$(STUBS)/%: | $(READY)
	$(BIN)/pip install --quiet --disable-pip-version-check --target $@ micropython-$*-stubs==$(STUBS_VERSION)

sim: $(READY)
	$(BIN)/sunward simulate

test: $(READY)
	$(BIN)/pytest -n auto --dist worksteal

test-board: $(READY)
	$(BIN)/pytest -n auto --dist worksteal -m board

clean:
	rm -rf .venv dist build .mypy_cache .ruff_cache .pytest_cache .hypothesis
