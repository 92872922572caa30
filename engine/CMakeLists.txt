add_library(percwalk_engine STATIC)
set_target_properties(percwalk_engine PROPERTIES OUTPUT_NAME percwalk POSITION_INDEPENDENT_CODE ON)
target_include_directories(percwalk_engine PUBLIC include PRIVATE .)
target_compile_definitions(percwalk_engine PRIVATE PW_VERSION="${PROJECT_VERSION}")
if(PERCWALK_SANITIZE)
  target_compile_definitions(percwalk_engine PRIVATE PW_SANITIZED)
endif()
target_compile_options(percwalk_engine PRIVATE -fno-math-errno)
target_link_libraries(percwalk_engine PUBLIC m)

# percwalk_add_kernel(NAME PATH...) compiles NAME_portable.c and, on x86-64, each NAME_PATH.c with
# its own flags.
function(percwalk_add_kernel name)
  target_sources(percwalk_engine PRIVATE ${name}_portable.c)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    set(avx2 -mavx2 -mbmi -mbmi2 -mpopcnt)
    set(avx512 ${avx2} -mavx512f -mavx512vl -mavx512bw -mavx512dq)
    foreach(path ${ARGN})
      target_sources(percwalk_engine PRIVATE ${name}_${path}.c)
      set_source_files_properties(${name}_${path}.c TARGET_DIRECTORY percwalk_engine
                                  PROPERTIES COMPILE_OPTIONS "${${path}}")
    endforeach()
  endif()
endfunction()

foreach(folder base tally image model work walk solve estimate job)
  add_subdirectory(${folder})
endforeach()
