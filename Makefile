PYTHON ?= python3
BIN := .venv/bin
TESTS ?= -n 2

.PHONY: run test check lock bench fuzz bundle pictures review

run: .venv/run
	@scripts/system-packages run
	$(BIN)/pgpgui

test: .venv/dev
	@scripts/system-packages run test
	$(BIN)/pytest $(TESTS)

check: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/dev
	@scripts/system-packages run bench
	$(BIN)/python -m tests.bench $(BENCH)

fuzz: .venv/dev
	$(BIN)/pip install --quiet --disable-pip-version-check atheris
	$(BIN)/python -m tests.fuzz $(FUZZ)

bundle: .venv/dev
	@scripts/system-packages run bundle
	$(BIN)/pip install --quiet --disable-pip-version-check pyinstaller
	$(BIN)/pyinstaller --noconfirm --log-level WARN packaging/pgpgui.spec

pictures: .venv/dev
	@scripts/system-packages run pictures
	PGPGUI_SCREENSHOTS=docs/guide/pictures $(call tour,1366x768) -k guide

review: .venv/dev
	@scripts/system-packages run test pictures
	PGPGUI_SCREENSHOTS=build/review/light $(call tour,1366x768)
	PGPGUI_SCREENSHOTS=build/review/dark PGPGUI_TEST_THEME=dark $(call tour,1366x768)
	PGPGUI_SCREENSHOTS=build/review/double QT_SCALE_FACTOR=2 $(call tour,2732x1536)
tour = PGPGUI_TEST_PLATFORM=xcb xvfb-run -a -s '-screen 0 $(1)x24' $(BIN)/pytest -q tests/tour.py

# After a change to the dependencies in pyproject.toml. Pinned versions stay where they can.
lock: .venv/dev
	$(BIN)/uv pip compile $(LOCK) -o requirements/run.txt pyproject.toml
	$(BIN)/uv pip compile $(LOCK) -o requirements/dev.txt --group dev pyproject.toml
LOCK := --quiet --universal --python-version 3.11 --no-annotate --custom-compile-command "make lock"

$(BIN)/pip:
	@$(PYTHON) -c 'import ensurepip' 2>/dev/null || scripts/system-packages python
	$(PYTHON) -m venv .venv

.venv/run .venv/dev: .venv/%: requirements/%.txt pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check -r $<
	$(BIN)/pip install --quiet --disable-pip-version-check --no-deps --editable .
	$(BIN)/python -m compileall -q pgpgui
	@touch $@
