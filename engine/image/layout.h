/* Which images the engine takes. */
#ifndef ENGINE_LAYOUT_H
#define ENGINE_LAYOUT_H

#include "image/medium.h"

/* Starts a medium's facts from what its maker gives: the layout, with length 1 for the axes that it
 * lacks and zero for what is unused, the use, and which phases are outside. False if it is invalid.
 */
bool pw_layout_adopt(struct medium_facts *facts, const pw_medium_layout *layout,
                     const pw_medium_use *use);

/* A digest of those. */
uint64_t pw_layout_digest(const struct medium_facts *facts);

#endif
