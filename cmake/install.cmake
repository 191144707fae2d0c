# The headers, a CMake package and a pkg-config file. All can be moved after installing.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_dir ${CMAKE_INSTALL_DATADIR}/cmake/lllsat)
install(DIRECTORY include/lllsat DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/lllsat)
install(TARGETS lllsat EXPORT lllsat-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT lllsat-targets NAMESPACE lllsat:: DESTINATION ${package_dir})
write_basic_package_version_file(${PROJECT_BINARY_DIR}/lllsat-config-version.cmake
                                 COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
install(FILES cmake/lllsat-config.cmake cmake/compiled.cmake
              ${PROJECT_BINARY_DIR}/lllsat-config-version.cmake
        DESTINATION ${package_dir})

file(RELATIVE_PATH headers_from_pkgconfig ${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/lllsat.pc.in lllsat.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/lllsat.pc DESTINATION ${CMAKE_INSTALL_DATADIR}/pkgconfig)
