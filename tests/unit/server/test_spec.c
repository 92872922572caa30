/* Reading specs and studies: defaults, the forms that users send, and each refusal. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "spec/study.h"

#define ID "0123456789abcdef0123456789abcdef"
#define JOB "'dimension':2,'walk_time':1000,'clusters':50"
#define IMAGE "'medium':'" ID "','phases':{'0':1}"

/* The tests write their JSON with apostrophes for quotes. */
struct quoted {
    char text[2048];
};

static struct quoted quoted(const char *text) {
    struct quoted out = {""};
    for (size_t i = 0; text[i]; i++)
        out.text[i] = (char)(text[i] == '\'' ? '"' : text[i]);
    return out;
}

static struct spec parse(const char *text) {
    struct spec spec;
    struct problem problem;
    if (!spec_parse(quoted(text).text, strlen(text), 0, &spec, &problem))
        fail_msg("%s: %s", text, problem.detail);
    return spec;
}

static struct study parse_study(const char *text) {
    struct study study;
    struct problem problem;
    if (!study_parse(quoted(text).text, strlen(text), 0, &study, &problem))
        fail_msg("%s: %s", text, problem.detail);
    return study;
}

static void assert_json(const json_t *value, const char *expected) {
    char *text = json_to_text(value);
    assert_string_equal(text, quoted(expected).text);
    free(text);
}

static void assert_echo(const char *text, const char *expected) {
    struct spec spec = parse(text);
    json_t *echo = spec_to_json(&spec);
    assert_json(echo, expected);
    json_decref(echo);
}

static void a_lattice_job_gets_its_defaults(void **state) {
    (void)state;
    assert_echo("{" JOB ",'seed':0,'r':0.1}",
                "{'method':'walk',"
                "'dimension':2,'percolation':'site','lattice':'hypercubic','level':null,"
                "'p':'critical','r':0.1,'ensemble':'percolating','start':'uniform',"
                "'limit':null,'size':null,"
                "'walk_time':1000,'bias_limit':null,'clusters':50,'target_error':null,'sets':1,"
                "'seed':0,'name':null,'priority':0,'executor':'local'}");
    assert_true(parse("{" JOB "}").plan.seed != parse("{" JOB "}").plan.seed);
    assert_int_equal(parse("{" JOB ",'seed':9007199254740991}").plan.seed, 9007199254740991);
}

static void an_image_job_gets_its_defaults(void **state) {
    (void)state;
    struct spec bare = parse("{" IMAGE "}");
    assert_true(bare.plan.walk_time == PW_AUTO && bare.plan.target_error == 0.01);
    assert_true(bare.plan.model.laps == 8 && bare.plan.bias_limit > 0);

    assert_echo("{'medium':'" ID "','phases':{'x1_89':['0.5'],'0':1,'-5--1':0},'seed':1,"
                "'spacing':[1,'1',25],'walk_time':10,'clusters':5}",
                "{'method':'walk',"
                "'medium':'" ID "','dataset':null,'phases':{'-5--1':0,'0':1,'1-89':0.5},"
                "'crop':null,'cylinder':null,'boundary':'mirror',"
                "'spacing':[1,1,25],'axes':null,'fields':null,"
                "'laps':1,'walk_time':10,'bias_limit':null,'clusters':5,"
                "'target_error':null,'sets':1,'seed':1,'name':null,'priority':0,"
                "'executor':'local'}");
}

static void a_solve_gets_its_defaults(void **state) {
    (void)state;
    assert_echo("{'method':'solve','dimension':3,'size':[16,'4',[8],16],'seed':0}",
                "{'method':'solve','dimension':3,'percolation':'site','lattice':'hypercubic',"
                "'level':null,'p':'critical','r':0,'ensemble':null,'start':null,"
                "'limit':'insulator','size':[4,8,16],'walk_time':null,'bias_limit':null,"
                "'clusters':null,'target_error':0.005,'sets':1,'seed':0,'name':null,'priority':0,"
                "'executor':'local'}");
    assert_true(parse("{'method':'solve','dimension':3}").plan.sizes.count > 3);
    assert_true(parse("{'method':'solve','dimension':3,'clusters':9}").plan.target_error == 0);
    assert_int_equal(parse("{'method':'solve','dimension':2,'size':5,'start':[]}").plan.sizes.count,
                     1);
}

struct refusal {
    const char *text;
    int status;
    const char *field, *says;
};

static void assert_refusal(const struct refusal *refusal, const struct problem *problem) {
    if (problem->status != refusal->status || strcmp(problem->field, refusal->field) != 0 ||
        !strstr(problem->detail, quoted(refusal->says).text))
        fail_msg("%s gave %d, \"%s\": %s", refusal->text, problem->status, problem->field,
                 problem->detail);
}

static const struct refusal bad_specs[] = {
    {"", 400, "", "empty"},
    {"{'dimension':2,}", 400, "", "comma"},
    {"{dimension:2}", 400, "", "double quotes"},
    {"{'r':NaN}", 400, "", "write null"},
    {"spec.json", 400, "", "@FILE"},
    {"{\n'r':0\n'p':1}", 400, "", "line 3"},
    {"{'name':'caf\xe9'}", 400, "", "UTF-8"},
    {"{" JOB "} {}", 400, "", "end of file"},
    {"[1,2]", 422, "", "object"},
    {"'{}'", 422, "", "only once"},
    {"[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]", 422, "", "16 levels"},
    {"{'name':'a\\u0000'}", 422, "", "u0000"},
    {"{" JOB ",'clusters':5}", 422, "clusters", "repeated"},
    {"{" JOB ",'Clusters':5}", 422, "clusters", "repeated"},
    {"{" JOB ",'walktime':5}", 422, "walktime", "did you mean 'walk_time'"},
    {"{" JOB ",'T':5}", 422, "T", "did you mean 'walk_time'"},
    {"{" JOB ",'colour':5}", 422, "colour", "use method, dimension, "},
    {"{}", 422, "dimension", "required"},
    {"{'dimension':2,'clusters':1}", 422, "walk_time", "required"},
    {"{'dimension':2,'walk_time':1}", 422, "clusters", "target_error"},
    {"{'dimension':7}", 422, "dimension", "from 1 to 6, not 7"},
    {"{'dimension':2.5}", 422, "dimension", "whole"},
    {"{'dimension':true}", 422, "dimension", "not true"},
    {"{'dimension':[2,3]}", 422, "dimension", "not a list"},
    {"{'walk_time':0}", 422, "walk_time", "'auto' or a number from 0.01"},
    {"{'walk_time':1e999}", 422, "walk_time", "too large"},
    {"{'clusters':'10,000'}", 422, "clusters", "not '10,000'"},
    {"{'p':-1}", 422, "p", "'critical' or a number from 0 to 1"},
    {"{'r':10}", 422, "r", "1/r"},
    {"{'r':[]}", 422, "r", "not a list"},
    {"{'seed':9007199254740992}", 422, "seed", "9007199254740991"},
    {"{'sets':0}", 422, "sets", "from 1 to 100"},
    {"{'ensemble':'some'}", 422, "ensemble", "'percolating' or 'all'"},
    {"{'name':5}", 422, "name", "text"},
    {"{" JOB ",'level':0}", 422, "level", "sierpinski"},
    {"{" JOB ",'lattice':'sierpinski','percolation':'bond'}", 422, "level", "required"},
    {"{'dimension':2,'walk_time':'auto','clusters':1}", 422, "walk_time", "diffusive"},
    {"{" JOB ",'boundary':'mirror'}", 422, "boundary", "image jobs"},
    {"{" IMAGE ",'r':0}", 422, "r", "lattice jobs"},
    {"{'phases':{'0':1}}", 422, "medium", "required"},
    {"{'medium':'" ID "'}", 422, "phases", "required"},
    {"{'medium':'scan.tif'}", 422, "medium", "/v1/media"},
    {"{'phases':{'0-9':1,'9':0}}", 422, "phases", "overlap"},
    {"{'phases':{'0':'pore'}}", 422, "phases", "must be a number"},
    {"{'phases':[1,0]}", 422, "phases", "object"},
    {"{" IMAGE ",'spacing':[1,0]}", 422, "spacing", "above 0"},
    {"{" IMAGE ",'spacing':[1,1,1,1]}", 422, "spacing", "three"},
    {"{'spec':{},'vary':{}}", 422, "", "/v1/studies"},
};

static void bad_specs_are_refused_by_name(void **state) {
    (void)state;
    for (size_t i = 0; i < sizeof bad_specs / sizeof *bad_specs; i++) {
        struct spec spec;
        struct problem problem = {0};
        const char *text = bad_specs[i].text;
        spec_parse(quoted(text).text, strlen(text), 0, &spec, &problem);
        assert_refusal(&bad_specs[i], &problem);
    }
}

static void a_name_is_limited_in_characters(void **state) {
    (void)state;
    struct buffer name = {0};
    for (int length = 1; length <= SPEC_MAX_NAME + 1; length++) {
        buffer_append_text(&name, "\xf0\x9f\x94\xac");
        json_t *object = json_pack("{sisisiss}", "dimension", 2, "walk_time", 1, "clusters", 1,
                                   "name", name.data);
        struct spec spec;
        struct problem problem;
        assert_int_equal(spec_from_json(object, 0, &spec, &problem), length <= SPEC_MAX_NAME);
        assert_true(length > SPEC_MAX_NAME || strcmp(spec.name, name.data) == 0);
        json_decref(object);
    }
    buffer_free(&name);
}

static void extending_keeps_all_but_the_count(void **state) {
    (void)state;
    struct spec spec = parse("{'dimension':2,'r':0.1,'walk_time':'auto','target_error':0.1}");
    pw_plan before = spec.plan;
    static const char body[] = "{\"Clusters\": \"1e6\"}";
    uint64_t clusters = 0;
    struct problem problem;
    assert_true(spec_parse_extension(body, strlen(body), &clusters, &problem));
    assert_true(spec_extend(&spec, clusters, &problem));
    assert_true(spec.plan.clusters == 1000000 && spec.plan.target_error == 0);
    assert_true(spec.plan.seed == before.seed);
    assert_true(pw_plan_bias_limit(&spec.plan) == pw_plan_bias_limit(&before));

    assert_false(spec_parse_extension("{}", 2, &clusters, &problem));
    assert_string_equal(problem.field, "clusters");
}

static void a_study_makes_a_job_for_each_value(void **state) {
    (void)state;
    struct study study =
        parse_study("{'name':'u','spec':{" JOB ",'seed':0,'r':1},'vary':{'R':[0.1,'1e-2']}}");
    assert_int_equal(study.count, 2);
    assert_true(study.specs[0].plan.model.r == 0.1 && study.specs[1].plan.model.r == 0.01);
    assert_string_equal(study.specs[1].name, "u (r = 0.01)");
    assert_json(json_object_get(study.echo, "vary"), "{'r':[0.1,0.01]}");
    assert_null(json_object_get(json_object_get(study.echo, "spec"), "r"));

    /* The first two outputs of SplitMix64 from the state 0, as its authors publish them. */
    assert_int_equal(study.specs[0].plan.seed, UINT64_C(0xE220A8397B1DCDAF) % 1000000000000000);
    assert_int_equal(study.specs[1].plan.seed, UINT64_C(0x6E789E6AA1B965F4) % 1000000000000000);
    study_free(&study);

    study = parse_study("{'spec':{" JOB "},'vary':{'seed':[5,6]}}");
    assert_true(study.specs[0].plan.seed == 5 && study.specs[1].plan.seed == 6);
    study_free(&study);
}

static void a_study_can_vary_a_phase(void **state) {
    (void)state;
    struct study study = parse_study("{'spec':{'medium':'" ID "','phases':{'0':1,'x7':9}},"
                                     "'vary':{'phases':{'7':[0,0.5]}}}");
    assert_true(study.specs[1].setup.key_count == 2 && study.specs[1].setup.keys[1].sigma == 0.5);
    assert_json(json_object_get(study.echo, "vary"), "{'phases.7':[0,0.5]}");
    assert_json(json_object_get(json_object_get(study.echo, "spec"), "phases"), "{'0':1}");
    study_free(&study);
}

static const struct refusal bad_studies[] = {
    {"{" JOB "}", 422, "spec", "needs a spec"},
    {"{'spec':{" JOB "}}", 422, "vary", "exactly one"},
    {"{'spec':{" JOB "},'vari':{}}", 422, "vari", "did you mean 'vary'"},
    {"{'spec':{" JOB "},'vary':{'r':[0],'p':[1]}}", 422, "vary", "exactly one"},
    {"{'spec':{" JOB "},'vary':{'r':[]}}", 422, "vary", "1 to 200"},
    {"{'spec':{" JOB "},'vary':{'r':[0.1,2]}}", 422, "r", "with r = 2: "},
    {"{'spec':{" JOB "},'vary':{'r':[0.1,null]}}", 422, "r", "not null"},
    {"{'spec':{" JOB "},'vary':{'name':['a']}}", 422, "vary", "cannot vary name"},
    {"{'spec':{" JOB "},'vary':{'dimensoin':[2]}}", 422, "dimensoin", "'dimension'"},
    {"{'spec':{" IMAGE "},'vary':{'phases.0-3':[2]}}", 422, "phases", "overlap"},
};

static void bad_studies_are_refused_by_name(void **state) {
    (void)state;
    for (size_t i = 0; i < sizeof bad_studies / sizeof *bad_studies; i++) {
        struct study study;
        struct problem problem = {0};
        const char *text = bad_studies[i].text;
        study_parse(quoted(text).text, strlen(text), 0, &study, &problem);
        assert_refusal(&bad_studies[i], &problem);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_lattice_job_gets_its_defaults),
        cmocka_unit_test(an_image_job_gets_its_defaults),
        cmocka_unit_test(a_solve_gets_its_defaults),
        cmocka_unit_test(bad_specs_are_refused_by_name),
        cmocka_unit_test(a_name_is_limited_in_characters),
        cmocka_unit_test(extending_keeps_all_but_the_count),
        cmocka_unit_test(a_study_makes_a_job_for_each_value),
        cmocka_unit_test(a_study_can_vary_a_phase),
        cmocka_unit_test(bad_studies_are_refused_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
