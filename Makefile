PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/pip install --quiet --disable-pip-version-check
BOARD ?= pico
SETTINGS := $(if $(CONFIG),--config "$(CONFIG)",--profile $(or $(PROFILE),plb))
PORT_OPTION := $(if $(PORT),--port "$(PORT)")
SEQUENCES ?= 10000
SECONDS ?= 60
DEPTH ?= 3

.PHONY: help demo flash bench test test-slow test-board uf2 lint explore soak fuzz benchmark generated clean

help: ## this list; PROFILE=NAME or CONFIG=FILE chooses the beacon
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / {printf "  make %-11s %s\n", $$1, $$2}' Makefile

demo: .venv/base ## 20 simulated minutes, measured from the pins, into out/; NMEA=FILE plays your log
	@mkdir -p out
	$(BIN)/beacon406 simulate $(SETTINGS) --nmea "$(or $(NMEA),examples/track.nmea)" --duration 20m --vcd out/demo.vcd
	$(BIN)/beacon406 measure out/demo.vcd --html out/demo.html

flash: .venv/base ## build, copy to a board and verify; BOARD=pico, pico_circuitpython or generic; PORT=
	$(BIN)/beacon406 flash --board $(BOARD) $(SETTINGS) $(PORT_OPTION)

bench: .venv/base ## the approval campaign, simulated, into out/; with PORT=, a board measures itself
	@mkdir -p out
	$(BIN)/beacon406 bench $(or $(PORT_OPTION),$(SETTINGS)) --html out/bench.html

test: .venv/with-test ## the host tests
	$(BIN)/pytest -n auto --dist worksteal -m "not board and not slow"

test-slow: .venv/with-test ## their long sweeps
	$(BIN)/pytest -n auto --dist worksteal -m "slow and not board"

test-board: .venv/with-test ## the built files on an emulated Pico; UF2=, CIRCUITPYTHON_UF2= and CIRCUITPYTHON_10_UF2= name the images
	$(BIN)/pytest -n auto --dist loadfile -m board

uf2: .venv/base ## download the pinned images for test-board and benchmark
	$(BIN)/python -m emulator.images

lint: .venv/with-lint .venv/typings ## ruff on all code, pyright on the source
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pyright
	$(BIN)/pyright --project boards
	$(BIN)/pyright --project boards/pico_circuitpython

explore: .venv/with-test ## every history of DEPTH moves, for every profile or for PROFILE
	$(BIN)/python -m host_tests.exhaustive $(DEPTH) $(PROFILE)

soak: .venv/with-test ## SEQUENCES random sequences of controls, sensors, bytes and resets
	SEQUENCES=$(SEQUENCES) $(BIN)/pytest -n auto -m slow host_tests/firmware/faults/test_any_sequence.py

fuzz: .venv/with-test .venv/with-fuzz ## atheris on each parser, for SECONDS each
	$(BIN)/python -m host_tests.fuzz $(SECONDS)

benchmark: .venv/with-test ## speed and memory beside the peers; PARTS= chooses some
	$(BIN)/python -m benchmark $(PARTS)

generated: .venv/with-test ## rewrite package.json, and the manual's tables that come from the source
	$(BIN)/python -m beacon406_tools.desk.package
	$(BIN)/python -m host_tests.docs.generated

clean: ## remove the virtual environment and all output
	rm -rf .venv out build dist *.egg-info .hypothesis .pytest_cache .ruff_cache

.venv/base: pyproject.toml
	$(PYTHON) -m venv .venv
	$(PIP) --editable .
	@touch $@

.venv/with-%: .venv/base
	$(PIP) --editable ".[$*]"
	@touch $@

# The two runtimes' stubs share module names, so each has a folder of its own.
.venv/typings: .venv/base
	$(PIP) --upgrade --target $@/micropython "micropython-rp2-stubs==1.25.*"
	$(PIP) --upgrade --target $@/circuitpython --no-deps "circuitpython-stubs==9.1.4"
	@touch $@
