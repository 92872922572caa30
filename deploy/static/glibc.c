/* Keeps a static glibc from reaching for the host's, which is of another version.
 *
 * It would do so for the modules that look up names, and for locales. Modules for character sets
 * are never loaded: the only one in use is UTF-8, which is built in.
 */
#include <limits.h>
#include <nss.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "formats/child/child.h"

/* The archive's lib/locale is searched before the host's. */
static void use_own_locales(void) {
    char program[PATH_MAX] = {0}, locales[PATH_MAX + sizeof "/../lib/locale"];
    char *name =
        readlink("/proc/self/exe", program, sizeof program - 1) > 0 ? strrchr(program, '/') : NULL;
    if (!name)
        return;
    *name = '\0';
    snprintf(locales, sizeof locales, "%s/../lib/locale", program);
    setenv("LOCPATH", locales, 1);
}

/* glibc gives a constructor the arguments of main(). */
__attribute__((constructor)) static void keep_to_own_glibc(int argc, char **argv) {
    __nss_configure_lookup("hosts", "files dns"); /* the two that are built in */

    /* Only the decoder needs a locale, for the names in a zip. It starts no other program, so the
     * variable cannot reach sbatch or a task. */
    if (argc == 2 && strcmp(argv[1], CHILD_ARGUMENT) == 0)
        use_own_locales();
}
