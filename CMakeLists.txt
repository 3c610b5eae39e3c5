# The C library, as the targets hdcarp::hdcarp (shared) and hdcarp::static. Cargo compiles the archive, and the shared
# library is linked from that. `make` and `pip install` both build through this file. Only Linux is tested.
cmake_minimum_required(VERSION 3.16...3.31)

file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
file(STRINGS include/hdcarp.h abi_version REGEX "^#define HDCARP_ABI_VERSION ")
string(REGEX MATCH "[0-9]+" abi_version "${abi_version}")
project(hdcarp VERSION ${version} LANGUAGES C)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" is_top_level)
option(HDCARP_INSTALL "Let `cmake --install` install hdcarp" ${is_top_level})
set(HDCARP_FEATURES "import,export,milp" CACHE STRING "Cargo features, with commas between them")
set(HDCARP_PROFILE "release" CACHE STRING "The cargo profile, whatever the build type of the C code")
set(HDCARP_RUST_TARGET "" CACHE STRING "Rust's name for the target when cross-compiling")
set(HDCARP_CARGO_TARGET_DIR "$ENV{CARGO_TARGET_DIR}" CACHE PATH "Where cargo builds, if not in the build folder")
find_program(HDCARP_CARGO cargo PATHS ENV CARGO_HOME "$ENV{HOME}/.cargo" PATH_SUFFIXES bin NO_CMAKE_FIND_ROOT_PATH)
if(NOT HDCARP_CARGO)
  message(FATAL_ERROR "hdcarp is built with Rust 1.89 or later, and cargo was not found. "
                      "Install it from https://rustup.rs, or set HDCARP_CARGO to its path.")
endif()
if(CMAKE_CROSSCOMPILING AND NOT HDCARP_RUST_TARGET)
  message(FATAL_ERROR "To cross-compile hdcarp, set HDCARP_RUST_TARGET, such as to aarch64-unknown-linux-gnu.")
endif()

include(packaging/libraries.cmake)
if(SKBUILD)
  # In a wheel the library lies beside the Python code, under one name on every system.
  install(PROGRAMS $<TARGET_FILE:hdcarp> DESTINATION hdcarp RENAME libhdcarp${CMAKE_SHARED_LIBRARY_SUFFIX})
elseif(HDCARP_INSTALL)
  include(packaging/install.cmake)
endif()
