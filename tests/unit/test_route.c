/* A route finds what the steps find, in every value. Stored index keys depend on that. */
#include "check.h"

#include <stdio.h>

#include "gser/reader.h"
#include "match/program.h"

static const char types[] =
    "Routes DEFINITIONS IMPLICIT TAGS ::= BEGIN "
    "KIND ::= CLASS { &id OBJECT IDENTIFIER UNIQUE, &Type } "
    "Kinds KIND ::= { { &id { 1 2 3 }, &Type Names } | { &id { 1 2 4 }, &Type IA5String }, ... } "
    "Holder ::= SEQUENCE { version [0] EXPLICIT INTEGER DEFAULT 7, label Label,"
    "  note [1] IA5String OPTIONAL, parts [3] EXPLICIT SEQUENCE OF Part,"
    "  sets SEQUENCE OF SET OF Pair,"
    "  wrapped Wrapped, open SEQUENCE { first INTEGER OPTIONAL, ..., added IA5String } } "
    "Label ::= CHOICE { number INTEGER, text IA5String } "
    "Part ::= SEQUENCE { id KIND.&id({Kinds}), flag BOOLEAN DEFAULT FALSE,"
    "  value OCTET STRING (CONTAINING KIND.&Type({Kinds}{@id})) } "
    "Wrapped ::= SEQUENCE { id KIND.&id({Kinds}),"
    "  value [2] EXPLICIT OCTET STRING (CONTAINING KIND.&Type({Kinds}{@id})) } "
    "Names ::= SEQUENCE OF CHOICE { other [0] Other, mail [1] IA5String,"
    "  label [2] EXPLICIT Label, plain IA5String, far [40] IA5String } "
    "Other ::= SEQUENCE { id KIND.&id({Kinds}), value [0] EXPLICIT KIND.&Type({Kinds}{@id}) } "
    "Pair ::= SEQUENCE { id KIND.&id({Kinds}), value KIND.&Type({Kinds}{@id}) } "
    "END";

/* The first part holds { mail:"m", other:{ 1.2.3, { } }, other:{ 1.2.4, "u" }, label:text:"l",
 * mail:"n" }; the second and `wrapped` hold one letter. */
static const char sample_text[] =
    "{ version 2, label text:\"t\", parts {"
    "  { id 1.2.3, flag TRUE,"
    "    value '3020"
    "81016D"
    "A00806022A03A0023000"
    "A00906022A04A003160175"
    "A20316016C"
    "81016E'H },"
    "  { id 1.2.4, value '160170'H } },"
    "  sets { { { id 1.2.3, value { } } }, { { id 1.2.4, value \"s\" } } },"
    "  wrapped { id 1.2.4, value '160177'H }, open { first 1, added \"a\" } }";

#define NAMES "parts.*.value.content.(1.2.3).*."

static const struct {
    const char *reference, *contents;
} paths[] = {
    {"label.text", "t"},
    {"note", ""},
    {NAMES "mail", "mn"},
    {NAMES "other.value.(1.2.4)", "u"},
    {NAMES "label.text", "l"},
    {NAMES "plain", ""},
    {NAMES "far", ""},
    {"parts.*.value.content.(1.2.4)", "p"},
    {"sets.*.*.value.(1.2.4)", "s"},
    {"wrapped.value.content.(1.2.4)", "w"},
    {"wrapped.value.content.(1.2.3).*.mail", ""},
    {"open.added", "a"},
};

static struct asn1_library *library;
static const struct asn1_type *holder;
static struct buffer sample;

static int set_up(void **state)
{
    if (load_catalog(state) != 0 || !(library = catalog_load(span_of(types), false, NULL)))
        return -1;
    holder = asn1_find_type(library, span_of("Holder"));
    buffer_init(&sample);
    return gser_read(holder, span_of(sample_text), NULL, &sample, NULL) ? 0 : -1;
}

static int tear_down(void **state)
{
    buffer_free(&sample);
    asn1_library_free(library);
    return free_catalog(state);
}

static void collect(const struct value *component, void *buffer)
{
    buffer_append(buffer, component->tlv.contents);
}

static struct program *compile_path(const struct asn1_type *type, const char *reference)
{
    struct program *path =
        program_compile_path(type, NULL, span_of(reference), &rule_for_any_value, NULL);
    assert_non_null(path);
    return path;
}

static void assert_finds(const struct asn1_type *type, struct span ber, const char *reference,
                         const char *contents)
{
    struct program *path = compile_path(type, reference);
    struct value value;
    struct buffer seen;
    buffer_init(&seen);
    assert_true(value_open(type, ber, NULL, &value));
    assert_non_null(path->route.last_step);
    assert_true(program_visit(path, &value, collect, &seen));
    assert_wrote(&seen, contents);
    program_free(path);
}

static void arrives(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        assert_finds(holder, buffer_span(&sample), paths[i].reference, paths[i].contents);
}

/* Giving up halfway must not visit a component twice. */
static void gives_up_cleanly(void **state)
{
    const struct asn1_type *names = asn1_find_type(library, span_of("Names"));
    (void)state;
    assert_finds(names, BYTES("\x30\x0A\x81\x01x\xA1\x80\x04\x01y\0\0"), "*.mail", "x\x04\x01y");
    assert_finds(names,
                 BYTES("\x30\x1B\x81\x01r\x81\x01s\x81\x01t\x81\x01u\x81\x01v\x81\x01w\x81\x01x"
                       "\x81\x01y\x81\x01z"),
                 "*.mail", "rstuvwxyz");
}

/* What a program answers and visits. */
static void observe(struct program *program, const struct value *value, struct buffer *seen)
{
    buffer_init(seen);
    buffer_byte(seen, (uint8_t)program_evaluate(program, value, NULL));
    assert_true(program_visit(program, value, collect, seen));
}

/* Tries each value of each byte, and gives how often the route was followed to its end. */
static size_t compare_with_steps(struct program *program)
{
    struct step *const *last_step = program->route.last_step;
    struct buffer by_route, by_steps;
    struct arrivals arrivals;
    struct value value;
    size_t followed = 0;
    assert_non_null(last_step);
    for (size_t i = 0; i < sample.length * 256; i++) {
        sample.data[i / 256]++;
        if (!value_open(holder, buffer_span(&sample), NULL, &value))
            continue;
        followed += route_follow(&program->route, &value, span_at(NULL, 0), &arrivals);
        observe(program, &value, &by_route);
        program->route.last_step = NULL;
        observe(program, &value, &by_steps);
        program->route.last_step = last_step;
        assert_span(buffer_span(&by_route), buffer_span(&by_steps));
        buffer_free(&by_route);
        buffer_free(&by_steps);
    }
    program_free(program);
    return followed;
}

static void agrees_with_the_steps(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        char filter[200];
        (void)snprintf(filter, sizeof filter,
                       "item:{ component \"%s\", rule caseIgnoreIA5Match, value \"%.1s\" }",
                       paths[i].reference, paths[i].contents);
        assert_true(compare_with_steps(compile_path(holder, paths[i].reference)) > 0);
        assert_true(compare_with_steps(program_compile(holder, NULL, span_of(filter), NULL)) > 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arrives),
        cmocka_unit_test(gives_up_cleanly),
        cmocka_unit_test(agrees_with_the_steps),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
