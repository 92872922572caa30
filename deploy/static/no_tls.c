/* Lets Debian's libmicrohttpd link without GnuTLS, which cannot be linked statically there.
 *
 * percwalk leaves TLS to a proxy, and then libmicrohttpd calls only these two, as it is loaded and
 * unloaded. CMakeLists.txt binds the rest of GnuTLS to abort().
 */
int gnutls_global_init(void);
void gnutls_global_deinit(void);

int gnutls_global_init(void) {
    return 0;
}

void gnutls_global_deinit(void) {
}
