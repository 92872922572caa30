# Each engine/test_*.c and server/test_*.c is one cmocka program. The other sources in those
# folders are helpers that the programs of the same folder share.
find_package(PkgConfig REQUIRED)
pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

function(percwalk_add_unit_tests folder library)
  file(GLOB programs CONFIGURE_DEPENDS ${folder}/test_*.c)
  file(GLOB helpers CONFIGURE_DEPENDS ${folder}/*.c)
  list(FILTER helpers EXCLUDE REGEX "/test_[^/]*$")

  add_library(${folder}_testing INTERFACE)
  target_include_directories(${folder}_testing INTERFACE ${PROJECT_SOURCE_DIR}/${folder} ..)
  target_link_libraries(${folder}_testing INTERFACE ${library} PkgConfig::CMOCKA)
  set(link ${folder}_testing)
  if(helpers)
    add_library(${folder}_test_helpers STATIC ${helpers})
    target_link_libraries(${folder}_test_helpers PUBLIC ${folder}_testing)
    set(link ${folder}_test_helpers)
  endif()

  foreach(program ${programs})
    get_filename_component(name ${program} NAME_WE)
    string(REPLACE test_ test_${folder}_ name ${name})
    add_executable(${name} ${program})
    target_link_libraries(${name} PRIVATE ${link})
    add_test(NAME ${name} COMMAND ${name})
  endforeach()
endfunction()

percwalk_add_unit_tests(engine percwalk_engine)
if(PERCWALK_SERVER)
  percwalk_add_unit_tests(server percwalk_server)
endif()

find_package(Threads REQUIRED)
target_link_libraries(test_engine_multigrid_work PRIVATE Threads::Threads)
