# Finds the libraries that percwalk is built with, and names at once all that are missing or too
# old. deploy/packages has their Debian packages.

# Each library, by its name in pkg-config; its least version; and what it lacks before that.
set(libraries
    libmicrohttpd  0.9.71   # enum MHD_Result
    jansson        2.14     # json_object_iter_key_len
    sqlite3        3.37     # STRICT tables, sqlite3_total_changes64
    libuv          1.44     # uv_available_parallelism
    libsodium      1.0.14   # sodium_base642bin
    libtiff-4      4.5      # TIFFFdOpenExt
    libpng         1.6      # png_set_keep_unknown_chunks for known chunks
    libjpeg        1.3      # jpeg_mem_src, as libjpeg-turbo counts
    hdf5           1.10     # H5D_VIRTUAL
    matio          1.5.7    # MATIO_LOG_LEVEL_CRITICAL
    libarchive     3.2      # la_ssize_t
    expat          1.95.8   # XML_StopParser
    zlib           1.2.1    # gzip's header in inflateInit2
    liblzma        5.0      # lzma_stream_buffer_decode
    liblz4         0        # any that pkg-config knows will do
    Chart.js       3.6      # lines drawn without Path2D, for SVG; not in pkg-config
)

set(complaints "")

# `found` is empty for a library that is missing.
function(check_version name found least advice)
  set(needed "${least} or later")
  if(least STREQUAL 0)
    set(needed "any version")
  endif()
  if(found STREQUAL "")
    string(APPEND complaints "  ${name}: not found, needs ${needed}${advice}\n")
  elseif(found VERSION_LESS least)
    string(APPEND complaints "  ${name}: found ${found}, needs ${needed}${advice}\n")
  endif()
  set(complaints "${complaints}" PARENT_SCOPE)
endfunction()

# Makes the target PkgConfig::NAME.
macro(find_module name least)
  pkg_check_modules(${name} QUIET IMPORTED_TARGET ${name})
  check_version(${name} "${${name}_VERSION}" ${least} "")
  if(${name}_VERSION VERSION_LESS ${least})
    unset(${name}_FOUND CACHE) # or a newer one would never be looked for
  endif()
  list(APPEND PERCWALK_MODULES ${name})
endmacro()

macro(find_chart_js least)
  find_file(PERCWALK_CHART_JS chart.min.js PATHS /usr/share/javascript/chart.js
            DOC "Chart.js 3, minified" NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH)
  set(banner "")
  if(EXISTS "${PERCWALK_CHART_JS}")
    file(READ "${PERCWALK_CHART_JS}" banner LIMIT 1000)
  endif()
  string(REGEX MATCH "Chart\\.js v([0-9.]+)" banner "${banner}")
  check_version(Chart.js "${CMAKE_MATCH_1}" ${least} " (-DPERCWALK_CHART_JS=FILE)")
endmacro()

# The engine needs only these headers, which carry no version.
find_path(RANDOM123_INCLUDE_DIR Random123/philox.h)
if(NOT RANDOM123_INCLUDE_DIR)
  check_version(Random123 "" 0 " (-DRANDOM123_INCLUDE_DIR=FOLDER)")
endif()

if(PERCWALK_SERVER)
  find_package(PkgConfig REQUIRED)
  while(libraries)
    list(POP_FRONT libraries name least)
    if(name STREQUAL Chart.js)
      find_chart_js(${least})
    else()
      find_module(${name} ${least})
    endif()
  endwhile()
endif()

if(complaints)
  message(FATAL_ERROR "These libraries are missing or too old:\n${complaints}"
          "On Debian 12, `deploy/install-packages build` installs them. On an older system, or "
          "with no root, use the archive that `deploy/archive` builds on Debian 12: it runs with "
          "nothing installed. See docs/operations.md.")
endif()
