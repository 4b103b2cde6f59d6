# The first Python of 3.11 or later on PATH, unless you name one: make demo PYTHON=/opt/python/bin/python3
PYTHON ?= $(shell for p in python3 python3.14 python3.13 python3.12 python3.11; do \
	$$p -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$p && break; done)
BIN := .venv/bin
INSTALLED := .venv/.installed
INSTALLED_DEV := .venv/.installed-dev
INSTALLED_NODE := node_modules/.installed
# Playwright's wheel holds a Node, so its version is pinned with the rest, however old the machine's is.
NODE := .venv/lib/python*/site-packages/playwright/driver/node

# Tests start many processes, and each would otherwise compile the project again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: help install install-dev demo test test-short lint scripts test-browser test-long reference screenshots browser postgres

help:
	@echo "make demo          start everything, with simulated trains (ARGS='--port 8080 --network FILE')"
	@echo "make install       only install, into .venv"
	@echo "make test          lint, types, import rules and all tests but the long ones (ARGS go to pytest)"
	@echo "make test-short    those tests alone"
	@echo "make lint          lint, types and import rules alone"
	@echo "make scripts       lint, types and unit tests of the browser's code alone"
	@echo "make test-browser  the browser tests alone"
	@echo "make test-long     the long simulations, fault runs and slower browser tests"
	@echo "make reference     write the generated tables in docs/reference again"
	@echo "make screenshots   take the pictures in docs/images again"

install: $(INSTALLED)

install-dev: $(INSTALLED_DEV)

demo: $(INSTALLED)
	@exec $(BIN)/blockpost demo $(ARGS)

test: $(INSTALLED_DEV) $(INSTALLED_NODE)
	@$(MAKE) --no-print-directory -j2 scripts lint test-short

# More workers than two cores have, because tests with servers spend much of their time waiting.
test-short: browser postgres
	$(BIN)/pytest -n 4 --dist loadfile $(ARGS)

lint: $(INSTALLED_DEV)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

scripts: $(INSTALLED_DEV) $(INSTALLED_NODE)
	$(NODE) node_modules/eslint/bin/eslint.js .
	$(BIN)/python -m tests.support.wire_types
	$(NODE) node_modules/typescript/bin/tsc
	$(NODE) --import ./tests/frontend/scripts/page.js --test --test-reporter=dot 'tests/frontend/scripts/*.test.js'

test-browser: browser
	$(BIN)/pytest -m browser $(ARGS)

test-long: browser postgres
	$(BIN)/pytest -m long $(ARGS)

reference: $(INSTALLED_DEV)
	$(BIN)/python -m tests.reference

screenshots: browser
	$(BIN)/python -m tests.screenshots

browser: $(INSTALLED_DEV)
	@$(BIN)/python -m tests.support.browser

$(INSTALLED_NODE): package.json package-lock.json | $(BIN)/pip
	$(BIN)/python -m tests.support.npm
	@touch $@

# After the browser, since only one apt can run at a time.
postgres: browser
	@$(BIN)/python -m tests.support.postgres

$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "Blockpost needs Python 3.11 or later, and there is none on PATH." >&2; exit 1; }
	$(PYTHON) -m venv .venv

# pyproject.toml says what is needed and requirements.txt which version, so the demo does not wait for test tools.
$(INSTALLED): pyproject.toml requirements.txt | $(BIN)/pip
	@echo "Installing into .venv ..."
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint requirements.txt --editable .
	@touch $@

$(INSTALLED_DEV): pyproject.toml requirements.txt | $(BIN)/pip
	@echo "Installing into .venv, with the test tools ..."
	$(BIN)/pip install --quiet --disable-pip-version-check $(PIP_FLAGS) --constraint requirements.txt --editable '.[dev]'
	@touch $(INSTALLED) $@
