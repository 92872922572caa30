/* From an upload's bytes to the uploads folder, and from there to a loaded image. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "media/load.h"
#include "media/uploads.h"
#include "scratch.h"

/* Of numpy.save(numpy.array([[0, 7, 7], [7, 9, 0]], "uint8")), by b2sum -l 128. */
#define ID "c292d66eeea37769bce58e34cc871570"

static const uint8_t voxels[] = {0, 7, 7, 7, 9, 0};
static const char *data_folder;
static struct problem problem;

static int make_folder(void **state) {
    int failed = scratch_make(state);
    data_folder = *state;
    return failed;
}

/* Fails unless the uploads folder is empty. */
static int remove_uploads(void **state) {
    (void)state;
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/" UPLOADS_FOLDER, data_folder);
    return rmdir(path);
}

static struct upload_file *send_voxels(void) {
    struct upload_file *upload = upload_file_begin(data_folder, "2,3", NULL, 0, &problem);
    assert_non_null(upload);
    for (size_t i = 0; i < sizeof voxels; i++)
        assert_true(upload_file_write(upload, &voxels[i], 1, &problem));
    return upload;
}

static void upload_voxels(char path[PATH_MAX]) {
    struct upload_file *upload = send_voxels();
    struct image_summary summary;
    assert_true(upload_file_finish(upload, NULL, 0, NULL, &summary, &problem));
    assert_string_equal(summary.id, ID);
    assert_string_equal(summary.format, "raw");
    assert_int_equal(summary.bytes, sizeof voxels);
    assert_true(upload_file_keep(upload, summary.id, &problem));
    upload_file_free(upload);
    summary_free(&summary);
    assert_true(uploads_path(data_folder, ID, path, &problem));
}

static void uploaded_voxels_load_with_a_fraction_for_each_key(void **state) {
    (void)state;
    char path[PATH_MAX];
    upload_voxels(path);
    struct image_source source = {.path = path};
    struct image_setup setup = {0};
    struct loaded_image loaded;
    assert_true(setup_add_key(&setup, "0", 1, &problem));
    assert_true(setup_add_key(&setup, "1-7", 1, &problem));
    assert_true(setup_add_key(&setup, "8", 5, &problem));
    assert_false(image_load(&source, &setup, NULL, &loaded, &problem));
    assert_non_null(strstr(problem.detail, "value 9,"));
    assert_null(loaded.medium);

    assert_true(setup_add_key(&setup, "9", 0, &problem));
    assert_true(image_load(&source, &setup, NULL, &loaded, &problem));
    static const double sixths[] = {2, 3, 0, 1};
    for (int key = 0; key < setup.key_count; key++)
        assert_true(loaded.fractions[key] == sixths[key] / 6);
    assert_true(image_load_memory(&loaded.shape, &setup) >= pw_medium_held(loaded.medium));
    image_unload(&loaded);
    uploads_remove(data_folder, ID);
}

static bool count_down(void *left) {
    return (*(int *)left)-- <= 0;
}

static void a_load_can_be_stopped_whenever_it_asks(void **state) {
    (void)state;
    char path[PATH_MAX];
    upload_voxels(path);
    struct image_setup setup = {0};
    assert_true(setup_add_key(&setup, "0-9", 1, &problem));
    struct loaded_image loaded;
    int allowed = 0, left = 0;
    struct image_stop stop = {count_down, &left};
    while (!image_load(&(struct image_source){.path = path}, &setup, &stop, &loaded, &problem)) {
        assert_int_equal(problem.status, 503);
        assert_null(loaded.medium);
        left = ++allowed;
    }
    assert_true(allowed >= 2); /* in reading, and in sealing */
    image_unload(&loaded);
    assert_int_equal(unlink(path), 0);
}

static void a_stopped_upload_leaves_nothing(void **state) {
    (void)state;
    struct upload_file *upload = send_voxels();
    int left = 0;
    struct image_summary summary;
    assert_false(upload_file_finish(upload, NULL, 0, &(struct image_stop){count_down, &left},
                                    &summary, &problem));
    assert_int_equal(problem.status, 503);
    upload_file_free(upload);
}

static void only_ids_name_files(void **state) {
    (void)state;
    char path[PATH_MAX];
    assert_false(uploads_path(data_folder, "../percwalk.db", path, &problem));
    assert_int_equal(problem.status, 404);
    assert_false(uploads_is_id("../../../../../../../../../../aa"));
    assert_false(uploads_is_id(ID "0"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(uploaded_voxels_load_with_a_fraction_for_each_key,
                                  remove_uploads),
        cmocka_unit_test_teardown(a_load_can_be_stopped_whenever_it_asks, remove_uploads),
        cmocka_unit_test_teardown(a_stopped_upload_leaves_nothing, remove_uploads),
        cmocka_unit_test(only_ids_name_files),
    };
    return cmocka_run_group_tests(tests, make_folder, scratch_remove);
}
