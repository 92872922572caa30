/* See xml.h. */
#include "formats/xml.h"

#include <string.h>

static void on_doctype(void *parser, const char *name, const char *system_id, const char *public_id,
                       int has_subset) {
    (void)name;
    (void)system_id;
    (void)public_id;
    (void)has_subset;
    XML_StopParser(parser, XML_FALSE);
}

XML_Parser xml_new(void *context, XML_StartElementHandler on_start, XML_EndElementHandler on_end,
                   XML_CharacterDataHandler on_text) {
    XML_Parser parser = XML_ParserCreate(NULL);
    if (!parser)
        return NULL;
    XML_SetUserData(parser, context);
    XML_UseParserAsHandlerArg(parser);
    XML_SetStartDoctypeDeclHandler(parser, on_doctype);
    XML_SetElementHandler(parser, on_start, on_end);
    XML_SetCharacterDataHandler(parser, on_text);
    return parser;
}

bool xml_is(const char *element, const char *name) {
    const char *colon = strchr(element, ':');
    return !strcmp(colon ? colon + 1 : element, name);
}

const char *xml_attribute(const char **attributes, const char *name) {
    for (; *attributes; attributes += 2)
        if (!strcmp(attributes[0], name))
            return attributes[1];
    return "";
}
