# Programs that need only the engine and the C library, so that they build for any architecture.
file(GLOB programs CONFIGURE_DEPENDS *.c)

foreach(source ${programs})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE percwalk_engine)
endforeach()
