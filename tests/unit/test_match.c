/* The filter compiler, the evaluator and keys, on the example type of RFC 3687, 3.1.5. */
#include "check.h"

#include "base/bounds.h"
#include "gser/reader.h"
#include "match/program.h"

#define ITEM(reference, rule, value)                                                               \
    "item:{ component \"" reference "\", rule " rule ", value " value " }"

static const char types[] =
    "ExampleType ::= SEQUENCE { part1 [0] INTEGER, part2 [1] ExampleSet,"
    "  part3 [2] SET OF OBJECT IDENTIFIER, part4 [3] ExampleChoice, ratio [4] REAL OPTIONAL }"
    "ExampleSet ::= SET { option PrintableString, setting BOOLEAN DEFAULT TRUE }"
    "ExampleChoice ::= CHOICE { eeny-meeny BIT STRING, miney-mo OCTET STRING }";
static const char sample_text[] =
    "{ part1 -5, part2 { option \"On\" }, part3 { 2.5.4.3, 2.5.4.4 }, part4 miney-mo:'AB'H,"
    "  ratio { mantissa 3, base 2, exponent -1 } }";

static struct asn1_library *library;
static struct buffer sample_ber;
static struct value sample;

/* Reads GSER into `ber` and opens it. */
static bool read_value(const struct asn1_type *type, const char *text, struct buffer *ber,
                       struct value *value)
{
    buffer_init(ber);
    return gser_read(type, span_of(text), NULL, ber, NULL) &&
           value_open(type, buffer_span(ber), NULL, value);
}

/* Loads the types and the sample. */
static int set_up(void **state)
{
    if (load_catalog(state) != 0 || !(library = catalog_load(span_of(types), false, NULL)))
        return -1;
    const struct asn1_type *type = asn1_find_type(library, span_of("ExampleType"));
    return read_value(type, sample_text, &sample_ber, &sample) ? 0 : -1;
}

/* Frees them. */
static int tear_down(void **state)
{
    asn1_library_free(library);
    return free_catalog(state);
}

/* Each form of reference, and three-valued logic. */
static void evaluates(void **state)
{
    static const struct {
        enum truth truth;
        const char *filter;
    } cases[] = {
        {TRUTH_TRUE, ITEM("part1", "integerOrderingMatch", "-4")},
        {TRUTH_FALSE, ITEM("part1", "integerOrderingMatch", "-5")},
        {TRUTH_TRUE, ITEM("part2.option", "caseIgnoreMatch", "\"ON\"")},
        {TRUTH_TRUE, ITEM("part2.setting", "booleanMatch", "TRUE")},
        {TRUTH_TRUE, ITEM("part2", "allComponentsMatch", "{ option \"On\", setting TRUE }")},
        {TRUTH_TRUE, ITEM("part3", "allComponentsMatch", "{ 2.5.4.4, cn }")},
        {TRUTH_FALSE, ITEM("part3", "allComponentsMatch", "{ 2.5.4.4, cn, cn }")},
        {TRUTH_TRUE, ITEM("part3.2", "objectIdentifierMatch", "2.5.4.4")},
        {TRUTH_FALSE, ITEM("part3.-2", "objectIdentifierMatch", "2.5.4.4")},
        {TRUTH_TRUE, ITEM("part3.0", "integerMatch", "2")},
        {TRUTH_TRUE, ITEM("part3.*", "objectIdentifierMatch", "surname")},
        {TRUTH_TRUE, ITEM("part4.miney-mo", "octetStringMatch", "'AB'H")},
        {TRUTH_FALSE, ITEM("part4.eeny-meeny", "presentMatch", "NULL")},
        {TRUTH_TRUE, ITEM("ratio.exponent", "integerMatch", "-1")},
        {TRUTH_TRUE, ITEM("ratio", "allComponentsMatch", "{ mantissa 6, base 2, exponent -2 }")},
        {TRUTH_FALSE, ITEM("ratio", "allComponentsMatch", "15E-1")},
        {TRUTH_UNDEFINED, "not:" ITEM("part5", "presentMatch", "NULL")},
        {TRUTH_TRUE, "or:{ " ITEM("part5", "presentMatch", "NULL") ", and:{ } }"},
        {TRUTH_FALSE, "and:{ " ITEM("part1", "unknownMatch", "1") ", or:{ } }"},
    };
    (void)state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct program *program =
            program_compile(sample.type, library, span_of(cases[i].filter), NULL);
        assert_non_null(program);
        assert_int_equal(program_evaluate(program, &sample, NULL), cases[i].truth);
        program_free(program);
    }
}

/* A program takes another value only if all else is the same, and then answers for that value. */
static void takes_another_value(void **state)
{
    static const char first[] = ITEM("part1", "integerMatch", "1");
    static const struct {
        const char *from, *to;
        enum truth truth; /* TRUTH_UNDEFINED: it must refuse */
    } cases[] = {
        {first, ITEM("part1", "integerMatch", "-5"), TRUTH_TRUE},
        {ITEM("part1", "integerMatch", "-5"), ITEM("part1", "integerMatch", "-55"), TRUTH_FALSE},
        {ITEM("part3.*", "2.5.13.0", "c"), ITEM("part3.*", "2.5.13.0", "cn"), TRUTH_TRUE},
        {first, ITEM("part1", "integerOrderingMatch", "1"), TRUTH_UNDEFINED},
        {first, ITEM("part1", "integerMatch", "TRUE"), TRUTH_UNDEFINED},
        {first, ITEM("part1", "integerMatch", "-5, x 1"), TRUTH_UNDEFINED},
        {first, ITEM("part1", "integerMatch", "-5") " }", TRUTH_UNDEFINED},
        {first, "item:{ component \"part1\", rule integerMatch, value ", TRUTH_UNDEFINED},
        {ITEM("part1", "integerMatch", "x"), first, TRUTH_UNDEFINED},
        {"not:" ITEM("part1", "integerMatch", "1"), first, TRUTH_UNDEFINED},
    };
    (void)state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct program *program =
            program_compile(sample.type, library, span_of(cases[i].from), NULL);
        bool is_taken = program_reassert(program, span_of(cases[i].to));
        assert_int_equal(is_taken, cases[i].truth != TRUTH_UNDEFINED);
        if (is_taken) {
            assert_int_equal(program_evaluate(program, &sample, NULL), cases[i].truth);
            assert_true(span_is(program->root->text, cases[i].to));
        }
        program_free(program);
    }
}

/* A mistake is reported where it stands, with its cause. */
static void explains_mistakes(void **state)
{
    static const struct {
        const char *filter, *place, *cause;
    } cases[] = {
        {ITEM("part2.opton", "presentMatch", "NULL"), "opton", "option"},
        {ITEM("part1", "intMatch", "1"), "intMatch", "unknown matching rule"},
        {ITEM("part1", "booleanMatch", "TRUE"), "booleanMatch", "integerMatch"},
        {ITEM("part1", "integerMatch", "TRUE"), "TRUE", "expected"},
        {ITEM("part2", "componentFilterMatch", ITEM("x", "presentMatch", "NULL")), "x\"", "option"},
    };
    (void)state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *filter = cases[i].filter;
        struct program *program = program_compile(sample.type, library, span_of(filter), NULL);
        const struct error *mistake = program_mistake(program);
        assert_non_null(mistake);
        assert_int_equal(mistake->position, strstr(filter, cases[i].place) - filter);
        assert_non_null(strstr(mistake->message, cases[i].cause));
        program_free(program);
    }
}

/* The limit on assertions is exact. */
static void limits_assertions(void **state)
{
    struct buffer filter;
    (void)state;
    for (size_t count = LIMIT_FILTER_ASSERTIONS; count <= LIMIT_FILTER_ASSERTIONS + 1; count++) {
        buffer_init(&filter);
        buffer_text(&filter, "or:{ ");
        for (size_t i = 0; i < count; i++)
            buffer_text(&filter, ITEM("part1", "integerMatch", "1") ", ");
        buffer_text(&filter, "or:{ } }");
        struct program *program = program_compile(sample.type, NULL, buffer_span(&filter), NULL);
        assert_int_equal(program != NULL, count == LIMIT_FILTER_ASSERTIONS);
        program_free(program);
        buffer_free(&filter);
    }
}

/* Appends a component's contents octets. */
static void collect(const struct value *component, void *buffer)
{
    buffer_append(buffer, component->tlv.contents);
}

/* A path leads to each of its components, and only with a rule that suits them. */
static void visits_paths(void **state)
{
    const struct rule *rule = rule_find(BYTES("objectIdentifierMatch"));
    struct program *path = program_compile_path(sample.type, NULL, BYTES("part3.*"), rule, NULL);
    struct buffer seen;
    (void)state;
    buffer_init(&seen);
    assert_true(program_visit(path, &sample, collect, &seen));
    assert_wrote(&seen, "\x55\x04\x03\x55\x04\x04");
    program_free(path);
    assert_null(program_compile_path(sample.type, NULL, BYTES("part1"), rule, NULL));
}

/* Fails unless the keys of these values are in rising order. */
static void assert_keys_rise(const char *rule, const char *type, const char *const *texts)
{
    struct buffer ber, keys;
    struct value value;
    buffer_init(&keys);
    for (size_t previous = 0; *texts; texts++) {
        size_t start = keys.length;
        assert_true(read_value(catalog_type(type), *texts, &ber, &value));
        assert_true(rule_key(rule_find(span_of(rule)), &value, &keys));
        assert_true(span_compare(span_slice(buffer_span(&keys), previous, start),
                                 buffer_since(&keys, start)) < 0);
        previous = start;
    }
    buffer_free(&keys);
}

/* Keys sort as their values do. */
static void keys_keep_order(void **state)
{
    static const char *const integers[] = {
        "-18446744073709551617", "-257", "-256", "-129", "-128", "-1", "0", "127", "128", "256",
        "18446744073709551616",  NULL};
    static const char *const times[] = {
        "generalTime:\"19491231235959Z\"", "utcTime:\"500101000000Z\"",
        "utcTime:\"0001010030+0100\"",     "generalTime:\"19991231235959.5Z\"",
        "generalTime:\"19991231235960Z\"", "utcTime:\"000101000000Z\"",
        "utcTime:\"491231235959Z\"",       NULL};
    (void)state;
    assert_keys_rise("integerMatch", "CertificateSerialNumber", integers);
    assert_keys_rise("generalizedTimeMatch", "Time", times);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(evaluates),         cmocka_unit_test(takes_another_value),
        cmocka_unit_test(explains_mistakes), cmocka_unit_test(limits_assertions),
        cmocka_unit_test(visits_paths),      cmocka_unit_test(keys_keep_order),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
