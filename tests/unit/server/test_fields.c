/* The heads of fields' files, also at sizes that no test could solve. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <stdio.h>
#include <tiffio.h>
#include <unistd.h>

#include "base/file.h"
#include "fields/array.h"

static void an_npy_head_gives_its_shape_back(void **state) {
    (void)state;
    for (int dimension = 1; dimension <= 3; dimension++) {
        for (int quantity = 0; quantity < FIELDS_QUANTITY_COUNT; quantity++) {
            struct fields_array read = {.quantity = (enum fields_quantity)quantity}, written = read;
            written.shape = (struct image_shape){dimension, {1000000, 1, 2000}};
            struct buffer head = {0};
            assert_true(fields_write_head(&head, &written, FIELDS_NPY));
            assert_int_equal(head.size, FIELDS_NPY_HEAD);
            assert_true(fields_read_head(head.data, &read));
            assert_int_equal(read.shape.dimension, dimension);
            assert_int_equal(fields_bytes(&read), fields_bytes(&written));
            buffer_free(&head);
        }
    }
}

/* The file is all one hole, but for its head and its last value. */
static void libtiff_reads_a_flux_past_4_gib(void **state) {
    (void)state;
    enum { PAGES = 40000, SIDE = 100 };
    const struct fields_array array = {0, FIELDS_FLUX, {3, {PAGES, SIDE, SIDE}}, "an odd length"};
    const float last = 1.5F;
    struct buffer head = {0};
    FILE *file = tmpfile();
    assert_true(file && fields_write_head(&head, &array, FIELDS_TIFF));
    assert_true(file_write_all(fileno(file), head.data, head.size));
    off_t end = (off_t)(head.size + fields_bytes(&array) - sizeof last);
    assert_int_equal(pwrite(fileno(file), &last, sizeof last, end), sizeof last);
    buffer_free(&head);

    assert_int_equal(lseek(fileno(file), 0, SEEK_SET), 0);
    TIFF *tiff = TIFFFdOpen(dup(fileno(file)), "flux", "rmc"); /* unmapped, strips unchopped */
    assert_true(tiff && TIFFIsBigTIFF(tiff) && TIFFSetDirectory(tiff, PAGES - 1));
    assert_true(TIFFLastDirectory(tiff));
    const char *description = "";
    TIFFGetField(tiff, TIFFTAG_IMAGEDESCRIPTION, &description);
    assert_string_equal(description, array.description);
    static float page[SIDE * SIDE * 3];
    assert_int_equal(TIFFReadEncodedStrip(tiff, 0, page, sizeof page), sizeof page);
    assert_true(page[0] == 0 && page[SIDE * SIDE * 3 - 1] == last);
    TIFFClose(tiff);
    assert_int_equal(fclose(file), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_npy_head_gives_its_shape_back),
        cmocka_unit_test(libtiff_reads_a_flux_past_4_gib),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
