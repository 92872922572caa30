# Each bench_*.c is one program. It may use the engine's test helpers, such as the plain walker.
file(GLOB programs CONFIGURE_DEPENDS bench_*.c)

foreach(source ${programs})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_include_directories(${name} PRIVATE ../unit/engine)
  target_link_libraries(${name} PRIVATE engine_testing $<TARGET_NAME_IF_EXISTS:engine_test_helpers>
                                        $<TARGET_NAME_IF_EXISTS:percwalk_server>)
endforeach()

find_package(Threads REQUIRED)
target_link_libraries(bench_multigrid PRIVATE Threads::Threads)
