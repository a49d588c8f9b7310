# Every target sets up what it needs, given Python 3.11+ and Node.js 20.19+.
PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
BUILD := cd web && node_modules/.bin/esbuild build/main.ts --bundle --platform=node --format=esm --packages=external \
	--log-level=error --outfile=node_modules/.build.mjs && node node_modules/.build.mjs
TOOLS := .venv/.ready web/node_modules/.ready
SOURCES := $(shell find pkg web index.html pyproject.toml package.json docs/api.md docs/findings.md -type f \
	-not -path '*/node_modules/*' -not -path '*/__pycache__/*' -not -path '*/generated/*')

.PHONY: browser build package demo example test stacks lint format profile bench fuzz surface clean

build: dist/.ready

# What npm runs to install from a git URL: dist/web alone, without the tools for tests.
package: dist/.library

demo: build
	PYTHONPATH=pkg:web $(BIN)/python -m sandbox --port $(PORT)

# The app installs the built tarball, as a user's would.
example: build
	cd web/examples/app && rm -rf node_modules && npm install --loglevel=error
	PYTHONPATH=pkg:web $(BIN)/python -m sandbox example --port $(PORT)

test: build browser
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -n 2 --dist loadfile $(ARGS)

# The slow tier: the package in other people's frameworks, from git, and the cases that `test` leaves out.
# It needs the registries.
stacks: build browser
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder -m stacks $(ARGS)

lint: build
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=pkg $(BIN)/lint-imports --no-cache
	web/node_modules/.bin/biome ci --error-on-warnings .
	web/node_modules/.bin/tsc -p web

format: $(TOOLS)
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .
	web/node_modules/.bin/biome check --write .

# Renews the list of the interpreter's functions that go into the first download.
profile: $(TOOLS) browser
	$(BUILD) --watched
	$(BIN)/python -m pytest -p tests.support.profiling
	$(MAKE) build

# The baseline is built first, since each build replaces dist.
bench: .cache/uncut/fingerpost.js browser
	$(MAKE) build
	PYTHONPATH=pkg:web $(BIN)/python -m tests.bench $(ARGS)

fuzz: .venv/.ready
	$(BIN)/pip install --quiet atheris
	PYTHONPATH=pkg:web $(BIN)/python -m tests.fuzz $(ARGS)

surface: build
	PYTHONPATH=pkg $(BIN)/python -m tests.released.surface

# The system's Chromium if there is one, and otherwise Playwright's own.
browser: .venv/.ready
	@$(BIN)/python -c "import runpy; exit(not runpy.run_path('playwright.config.py')['chromium']())" \
		|| $(BIN)/playwright install chromium

clean:
	rm -rf dist .cache web/src/generated

dist/.ready: $(TOOLS) $(SOURCES)
	$(BUILD)
	touch $@ dist/.library

.cache/uncut/fingerpost.js: $(TOOLS) $(SOURCES)
	$(BUILD) --uncut
	rm -rf $(@D) && mv dist/web $(@D)

dist/.library: web/node_modules/.ready $(SOURCES)
	$(PYTHON) -m venv .cache/venv
	.cache/venv/bin/pip install --quiet -c requirements-dev.txt hatchling .
	export FINGERPOST_PYTHON="$(CURDIR)/.cache/venv/bin/python" && $(BUILD) --library
	touch $@

# The last two are for tests alone: domainconnectzone asks for an old dnspython, and micropip only runs in Pyodide.
.venv/.ready: requirements-dev.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -r requirements-dev.txt
	$(BIN)/pip install --quiet --no-deps --ignore-requires-python domainconnectzone==4.0.0 micropip==0.11.1
	touch $@

web/node_modules/.ready: web/package.json web/package-lock.json
	cd web && npm ci --include=dev
	touch $@
