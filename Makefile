PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
TESTS ?= -n 2
CATALOGUES := $(wildcard resources/translations/*.po)

.PHONY: run test check lock bench fuzz bundle deb pictures review translations

run: $(VENV)/run
	@scripts/system-packages run
	$(BIN)/pgpgui

test: $(VENV)/dev
	@scripts/system-packages run test
	$(BIN)/pytest $(TESTS)

check: $(VENV)/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/dev
	@scripts/system-packages run bench
	$(BIN)/python -m tests.bench $(BENCH)

fuzz: $(VENV)/dev
	$(BIN)/pip install --quiet --disable-pip-version-check atheris
	$(BIN)/python -m tests.fuzz $(FUZZ)

bundle: $(VENV)/dev
	@scripts/system-packages run bundle
	$(BIN)/pip install --quiet --disable-pip-version-check pyinstaller
	$(BIN)/pyinstaller --noconfirm --log-level WARN packaging/pgpgui.spec

deb: bundle
	@scripts/system-packages deb
	$(BIN)/python packaging/linux/deb.py dist/pgpgui dist

pictures: $(VENV)/dev
	@scripts/system-packages run pictures
	PGPGUI_SCREENSHOTS=docs/guide/pictures $(call tour,1366x768) -k guide

review: $(VENV)/dev
	@scripts/system-packages run test pictures
	PGPGUI_SCREENSHOTS=build/review/light $(call tour,1366x768)
	PGPGUI_SCREENSHOTS=build/review/dark PGPGUI_TEST_THEME=dark $(call tour,1366x768)
	PGPGUI_SCREENSHOTS=build/review/double QT_SCALE_FACTOR=2 $(call tour,2732x1536)
tour = PGPGUI_TEST_PLATFORM=xcb xvfb-run -a -s '-screen 0 $(1)x24' $(BIN)/pytest -q tests/tour.py

.PHONY: test-windows trial-installer
test-windows: $(VENV)/dev
	@scripts/system-packages wine
	xvfb-run -a packaging/windows/test $(WINDOWS_TESTS) </dev/null

trial-installer: $(VENV)/dev
	@scripts/system-packages wine
	xvfb-run -a packaging/windows/trial-installer

# Brings each catalogue up to date with the source. NEW=it starts one more.
translations: $(VENV)/dev
	@mkdir -p build
	$(BIN)/pybabel -q extract --no-default-keywords -k tr -k later -k tr_count:1,2 -k tr_as:1c,2 \
		--add-comments Translators: --add-location file --project pgpgui --version 0.1 \
		--msgid-bugs-address "" --header-comment "# Say here who or what translated this." -o build/all.pot pgpgui
	$(if $(NEW),$(BIN)/pybabel -q init -i build/all.pot -l $(NEW) -o resources/translations/$(NEW).po)
	for each in $(CATALOGUES); do $(BIN)/pybabel -q update --ignore-obsolete \
		--ignore-pot-creation-date -i build/all.pot -l $$(basename $$each .po) -o $$each; done

# After a change to the dependencies in pyproject.toml. Pinned versions stay where they can.
lock: $(VENV)/dev
	$(BIN)/uv pip compile $(LOCK) -o requirements/run.txt pyproject.toml
	$(BIN)/uv pip compile $(LOCK) -o requirements/dev.txt --group dev pyproject.toml
LOCK := --quiet --universal --python-version 3.11 --no-annotate --custom-compile-command "make lock"

# An environment that another Python made is made again.
identity = $(shell $(1) -c 'import sys; print(sys.base_prefix, sys.version)' 2>/dev/null)
ifneq ($(call identity,$(PYTHON)),$(call identity,$(BIN)/python))
.PHONY: $(BIN)/pip
endif

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit("Set PYTHON to a Python 3.11 or newer." if sys.version_info < (3, 11) else 0)'
	@$(PYTHON) -c 'import ensurepip' 2>/dev/null || scripts/system-packages python
	$(PYTHON) -m venv --clear $(VENV)

$(VENV)/run $(VENV)/dev: $(VENV)/%: requirements/%.txt pyproject.toml $(CATALOGUES) $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check -r $<
	$(BIN)/pip install --quiet --disable-pip-version-check --no-deps --editable .
	$(BIN)/python -m compileall -q pgpgui
	@touch $@
