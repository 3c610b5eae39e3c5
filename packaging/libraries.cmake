# The two library targets.

# Cargo decides for itself what is out of date, so it runs in every build.
set(cargo_dir "${PROJECT_BINARY_DIR}/cargo")
if(HDCARP_CARGO_TARGET_DIR)
  get_filename_component(cargo_dir "${HDCARP_CARGO_TARGET_DIR}" ABSOLUTE BASE_DIR "${PROJECT_SOURCE_DIR}")
endif()
set(cargo_flags --lib --locked --profile ${HDCARP_PROFILE} --no-default-features "--features=${HDCARP_FEATURES}"
                --target-dir "${cargo_dir}")
# Make names its job server in MAKEFLAGS, but does not pass it on to such a command.
set(cargo_environment --unset=MAKEFLAGS --unset=MFLAGS)
if(HDCARP_RUST_TARGET)
  string(MAKE_C_IDENTIFIER "CARGO_TARGET_${HDCARP_RUST_TARGET}_LINKER" linker_variable)
  string(TOUPPER ${linker_variable} linker_variable)
  if(NOT MSVC AND NOT DEFINED ENV{${linker_variable}})
    list(APPEND cargo_environment "${linker_variable}=${CMAKE_C_COMPILER}")
  endif()
  list(APPEND cargo_flags --target ${HDCARP_RUST_TARGET})
  string(APPEND cargo_dir "/${HDCARP_RUST_TARGET}")
endif()
string(REGEX REPLACE "^dev$" "debug" profile_folder ${HDCARP_PROFILE})

if(MSVC)
  # The DLL's import library is hdcarp.lib.
  set(built_name hdcarp.lib)
  set(archive_name hdcarp_static.lib)
else()
  set(built_name libhdcarp.a)
  set(archive_name libhdcarp.a)
endif()
set(archive "${PROJECT_BINARY_DIR}/${archive_name}")
add_custom_target(hdcarp_cargo
  COMMAND ${CMAKE_COMMAND} -E env ${cargo_environment} ${HDCARP_CARGO} build ${cargo_flags}
  COMMAND ${CMAKE_COMMAND} -E copy_if_different "${cargo_dir}/${profile_folder}/${built_name}" "${archive}"
  BYPRODUCTS "${archive}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  USES_TERMINAL VERBATIM)

# What Rust's standard library needs.
if(WIN32)
  set(system_libraries advapi32 bcrypt dbghelp ntdll userenv ws2_32)
elseif(APPLE)
  set(system_libraries m)
else()
  set(system_libraries pthread dl m)
endif()

add_library(hdcarp_static INTERFACE)
add_library(hdcarp::static ALIAS hdcarp_static)
add_dependencies(hdcarp_static hdcarp_cargo)
target_include_directories(hdcarp_static INTERFACE "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>")
target_link_libraries(hdcarp_static INTERFACE "$<BUILD_INTERFACE:${archive}>")

# Linked here, because a soname set in a build script would pass on to the libraries of crates that use this one.
file(GENERATE OUTPUT "${PROJECT_BINARY_DIR}/empty.c" CONTENT "typedef int hdcarp_needs_one_source_file;\n")
add_library(hdcarp SHARED "${PROJECT_BINARY_DIR}/empty.c")
add_library(hdcarp::hdcarp ALIAS hdcarp)
add_dependencies(hdcarp hdcarp_cargo)
set_target_properties(hdcarp PROPERTIES SOVERSION ${abi_version})
target_include_directories(hdcarp INTERFACE "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>")

# The shared library exports the header's functions, and nothing else.
if(WIN32)
  file(STRINGS "${PROJECT_SOURCE_DIR}/include/hdcarp.h" declarations REGEX "^[a-z].*[ *]hdcarp_[a-z0-9_]+\\(")
  string(REGEX MATCHALL "hdcarp_[a-z0-9_]+\\(" functions "${declarations}")
  string(REGEX REPLACE "\\(;?" "\n" functions "${functions}")
  file(GENERATE OUTPUT "${PROJECT_BINARY_DIR}/hdcarp.def" CONTENT "EXPORTS\n${functions}")
  target_sources(hdcarp PRIVATE "${PROJECT_BINARY_DIR}/hdcarp.def")
  target_link_libraries(hdcarp PRIVATE "${archive}")
elseif(APPLE)
  target_link_options(hdcarp PRIVATE "LINKER:-exported_symbol,_hdcarp_*" LINKER:-dead_strip)
  target_link_libraries(hdcarp PRIVATE -Wl,-force_load "${archive}")
else()
  target_link_options(hdcarp PRIVATE "LINKER:--version-script=${CMAKE_CURRENT_LIST_DIR}/exports.map"
    LINKER:--gc-sections,--no-undefined,-z,relro,-z,now $<$<STREQUAL:${HDCARP_PROFILE},release>:-s>)
  target_link_libraries(hdcarp PRIVATE -Wl,--whole-archive "${archive}" -Wl,--no-whole-archive)
endif()
target_link_libraries(hdcarp PRIVATE ${system_libraries})

# A linker reads its libraries in order, so the installed archive must come before those that it needs.
if(HDCARP_INSTALL)
  include(GNUInstallDirs)
  set(installed_archive "${CMAKE_INSTALL_LIBDIR}/${archive_name}")
  if(NOT IS_ABSOLUTE "${installed_archive}")
    string(PREPEND installed_archive "$<INSTALL_PREFIX>/")
  endif()
  target_link_libraries(hdcarp_static INTERFACE "$<INSTALL_INTERFACE:${installed_archive}>")
endif()
target_link_libraries(hdcarp_static INTERFACE ${system_libraries})
