PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
STUBS := .venv/stubs
STUBS_VERSION := 1.28.0.post4
BENCHMARKS ?= $(basename $(notdir $(shell grep -l '^if __name__' benchmarks/*.py)))

.PHONY: setup sim test test-slow test-board test-oldest lint lint-firmware wheel bench campaign clean

setup: $(READY)

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable ".[dev]"
	touch $@

# Each port's stubs define `machine`, so each gets a folder of its own.
$(STUBS)/%: | $(READY)
	$(BIN)/pip install --quiet --disable-pip-version-check --target $@ micropython-$*-stubs==$(STUBS_VERSION)

sim: $(READY)
	$(BIN)/sunward simulate

test: $(READY)
	$(BIN)/pytest -n auto --dist worksteal -m "not slow"

test-slow: $(READY)
	$(BIN)/pytest -n auto --dist worksteal -m slow

test-board: $(READY)
	$(BIN)/pytest -n auto --dist worksteal -m board

test-oldest: $(READY)
	bash .ci/check-oldest

# Against the first port's stubs, leaving out the second port's file.
check_firmware = MYPYPATH=firmware:$(STUBS)/$(1) $(BIN)/mypy --config-file firmware-mypy.ini \
	--custom-typeshed-dir $(STUBS)/$(1) --cache-dir .mypy_cache/$(1) --exclude ports/$(2) firmware

lint: $(READY) lint-firmware
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lint-firmware: $(STUBS)/rp2 $(STUBS)/esp32
	$(call check_firmware,rp2,esp32)
	$(call check_firmware,esp32,rp2)

wheel: $(READY)
	bash .ci/check-wheel

# Every benchmark runs, and the target fails if any missed its mark.
bench: $(READY)
	@missed=0; for name in $(BENCHMARKS); do echo "== $$name"; $(BIN)/python -m benchmarks.$$name || missed=1; done; exit $$missed

campaign: $(READY)
	$(BIN)/python -m sunward_sim.campaign --faults 10000

clean:
	rm -rf .venv dist build .mypy_cache .ruff_cache .pytest_cache .hypothesis
