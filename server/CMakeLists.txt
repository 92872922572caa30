find_package(Threads REQUIRED)
list(TRANSFORM PERCWALK_MODULES PREPEND PkgConfig:: OUTPUT_VARIABLE modules)

# Everything but main(), so that the unit tests can link it.
add_library(percwalk_server STATIC)
target_include_directories(percwalk_server PUBLIC . ${PROJECT_SOURCE_DIR})
target_compile_definitions(percwalk_server PUBLIC _GNU_SOURCE)
target_link_libraries(percwalk_server PUBLIC percwalk_engine ${modules} Threads::Threads)

include(embed.cmake)
foreach(folder base formats media fields spec cost report store pool jobs slurm access http web api cli)
  add_subdirectory(${folder})
endforeach()

add_executable(percwalk main.c)
target_link_libraries(percwalk PRIVATE percwalk_server)
