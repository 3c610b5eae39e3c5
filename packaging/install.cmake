# Installs the libraries, the headers, a CMake package and pkg-config files.
include(CMakePackageConfigHelpers)

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/hdcarp")
set_target_properties(hdcarp_static PROPERTIES EXPORT_NAME static)
install(TARGETS hdcarp hdcarp_static EXPORT hdcarp INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(FILES "${archive}" DESTINATION "${CMAKE_INSTALL_LIBDIR}")
install(FILES include/hdcarp.h include/hdcarp.hpp DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(EXPORT hdcarp NAMESPACE hdcarp:: FILE hdcarp-config.cmake DESTINATION "${package_dir}")

# The ABI only grows, so a release serves any request for itself or an earlier one.
write_basic_package_version_file(hdcarp-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/hdcarp-config-version.cmake" DESTINATION "${package_dir}")

# These name their folders in full, so they are written only when `cmake --install --prefix` has had its say.
list(TRANSFORM system_libraries PREPEND -l OUTPUT_VARIABLE system_flags)
list(JOIN system_flags " " system_flags)
set(packages hdcarp)
if(NOT APPLE AND NOT MSVC)
  # Only GNU-style linkers can be told to prefer the archive.
  list(APPEND packages hdcarp-static)
endif()
foreach(package IN LISTS packages)
  install(CODE "
    get_filename_component(prefix \"\${CMAKE_INSTALL_PREFIX}/\" ABSOLUTE)
    get_filename_component(LIBDIR [[${CMAKE_INSTALL_LIBDIR}]] ABSOLUTE BASE_DIR \"\${prefix}\")
    get_filename_component(INCLUDEDIR [[${CMAKE_INSTALL_INCLUDEDIR}]] ABSOLUTE BASE_DIR \"\${prefix}\")
    set(VERSION ${PROJECT_VERSION})
    set(SYSTEM_LIBS [[${system_flags}]])
    configure_file([[${CMAKE_CURRENT_LIST_DIR}/${package}.pc.in]] [[${PROJECT_BINARY_DIR}/${package}.pc]] @ONLY)")
  install(FILES "${PROJECT_BINARY_DIR}/${package}.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
endforeach()
