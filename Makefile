# The C library, for Linux and other ELF systems. Rust users need only cargo.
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

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
SONAME := libhdcarp.so.$(shell sed -n 's/^.define HDCARP_ABI_VERSION //p' include/hdcarp.h)
ARCHIVE := $(CARGO_TARGET_DIR)/$(if $(filter dev,$(PROFILE)),debug,$(PROFILE))/libhdcarp.a
SYSTEM_LIBS := -lpthread -ldl -lm
WARNINGS := -Wall -Wextra -Werror -pedantic
CBINDGEN_VERSION := 0.29.2
CBINDGEN ?= $(CARGO_TARGET_DIR)/cbindgen-$(CBINDGEN_VERSION)/bin/cbindgen
HEADER ?= include/hdcarp.h

# Installed files name their folders in full, whatever folder make ran in.
absolute = $(if $(filter /%,$(firstword $(1))),$(1),$(CURDIR)/$(1))
FILL = sed -e 's|@LIBDIR@|$(call absolute,$(LIBDIR))|g' -e 's|@INCLUDEDIR@|$(call absolute,$(INCLUDEDIR))|g' \
	-e 's|@VERSION@|$(VERSION)|g' -e 's|@SONAME@|$(SONAME)|g' -e 's|@SYSTEM_LIBS@|$(SYSTEM_LIBS)|g'

.PHONY: all install examples header FORCE
.DELETE_ON_ERROR:

all: $(BUILD)/$(SONAME)

$(BUILD)/libhdcarp.a: FORCE
	$(CARGO) build --lib --locked --profile $(PROFILE) --no-default-features --features '$(FEATURES)' \
		--target-dir $(CARGO_TARGET_DIR)
	@mkdir -p $(BUILD)
	@cmp -s $(ARCHIVE) $@ || cp $(ARCHIVE) $@

# Linked here, because a soname set in a build script would pass on to the libraries of crates that use this one.
$(BUILD)/$(SONAME): $(BUILD)/libhdcarp.a packaging/exports.map
	$(CC) -shared $(LDFLAGS) -o $@ -Wl,-soname,$(SONAME) -Wl,--version-script=packaging/exports.map \
		-Wl,--gc-sections -Wl,--no-undefined -Wl,-z,relro,-z,now $(if $(filter release,$(PROFILE)),-s) \
		-Wl,--whole-archive $< -Wl,--no-whole-archive $(SYSTEM_LIBS)
	ln -sf $(SONAME) $(BUILD)/libhdcarp.so

install: all
	install -d "$(DESTDIR)$(INCLUDEDIR)" "$(DESTDIR)$(LIBDIR)/pkgconfig" "$(DESTDIR)$(LIBDIR)/cmake/hdcarp"
	install -m 644 include/hdcarp.h include/hdcarp.hpp "$(DESTDIR)$(INCLUDEDIR)"
	install -m 644 $(BUILD)/libhdcarp.a "$(DESTDIR)$(LIBDIR)"
	install -m 755 $(BUILD)/$(SONAME) "$(DESTDIR)$(LIBDIR)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libhdcarp.so"
	@set -e; for file in hdcarp.pc hdcarp-static.pc hdcarp-config.cmake hdcarp-config-version.cmake; do \
		$(FILL) packaging/$$file.in > $(BUILD)/$$file; done
	install -m 644 $(BUILD)/*.pc "$(DESTDIR)$(LIBDIR)/pkgconfig"
	install -m 644 $(BUILD)/*.cmake "$(DESTDIR)$(LIBDIR)/cmake/hdcarp"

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
