# Programs written for each release's header, built against today's. Structs may gain fields at
# their ends, which their initialisers leave out.
foreach(release 1 2)
  add_executable(release_${release}_program ${release}.0/program.c)
  target_compile_options(release_${release}_program PRIVATE -Wno-missing-field-initializers)
  target_link_libraries(release_${release}_program PRIVATE percwalk_engine)
endforeach()
