# What `cmake --install` puts in place, and the .deb that `cpack` makes of it.
include(GNUInstallDirs)

install(TARGETS percwalk_engine)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/engine/include/ TYPE INCLUDE)

# The .pc file finds the prefix from its own place, as the prefix may be chosen after configuring.
foreach(folder LIBDIR INCLUDEDIR)
  file(RELATIVE_PATH PC_${folder} ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
       ${CMAKE_INSTALL_FULL_${folder}})
endforeach()
configure_file(percwalk.pc.in percwalk.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/percwalk.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(NOT PERCWALK_SERVER)
  return()
endif()

add_subdirectory(static)

install(TARGETS percwalk)
install(FILES percwalk.service DESTINATION lib/systemd/system)
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/openapi.yaml nginx.conf
              shards.sbatch
        TYPE DOC OPTIONAL)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The percwalk developers")
set(CPACK_PACKAGE_DESCRIPTION
    "Random walks on percolation lattices and segmented images, for conductivities
and critical exponents with error bars. It has an HTTP API, a dashboard, a
command line, and the engine as a C library.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS passwd)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "curl, slurm-client")
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_SOURCE_DIR}/debian/postinst
                                       ${CMAKE_CURRENT_SOURCE_DIR}/debian/prerm)
include(CPack)
