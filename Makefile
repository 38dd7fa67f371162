PYTHON ?= python3
BIN := .venv/bin
BOARD ?= pico
SETTINGS := $(if $(CONFIG),--config "$(CONFIG)",--profile $(or $(PROFILE),plb))
PORT_OPTION := $(if $(PORT),--port "$(PORT)")

.PHONY: help demo test test-board soak fuzz lint bench benchmark flash uf2 clean

help: ## this list
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / {printf "  make %-11s %s\n", $$1, $$2}' Makefile

.venv/base: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/with-%: .venv/base
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[$*]"
	@touch $@

test: .venv/with-test ## the host tests
	$(BIN)/pytest -n auto -m "not board"
