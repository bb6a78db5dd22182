PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
RUNNABLE := $(VENV)/.runnable
INSTALLED := $(VENV)/.installed
PIP := LEXDB_PRECOMPILE=0 $(BIN)/python -m pip install --quiet --disable-pip-version-check \
  -c constraints.txt
# Not left to setup.py, since pip builds with the newest Numba and then installs the pinned one.
PRECOMPILE := $(BIN)/python -m lexdb.precompile || true
CHECK_PYTHON := import sys; sys.exit(0 if sys.version_info >= (3, 11) else \
  "lexdb needs Python 3.11 or newer, and $(PYTHON) is %d.%d; " % sys.version_info[:2] + \
  "name another, as in: make demo PYTHON=python3.12")

.PHONY: demo test test-fast test-recovery test-server test-browser lint migration kernels install clean

# The server is stopped however the demo ends, also on Ctrl-C.
demo: $(RUNNABLE)
	@export LEXDB_DB=.demo; \
	trap '$(BIN)/lexdb db stop >/dev/null 2>&1' EXIT; trap 'exit 130' INT TERM; \
	$(BIN)/lexdb build examples/everyday.tsv -c everyday && $(BIN)/lexdb lookup 引く
	@printf '%s\n' '' 'Try next:' \
	  '  . $(BIN)/activate; export LEXDB_DB="$$PWD/.demo"' \
	  '  lexdb choose play --in "She plays the piano."' \
	  '  lexdb concordance 写真' \
	  '  lexdb serve' \
	  '  lexdb db stop' >&2
	@echo "docs/tutorial.md goes on from here." >&2

# What kills processes, fills disks or restores whole databases: a third of the tests' time.
RECOVERY_TESTS := $(addprefix tests/, \
  jobs/test_cluster.py safety/test_crashes.py safety/test_backups.py safety/test_full_disks.py \
  safety/test_resuming.py store/test_embedded.py store/test_embedded_recovery.py)
PARALLEL := -n auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder

# With bytecode, the processes that the tests start need not compile lexdb again.
test: $(INSTALLED)
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest $(addprefix --ignore=,tests/browser $(RECOVERY_TESTS)) \
	  $(PARALLEL)

test-recovery: $(INSTALLED)
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest $(RECOVERY_TESTS) $(PARALLEL)

# What needs neither the built example corpus nor the jobs' kernels, which take minutes to compile.
FAST_TESTS := $(addprefix tests/, \
  analysis formats trees store/test_bulk.py store/test_schema.py docs/test_docs.py test_packaging.py)

test-fast: $(INSTALLED)
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest $(FAST_TESTS) -m "not built" -n 2 --dist loadfile

# What depends on the server's version, locale or privileges, on the least that lexdb supports.
SERVER_TESTS := $(addprefix tests/, \
  safety/test_backups.py safety/test_upgrades.py store/test_schema.py store/test_bulk.py \
  store/test_servers.py store/test_locales.py queries/test_cql.py queries/test_lookups.py)

test-server: $(INSTALLED)
	PYTHONDONTWRITEBYTECODE= .ci/with-postgres $(BIN)/pytest $(SERVER_TESTS) -n 2 --dist loadfile

test-browser: $(INSTALLED)
	$(BIN)/pytest tests/browser

# The embedded server refuses to work on Windows, and the benchmarks are run on Linux.
ON_WINDOWS := lexdb cli migrations --exclude lexdb/store/embedded/ --follow-imports silent

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform darwin --cache-dir .mypy_darwin_cache
	$(BIN)/mypy --platform win32 --cache-dir .mypy_win32_cache $(ON_WINDOWS)
	$(BIN)/lint-imports

migration: $(INSTALLED)
	@test -n "$$NAME" || { echo 'Say what it does: make migration NAME="Add …"' >&2; exit 2; }
	$(BIN)/python -m lexdb.migrations.generate "$$NAME"
	$(BIN)/ruff check --quiet --fix-only migrations/versions
	$(BIN)/ruff format --quiet migrations/versions

kernels: $(INSTALLED)
	$(BIN)/python tests/record_kernels.py

install: $(INSTALLED)

# Without pip in it, the venv is left over from an attempt that failed.
$(BIN)/pip:
	@$(PYTHON) -c '$(CHECK_PYTHON)' && $(PYTHON) -m venv $(VENV)

# The demo does not wait for the tools that only tests and lint need.
$(RUNNABLE): pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing lexdb into $(VENV); the first time takes a few minutes." >&2
	@$(PIP) -e .
	@$(PRECOMPILE)
	@touch $@

$(INSTALLED): pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing lexdb and its test tools into $(VENV); the first time takes a few minutes." >&2
	@$(PIP) -e '.[dev]'
	@$(PRECOMPILE)
	@touch $@ $(RUNNABLE)

clean:
	@if test -d .demo && test -x $(BIN)/lexdb; then LEXDB_DB=.demo $(BIN)/lexdb db stop || true; fi
	rm -rf $(VENV) .demo build dist lexdb.egg-info lexdb/_compiled .*_cache .hypothesis
	find . -name __pycache__ -type d -prune -exec rm -rf {} +
