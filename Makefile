# Short commands for CMakeLists.txt, which builds the C library. Rust users need only cargo.
#
#   make                      the static and shared libraries, in build/
#   make install PREFIX=DIR   those, the headers, pkg-config files and a CMake package
#   make examples             builds and runs ffi-examples/
#   make header               regenerates include/hdcarp.h

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
PROFILE ?= release
FEATURES ?= import,export,milp
BUILD ?= build
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
CMAKE ?= cmake

WARNINGS := -Wall -Wextra -Werror -pedantic
CBINDGEN_VERSION := 0.29.2
CBINDGEN ?= $(CARGO_TARGET_DIR)/cbindgen-$(CBINDGEN_VERSION)/bin/cbindgen
HEADER ?= include/hdcarp.h

absolute = $(if $(filter /%,$(firstword $(1))),$(1),$(CURDIR)/$(1))
# A folder under the prefix is given relative to it, so that the installed CMake package can be moved.
install_dir = $(if $(findstring ^$(PREFIX)/,^$(1)),$(subst ^$(PREFIX)/,,^$(1)),$(call absolute,$(1)))
space := $() $()

.PHONY: all install examples header
.DELETE_ON_ERROR:

all:
	$(CMAKE) -S . -B "$(BUILD)" --log-level=WARNING \
		-DCMAKE_INSTALL_LIBDIR:PATH="$(call install_dir,$(LIBDIR))" \
		-DCMAKE_INSTALL_INCLUDEDIR:PATH="$(call install_dir,$(INCLUDEDIR))" \
		-DHDCARP_PROFILE=$(PROFILE) -DHDCARP_FEATURES='$(FEATURES)' \
		-DHDCARP_CARGO:STRING='$(subst $(space),;,$(CARGO))' \
		-DHDCARP_CARGO_TARGET_DIR="$(call absolute,$(CARGO_TARGET_DIR))"
	+$(CMAKE) --build "$(BUILD)"

install: all
	DESTDIR="$(DESTDIR)" $(CMAKE) --install "$(BUILD)" --prefix "$(call absolute,$(PREFIX))"

examples: all
	$(CC) -std=c99 $(WARNINGS) -Iinclude ffi-examples/minimal.c -o $(BUILD)/minimal \
		-L$(BUILD) -lhdcarp -Wl,-rpath,'$$ORIGIN'
	$(CXX) -std=c++17 $(WARNINGS) -Iinclude ffi-examples/dispatcher.cpp -o $(BUILD)/dispatcher -pthread \
		-L$(BUILD) -lhdcarp -Wl,-rpath,'$$ORIGIN'
	$(BUILD)/minimal
	$(BUILD)/dispatcher examples/riverside.json $(BUILD)
	LD_LIBRARY_PATH=$(BUILD) python3 ffi-examples/solve.py examples/riverside.json $(BUILD)/python.json

header: $(CBINDGEN)
	@mkdir -p $(BUILD)
	$(CBINDGEN) --quiet --config cbindgen.toml --output $(BUILD)/cbindgen.h src/ffi/mod.rs
	sed 's/\(char \*\**\) /\1/g' $(BUILD)/cbindgen.h > $(HEADER)

$(CBINDGEN):
	$(CARGO) install --quiet --debug --locked cbindgen --version $(CBINDGEN_VERSION) --root $(@D)/..
