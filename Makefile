# Everything is built and installed under .cache; your own R library is not touched.
export CARGO_TARGET_DIR ?= $(CURDIR)/.cache/cargo
export LEECARTER_SHARED ?= $(abspath ../shared)
override LEECARTER_SHARED := $(abspath $(LEECARTER_SHARED))
LIBRARY := $(CURDIR)/.cache/library
export R_LIBS := $(LIBRARY)$(if $(R_LIBS),:$(R_LIBS))
export PATH := $(PATH):$(HOME)/.cargo/bin
export NOT_CRAN := true
CRATES := --manifest-path src/rust/Cargo.toml

.PHONY: demo test install setup setup-dev lint test-rust test-r test-vignettes test-app check \
	bench panel document vignettes dist test-install site clean
.NOTPARALLEL:

demo: install
	Rscript tools/demo.R demo-output

test: setup-dev install lint test-rust test-r test-vignettes test-app check

setup:
	@sh tools/setup.sh use

setup-dev:
	@sh tools/setup.sh develop

install: setup
	R CMD INSTALL --library="$(LIBRARY)" .

lint: setup-dev install
	cargo fmt $(CRATES) --all --check
	cargo clippy $(CRATES) --locked --workspace --all-targets -- -D warnings
	Rscript tools/lint.R

test-rust:
	cargo test $(CRATES) --locked -p leecarter-core

test-r: setup-dev install
	Rscript tools/test.R

test-vignettes: setup-dev install
	Rscript tools/vignettes.R --check

test-app: setup-dev install
	Rscript tools/test-app.R .cache/screenshots

check: setup-dev
	sh tools/test-configure.sh
	sh tools/check.sh

# WRITE=1 puts the results in docs/.
bench: setup-dev install
	Rscript bench/speed.R $(if $(WRITE),--write)

panel: setup-dev install
	Rscript bench/panel.R $(if $(WRITE),--write)

document: setup-dev install
	Rscript tools/document.R

vignettes: setup-dev install
	Rscript tools/vignettes.R

dist: setup-dev
	sh tools/build.sh . --vendor

test-install: dist
	sh tools/test-install.sh

site: install
	@sh tools/setup.sh site
	Rscript -e 'pkgdown::build_site(install = FALSE, preview = FALSE)'

clean:
	rm -rf .cache demo-output site src/*.o src/*.so src/Makevars src/rust/target *.tar.gz
