find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(SERVER_LIBS REQUIRED IMPORTED_TARGET
                  libmicrohttpd jansson sqlite3 libuv libsodium)

# Everything but main(), so that the unit tests can link it.
add_library(percwalk_server STATIC)
target_include_directories(percwalk_server PUBLIC . ${PROJECT_SOURCE_DIR})
target_compile_definitions(percwalk_server PUBLIC _GNU_SOURCE)
target_link_libraries(percwalk_server PUBLIC percwalk_engine PkgConfig::SERVER_LIBS Threads::Threads)

include(embed.cmake)
foreach(folder base formats media fields spec report store pool jobs slurm access http web api cli)
  add_subdirectory(${folder})
endforeach()

add_executable(percwalk main.c)
target_link_libraries(percwalk PRIVATE percwalk_server)
