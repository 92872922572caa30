# Builds the dashboard into the executable: static/index.html as "/", and the rest of static/ and
# the system's Chart.js under "/assets/".

set(type.css "text/css; charset=utf-8")
set(type.html "text/html; charset=utf-8")
set(type.js "text/javascript; charset=utf-8")
set(type.json "application/json")
set(type.svg "image/svg+xml")

set(asset_list "")
macro(percwalk_asset path file)
  string(MAKE_C_IDENTIFIER "web${path}" symbol)
  get_filename_component(extension ${file} LAST_EXT)
  percwalk_embed(${symbol} ${file})
  string(APPEND asset_list "ASSET(\"${path}\", ${symbol}, \"${type${extension}}\")\n")
endmacro()

percwalk_asset(/ static/index.html)
percwalk_asset(/assets/chart.min.js ${PERCWALK_CHART_JS})
file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/static
     static/*.css static/*.js static/*.json static/*.svg)
foreach(file ${files})
  percwalk_asset(/assets/${file} static/${file})
endforeach()
file(CONFIGURE OUTPUT asset_list.inc CONTENT "@asset_list@" @ONLY)

target_sources(percwalk_server PRIVATE assets.c)
target_include_directories(percwalk_server PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
