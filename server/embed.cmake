# percwalk_embed(SYMBOL FILE) builds FILE into the server, with a NUL after its last byte, as
#   extern const unsigned char SYMBOL[];
#   extern const size_t SYMBOL_size;

if(CMAKE_SCRIPT_MODE_FILE)
  file(READ ${FILE} hex HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${hex}")
  file(WRITE ${OUTPUT}
       "#include <stddef.h>\n"
       "const unsigned char ${SYMBOL}[] = {${bytes}0};\n"
       "const size_t ${SYMBOL}_size = sizeof ${SYMBOL} - 1;\n")
  return()
endif()

function(percwalk_embed symbol file)
  get_filename_component(file ${file} ABSOLUTE)
  set(output ${PROJECT_BINARY_DIR}/embedded/${symbol}.c)
  add_custom_command(
    OUTPUT ${output}
    COMMAND ${CMAKE_COMMAND} -DSYMBOL=${symbol} -DFILE=${file} -DOUTPUT=${output}
            -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
    DEPENDS ${file} ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
    VERBATIM)
  add_library(embedded_${symbol} OBJECT ${output})
  target_sources(percwalk_server PRIVATE $<TARGET_OBJECTS:embedded_${symbol}>)
endfunction()
