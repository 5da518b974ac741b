PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv/lowest

.PHONY: demo app test lowest lint docs tables wheel bench figures validation clean

demo: .venv/.run
	mkdir -p demo
	$(BIN)/recipsim run configs/simplex.toml -o demo/simplex.h5 --plot demo/simplex.png > demo/summary.txt
	@cat demo/summary.txt

app: .venv/.app
	@$(BIN)/recipsim app $(CASE)

test: .venv/.dev
	$(BIN)/pytest -q --numprocesses auto --maxprocesses 4

# Runs the tests on the lowest version that pyproject.toml allows of each library.
lowest: $(LOWEST)/.installed
	$(LOWEST)/bin/pytest -q --numprocesses auto --maxprocesses 4

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	DENO_NO_UPDATE_CHECK=1 $(BIN)/deno lint --quiet recipsim/app/static
	DENO_NO_UPDATE_CHECK=1 $(BIN)/deno fmt --quiet --check --line-width 120 --ignore="**/*.html" recipsim/app/static

docs: .venv/.dev
	$(BIN)/mkdocs build --strict

tables: .venv/.run
	$(BIN)/python docs/write_tables.py
	$(BIN)/python docs/write_signatures.py

# Installs the wheel apart from the checkout, makes it read-only, and runs examples from there.
wheel: .venv/.run
	set -e; scratch=$$(mktemp -d); trap 'chmod -R u+w $$scratch; rm -rf $$scratch' EXIT; \
	$(BIN)/python -m pip wheel --quiet --disable-pip-version-check --no-deps --wheel-dir $$scratch .; \
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps --target $$scratch/site $$scratch/*.whl; \
	chmod -R a-w $$scratch/site; cd $$scratch; PYTHONPATH=$$scratch/site "$(CURDIR)/$(BIN)/python" "$(CURDIR)/.ci/try_wheel.py"

bench: .venv/.run
	-$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[bench]"
	$(BIN)/python benchmarks/run_all.py

figures: demo .venv/.dev
	$(BIN)/recipsim run configs/simplex.toml --plot docs/figures/indicator.png --figure indicator
	$(BIN)/recipsim run configs/air-vessels.toml --plot docs/figures/overview.png
	$(BIN)/recipsim run configs/centrifugal.toml --plot docs/figures/centrifugal.png
	$(BIN)/recipsim run configs/impeller.toml --plot docs/figures/losses.png --figure losses
	$(BIN)/recipsim select configs/catalogue.csv --flow "60 m3/h" --head "30 m" --plot docs/figures/selection.png
	$(BIN)/recipsim run configs/cavitating-pump.toml --plot docs/figures/cavitating.png --figure indicator
	$(BIN)/recipsim run configs/rising-main.toml --plot docs/figures/unprotected.png --figure profile
	$(BIN)/recipsim run configs/protected-main.toml --plot docs/figures/protected.png --figure profile
	$(BIN)/recipsim sweep configs/simplex.toml --vary "pump.speed=10 rpm:60 rpm:51" --vary "sump.level=-6 m:0 m:31" \
		-o demo/sweep.h5 --plot docs/figures/sweep.png
	$(BIN)/recipsim pulsation configs/industrial-triplex.toml --speeds "150 rpm:300 rpm:31" --plot docs/figures/pulsation.png
	$(BIN)/recipsim separation configs/industrial-triplex.toml --plot docs/figures/speed-limit.png
	$(BIN)/recipsim npsh configs/nameplate.toml --plot docs/figures/npsh.png
	$(BIN)/recipsim diagnose configs/industrial-triplex.toml configs/synthetic-recording.csv --channel pump:outlet=Discharge \
		--channel "pump:1=Cyl 1" --channel "pump:2=Cyl 2" --channel "pump:3=Cyl 3" --plot docs/figures/diagnosis.png
	$(BIN)/python docs/draw_app.py
	$(BIN)/python validation/draw_faults.py

validation: .venv/.run
	$(BIN)/python validation/write_page.py

clean:
	rm -rf .venv demo site

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/.app: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[app]"
	touch $@ .venv/.run

.venv/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@ .venv/.run .venv/.app

$(LOWEST)/.installed: pyproject.toml .ci/lowest_versions.py
	$(PYTHON) -m venv $(LOWEST)
	$(LOWEST)/bin/python .ci/lowest_versions.py > $(LOWEST)/constraints.txt
	$(LOWEST)/bin/python -m pip install --quiet --disable-pip-version-check --constraint $(LOWEST)/constraints.txt \
		--editable ".[test]"
	touch $@
