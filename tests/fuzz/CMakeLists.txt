# Each fuzz_NAME.c is one libFuzzer target, with its seed inputs, if any, in corpus/NAME/. Without
# PERCWALK_FUZZ the targets are compiled but not linked, so that every build keeps them in step.
file(GLOB targets CONFIGURE_DEPENDS fuzz_*.c)
add_custom_target(fuzzers)

foreach(source ${targets})
  get_filename_component(name ${source} NAME_WE)
  if(PERCWALK_FUZZ)
    add_executable(${name} ${source})
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${name} OBJECT ${source})
  endif()
  target_link_libraries(${name} PRIVATE percwalk_server)
  add_dependencies(fuzzers ${name})
endforeach()
