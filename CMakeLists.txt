cmake_minimum_required(VERSION 3.22)
project(percwalk VERSION 2.0.0 LANGUAGES C
        DESCRIPTION "Job server for the Walker Diffusion Method")

option(PERCWALK_SERVER "Build the percwalk executable, not only the engine" ON)
option(PERCWALK_TESTS "Build the tests and benchmarks" OFF)
option(PERCWALK_WERROR "Treat warnings as errors" OFF)
option(PERCWALK_FUZZ "Instrument for libFuzzer and link the fuzz targets (needs clang)" OFF)
set(PERCWALK_SANITIZE "" CACHE STRING "Sanitizers to build with, as for -fsanitize=")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# A fused multiply-add rounds differently, and results must not depend on the CPU.
add_compile_options(-ffp-contract=off)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes
                    -Wmissing-prototypes -Wformat=2 -Wvla)
if(PERCWALK_WERROR)
  add_compile_options(-Werror)
endif()
if(PERCWALK_SANITIZE)
  add_compile_options(-fsanitize=${PERCWALK_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer -g)
  add_link_options(-fsanitize=${PERCWALK_SANITIZE})
endif()
if(PERCWALK_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

include(deploy/libraries.cmake)

add_subdirectory(engine)
if(PERCWALK_FUZZ OR PERCWALK_SANITIZE STREQUAL thread)
  # The kernels parse nothing and write only to their own walker. Instrumented, they take clang
  # minutes to compile for fuzzing, and run 30 times slower under ThreadSanitizer.
  file(GLOB_RECURSE kernels engine/*_portable.c engine/*_avx2.c engine/*_avx512.c)
  set_property(SOURCE ${kernels} TARGET_DIRECTORY percwalk_engine
               APPEND PROPERTY COMPILE_OPTIONS -fno-sanitize=all)
endif()
if(PERCWALK_SERVER)
  add_subdirectory(server)
endif()
add_subdirectory(deploy)
if(PERCWALK_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
