PYTHON ?= python3
BIN = .venv/bin

.PHONY: demo test lint bench

demo: .venv/installed
	$(BIN)/grade examples/submission.csv --variant 7
	$(BIN)/faultbook solve cascade --variant 7 --lang uk -o solution.pdf

test: .venv/installed-dev
	$(BIN)/pytest -q -n auto

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf .mypy_path && mkdir -p .mypy_path/faultbook
	cd .mypy_path/faultbook && ln -s ../../faultbook/*.* ../../derive ../../grader ../../templates ../../variants .
	$(BIN)/mypy

bench: .venv/installed-bench
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/web_load.py
	$(BIN)/python benchmarks/two_slips.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e '.[$*]'
	touch $@
