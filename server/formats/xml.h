/* XML through expat, for the formats that describe their voxels in it. Safe on any thread. */
#ifndef PERCWALK_FORMATS_XML_H
#define PERCWALK_FORMATS_XML_H

#include <expat.h>
#include <stdbool.h>

/* A parser that refuses a DOCTYPE, and so expands no entities. NULL for no memory. The handlers
 * are given the parser, whose XML_GetUserData is `context`. */
XML_Parser xml_new(void *context, XML_StartElementHandler on_start, XML_EndElementHandler on_end,
                   XML_CharacterDataHandler on_text);

/* Whether an element has this name, whatever its prefix. */
bool xml_is(const char *element, const char *name);

/* An attribute's value; "" if it is absent. */
const char *xml_attribute(const char **attributes, const char *name);

#endif
