# A program written for release 1's header, built against today's. Structs may gain fields at their
# ends, which its initialisers leave out.
add_executable(release_1_program 1.0/program.c)
target_compile_options(release_1_program PRIVATE -Wno-missing-field-initializers)
target_link_libraries(release_1_program PRIVATE percwalk_engine)
