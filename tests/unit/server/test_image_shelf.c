/* From an upload's bytes to the shelf, and from there to a specimen. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "images/shelf.h"
#include "images/specimen.h"
#include "scratch.h"

/* Of numpy.save(numpy.array([[0, 7, 7], [7, 9, 0]], "uint8")), by b2sum -l 128. */
#define ID "c292d66eeea37769bce58e34cc871570"

static const uint8_t voxels[] = {0, 7, 7, 7, 9, 0};
static const char *data_folder;
static struct problem problem;

static bool never(void *context, const char *id) {
    (void)context;
    (void)id;
    return false;
}

static int make_folder(void **state) {
    int failed = scratch_make(state);
    data_folder = *state;
    return failed;
}

/* Fails unless the shelf is empty. */
static int remove_shelf(void **state) {
    (void)state;
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/" SHELF_FOLDER, data_folder);
    return rmdir(path);
}

static struct shelf_upload *send_voxels(void) {
    struct shelf_upload *upload = shelf_upload_begin(data_folder, "2,3", NULL, 0, &problem);
    assert_non_null(upload);
    for (size_t i = 0; i < sizeof voxels; i++)
        assert_true(shelf_upload_write(upload, &voxels[i], 1, &problem));
    return upload;
}

static void shelve_voxels(char path[PATH_MAX]) {
    struct shelf_upload *upload = send_voxels();
    struct survey survey;
    assert_true(shelf_upload_finish(upload, NULL, &survey, &problem));
    assert_string_equal(survey.id, ID);
    assert_string_equal(survey.format, "raw");
    assert_int_equal(survey.bytes, sizeof voxels);
    assert_true(shelf_upload_keep(upload, survey.id, &problem));
    shelf_upload_free(upload);
    survey_free(&survey);
    assert_true(shelf_path(data_folder, ID, path, &problem));
}

static void shelved_voxels_load_with_a_fraction_for_each_key(void **state) {
    (void)state;
    char path[PATH_MAX];
    shelve_voxels(path);
    struct image_source source = {.path = path};
    struct image_setup setup = {0};
    struct specimen specimen;
    assert_true(setup_add_key(&setup, "0", 1, &problem));
    assert_true(setup_add_key(&setup, "1-7", 1, &problem));
    assert_true(setup_add_key(&setup, "8", 5, &problem));
    assert_false(specimen_load(&source, &setup, NULL, &specimen, &problem));
    assert_non_null(strstr(problem.detail, "value 9,"));
    assert_null(specimen.medium);

    assert_true(setup_add_key(&setup, "9", 0, &problem));
    assert_true(specimen_load(&source, &setup, NULL, &specimen, &problem));
    static const double sixths[] = {2, 3, 0, 1};
    for (int key = 0; key < setup.key_count; key++)
        assert_true(specimen.fractions[key] == sixths[key] / 6);
    assert_true(specimen_memory(&specimen.shape, &setup) >= pw_medium_held(specimen.medium));
    specimen_free(&specimen);
    shelf_remove(data_folder, ID);
}

static bool count_down(void *left) {
    return (*(int *)left)-- <= 0;
}

static void a_load_can_be_stopped_whenever_it_asks(void **state) {
    (void)state;
    char path[PATH_MAX];
    shelve_voxels(path);
    struct image_setup setup = {0};
    assert_true(setup_add_key(&setup, "0-9", 1, &problem));
    struct specimen specimen;
    int allowed = 0, left = 0;
    struct image_stop stop = {count_down, &left};
    while (
        !specimen_load(&(struct image_source){.path = path}, &setup, &stop, &specimen, &problem)) {
        assert_int_equal(problem.status, 503);
        assert_null(specimen.medium);
        left = ++allowed;
    }
    assert_true(allowed >= 2); /* in reading, and in sealing */
    specimen_free(&specimen);
    shelf_sweep(data_folder, never, NULL);
}

static void a_stopped_upload_leaves_nothing(void **state) {
    (void)state;
    struct shelf_upload *upload = send_voxels();
    int left = 0;
    struct survey survey;
    assert_false(
        shelf_upload_finish(upload, &(struct image_stop){count_down, &left}, &survey, &problem));
    assert_int_equal(problem.status, 503);
    shelf_upload_free(upload);
}

static void only_ids_name_files(void **state) {
    (void)state;
    char path[PATH_MAX];
    assert_false(shelf_path(data_folder, "../percwalk.db", path, &problem));
    assert_int_equal(problem.status, 404);
    assert_false(shelf_is_id("../../../../../../../../../../aa"));
    assert_false(shelf_is_id(ID "0"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(shelved_voxels_load_with_a_fraction_for_each_key, remove_shelf),
        cmocka_unit_test_teardown(a_load_can_be_stopped_whenever_it_asks, remove_shelf),
        cmocka_unit_test_teardown(a_stopped_upload_leaves_nothing, remove_shelf),
        cmocka_unit_test(only_ids_name_files),
    };
    return cmocka_run_group_tests(tests, make_folder, scratch_remove);
}
