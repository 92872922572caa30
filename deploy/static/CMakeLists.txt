# percwalk-static, for deploy/archive: the ordinary build's objects, linked with Debian's static
# libraries. Having no loader, it heeds neither the host's glibc nor LD_LIBRARY_PATH and LD_PRELOAD,
# and it needs no launcher between it and the decoder, sbatch or a task.
add_executable(percwalk-static EXCLUDE_FROM_ALL $<TARGET_OBJECTS:percwalk> glibc.c no_tls.c)
target_include_directories(percwalk-static PRIVATE ${PROJECT_SOURCE_DIR}/server)
target_compile_definitions(percwalk-static PRIVATE _GNU_SOURCE)
set_target_properties(percwalk-static PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_link_options(percwalk-static PRIVATE -static-pie LINKER:--gc-sections
                    LINKER:-Map=percwalk-static.map)

foreach(module ${PERCWALK_MODULES})
  list(APPEND flags ${${module}_STATIC_LDFLAGS})
endforeach()
# Debian's .pc files list libraries that nothing here reaches, some of which it has in no static
# form. They leave out HDF5's szip, and the C++ of libtiff's Lerc.
list(FILTER flags EXCLUDE REGEX "^-l(gnutls|p11-kit|unistring|acl|xml2)$")
list(TRANSFORM flags REPLACE "^-luv$" -luv_a)
list(APPEND flags -lsz -laec -lstdc++ -lm)

# The server as a file, since its target would bring the shared libraries along.
add_dependencies(percwalk-static percwalk_server)
set_target_properties(percwalk-static PROPERTIES LINK_DEPENDS $<TARGET_FILE:percwalk_server>)
target_link_libraries(percwalk-static PRIVATE $<TARGET_FILE:percwalk_server> percwalk_engine
                      -Wl,--start-group ${flags} -Wl,--end-group)

# See no_tls.c.
execute_process(COMMAND ${CMAKE_NM} --undefined-only ${libmicrohttpd_LIBDIR}/libmicrohttpd.a
                OUTPUT_VARIABLE symbols ERROR_QUIET)
string(REGEX MATCHALL "gnutls_[a-z0-9_]+" symbols "${symbols}")
list(FILTER symbols EXCLUDE REGEX "^gnutls_global_(de)?init$")
list(TRANSFORM symbols REPLACE ".+" "LINKER:--defsym=\\0=abort")
target_link_options(percwalk-static PRIVATE ${symbols})
