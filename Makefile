# Each target does its own set-up, so any of them can be the first command on a fresh machine.
BIN := .venv/bin
LOCK := requirements-dev.lock
UV ?= $(shell command -v uv || echo $(BIN)/uv)

.PHONY: demo test quick test-newest-postgresql test-floors test-solvers test-pandapipes lint lock setup

demo: setup
	$(BIN)/infraccs demo

test: setup
	$(BIN)/pytest -n 2 $(ARGS)

quick: setup
	$(BIN)/pytest -n 2 -m 'not slow and not database' $(ARGS)

# The database tests on PostgreSQL 18 with pgRouting 4, from conda-forge. Needs micromamba, mamba or conda.
test-newest-postgresql: setup
	scripts/test_newest_postgresql.sh -n 2 $(ARGS)

test-floors: setup $(UV)
	UV=$(UV) scripts/floors.sh -n 2 $(ARGS)

test-solvers: setup $(UV)
	UV=$(UV) scripts/solvers.sh $(ARGS)

test-pandapipes: setup $(UV)
	UV=$(UV) scripts/pandapipes.sh $(ARGS)

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Keeps the versions that still fit pyproject.toml; `make lock ARGS=--upgrade` moves them all.
lock: $(UV)
	$(UV) pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--no-annotate --custom-compile-command "make lock" --quiet --output-file $(LOCK) $(ARGS)

setup:
	@scripts/setup.sh

$(BIN)/uv:
	@scripts/setup.sh venv
	$(BIN)/python -m pip install --quiet uv
