/* ORAddress in GSER: RFC 2156's string against the structure that RFC 5280 gives the type. */
#include "syntax_checks.h"

#include "ber/der.h"
#include "dn/or_address.h"

static const struct {
    const char *written, *other_spelling, *structure;
} addresses[] = {
    {"/G=Andy/S=Wharol/O=MMNY/ADMD=ATT/C=us/", "c=us; a=ATT; o=MMNY; pn=Andy.Wharol",
     "{ built-in-standard-attributes { country-name iso-3166-alpha2-code:\"us\", "
     "administration-domain-name printable:\"ATT\", organization-name \"MMNY\", personal-name { "
     "surname \"Wharol\", given-name \"Andy\" } } }"},
    {"/G=Marshall/I=MT/S=Rose/GQ=3rd/", "/Q=3rd/PN=Marshall.M.T.Rose/",
     "{ built-in-standard-attributes { personal-name { surname \"Rose\", given-name \"Marshall\", "
     "initials \"MT\", generation-qualifier \"3rd\" } } }"},
    {"/I=M/S=Rose/", "/PN=M.Rose/",
     "{ built-in-standard-attributes { personal-name { surname \"Rose\", initials \"M\" } } }"},
    {"/OU=low/OU=high/PRMD=12/ADMD= /C=234/", "/C=234/P=12/OU1=high/OU2=low/",
     "{ built-in-standard-attributes { country-name x121-dcc-code:\"234\", "
     "administration-domain-name printable:\" \", private-domain-name numeric:\"12\", "
     "organizational-unit-names { \"high\", \"low\" } } }"},
    {"/X121=1 2/T-ID=a$/b$=c/UA-ID=3/ADMD=/", "/N-ID=3/X.121=1 2/T-ID=$a$/b=c/A=/",
     "{ built-in-standard-attributes { administration-domain-name printable:\"\", network-address "
     "\"1 2\", terminal-identifier \"a/b=c\", numeric-user-identifier \"3\" } }"},
    {"/DD.a$=b=1/RFC-822=ann(a)example.com/", "/DD1.RFC-822=ann(a)example.com/DDA2:a$=b=1/",
     "{ built-in-standard-attributes {  }, built-in-domain-defined-attributes { { type "
     "\"RFC-822\", value \"ann(a)example.com\" }, { type \"a=b\", value \"1\" } } }"},
    {"/CN=yen*{165}/O=*a{233233}$/b/", "/O=*a{233}{233}$/b/CN=yen*{165}",
     "{ built-in-standard-attributes {  }, extension-attributes { { extension-attribute-type 1, "
     "extension-attribute-value \"yen\" }, { extension-attribute-type 2, extension-attribute-value "
     "\"¥\" }, { extension-attribute-type 3, extension-attribute-value \"aéé/b\" } } }"},
    {"/G=Rene*Ren{233}/S=Lee*Lee/", "/G=Rene*Ren{233}/S=Lee/",
     "{ built-in-standard-attributes { personal-name { surname \"Lee\", given-name \"Rene\" } }, "
     "extension-attributes { { extension-attribute-type 4, extension-attribute-value { surname "
     "\"Lee\", given-name \"René\" } } } }"},
    {"/DD.*t=*{233}/DD.a=b*c/OU=*y/OU=a*x/", "/DD.t=*{233}/DD.a*a=b*c/OU=*y/OU=a*x/",
     "{ built-in-standard-attributes { organizational-unit-names { \"a\" } }, "
     "built-in-domain-defined-attributes { { type \"a\", value \"b\" } }, extension-attributes { { "
     "extension-attribute-type 5, extension-attribute-value { \"x\", \"y\" } }, { "
     "extension-attribute-type 6, extension-attribute-value { { type \"a\", value \"c\" }, { type "
     "\"t\", value \"é\" } } } } }"},
    {"/PD-SERVICE=s/PD-C=GB/PD-CODE=123/PD-OFFICE=a*b/PD-OFFICE-NUM=c/PD-EXT-ADDRESS=d/PD-PN=e/"
     "PD-O=f/PD-EXT-DELIVERY=g/",
     "/PD-SN=s/PD-C=GB/PD-PC=123/PD-OF=a*b/PD-OFN=c/PD-EA=d/PD-PN=e/PD-O=f/PD-ED=g/",
     "{ built-in-standard-attributes {  }, extension-attributes { { extension-attribute-type 7, "
     "extension-attribute-value \"s\" }, { extension-attribute-type 8, extension-attribute-value "
     "iso-3166-alpha2-code:\"GB\" }, { extension-attribute-type 9, extension-attribute-value "
     "numeric-code:\"123\" }, { extension-attribute-type 10, extension-attribute-value { "
     "printable-string \"a\", teletex-string \"b\" } }, { extension-attribute-type 11, "
     "extension-attribute-value { printable-string \"c\" } }, { extension-attribute-type 12, "
     "extension-attribute-value { printable-string \"d\" } }, { extension-attribute-type 13, "
     "extension-attribute-value { printable-string \"e\" } }, { extension-attribute-type 14, "
     "extension-attribute-value { printable-string \"f\" } }, { extension-attribute-type 15, "
     "extension-attribute-value { printable-string \"g\" } } } }"},
    {"/PD-ADDRESS=The Dome|Richmond*x/PD-STREET=a/PD-BOX=b/PD-RESTANTE=c/PD-UNIQUE=d/PD-LOCAL=e/",
     "/PD-A2=Richmond/PD-A1=The Dome/PD-A=*x/PD-S=a/PD-B=b/PD-R=c/PD-U=d/PD-L=e/",
     "{ built-in-standard-attributes {  }, extension-attributes { { extension-attribute-type 16, "
     "extension-attribute-value { printable-address { \"The Dome\", \"Richmond\" }, teletex-string "
     "\"x\" } }, { extension-attribute-type 17, extension-attribute-value { printable-string \"a\" "
     "} }, { extension-attribute-type 18, extension-attribute-value { printable-string \"b\" } }, "
     "{ extension-attribute-type 19, extension-attribute-value { printable-string \"c\" } }, { "
     "extension-attribute-type 20, extension-attribute-value { printable-string \"d\" } }, { "
     "extension-attribute-type 21, extension-attribute-value { printable-string \"e\" } } } }"},
    {"/NET-NUM=1/NET-SUB=2/T-TY=(200)/", "/T-TY=other(200)/E.164=1/NET-SUB=2/",
     "{ built-in-standard-attributes {  }, extension-attributes { { extension-attribute-type 22, "
     "extension-attribute-value e163-4-address:{ number \"1\", sub-address \"2\" } }, { "
     "extension-attribute-type 23, extension-attribute-value 200 } } }"},
    {"/NET-PSAP='0001'H$/NS+01/T-TY=(3)/", "/PSAP=#1$/NS+01/T-TY=3/",
     "{ built-in-standard-attributes {  }, extension-attributes { { extension-attribute-type 22, "
     "extension-attribute-value psap-address:{ tSelector '0001'H, nAddresses { '01'H } } }, { "
     "extension-attribute-type 23, extension-attribute-value telex } } }"},
};

static const char *const without_a_string[] = {
    "{ built-in-standard-attributes {  } }",
    "{ built-in-standard-attributes { country-name iso-3166-alpha2-code:\"GB\" } }",
    "{ built-in-standard-attributes { private-domain-name printable:\"12\" } }",
    "{ built-in-standard-attributes { private-domain-name numeric:\"\" } }",
    "{ built-in-standard-attributes { organizational-unit-names { } } }",
    "{ built-in-standard-attributes { organizational-unit-names { \"a\", \"b\", \"c\", \"d\", "
    "\"e\" } } }",
    "{ built-in-standard-attributes { personal-name { surname \"a\", initials \"ABCDEF\" } } }",
    "{ built-in-standard-attributes {  }, extension-attributes { { extension-attribute-type 1, "
    "extension-attribute-value \"a\" }, { extension-attribute-type 1, extension-attribute-value "
    "\"b\" } } }",
    "{ built-in-standard-attributes {  }, extension-attributes { { extension-attribute-type 99, "
    "extension-attribute-value \"a\" } } }",
    "{ built-in-standard-attributes {  }, extension-attributes { { extension-attribute-type 10, "
    "extension-attribute-value { } } } }",
    "{ built-in-standard-attributes {  }, extension-attributes { { extension-attribute-type 23, "
    "extension-attribute-value -1 } } }",
    "{ built-in-standard-attributes {  }, extension-attributes { { extension-attribute-type 22, "
    "extension-attribute-value psap-address:{ pSelector '01'H, nAddresses { '01'H } } } } }",
    "{ built-in-standard-attributes {  }, extension-attributes { { extension-attribute-type 22, "
    "extension-attribute-value psap-address:{ nAddresses { ''H } } } } }",
};

static const struct {
    const char *text;
    size_t position;
    const char *cause;
} refused[] = {
    {"", 0, "expected a key"},
    {"/", 1, "expected a key"},
    {"/S=a//", 5, "expected a key"},
    {"/S=a/X=b/", 5, "not a key"},
    {"/OUT=b/", 1, "not a key"},
    {"/S=a/S=*b/", 7, "twice"},
    {"/PN=a/S=b/", 8, "twice"},
    {"/PD-A1=a/PD-A=b/", 14, "twice"},
    {"/S=/", 3, "empty"},
    {"/S=a@b/", 3, "PrintableString"},
    {"/S=a$", 3, "PrintableString"},
    {"/X121=a/", 6, "digits"},
    {"/C=USA/", 3, "two letters"},
    {"/GQ=abcd/", 4, "longer"},
    {"/C=*US/", 4, "no teletex"},
    {"/O=*a@/", 4, "{ddd}"},
    {"/O=*{256}/", 5, "three digits"},
    {"/O=*{001/", 8, "three digits"},
    {"/G=a/", 0, "surname"},
    {"/OU2=a/", 0, "gap"},
    {"/OU1=a/OU=b/", 7, "mixes"},
    {"/OU=a/OU=b/OU=c/OU=d/OU=e/", 21, "four times"},
    {"/DD=a/", 1, "a type"},
    {"/DD.*a=b/", 0, "a type and a value"},
    {"/DD.=b/", 4, "empty"},
    {"/PD-A=1|2|3|4|5|6|7/", 18, "six lines"},
    {"/NET-SUB=1/", 0, "needs NET-NUM"},
    {"/NET-NUM=1/PSAP=NS+01/", 0, "exclude"},
    {"/PSAP=NS+0/", 9, "octets"},
    {"/T-TY=(257)/", 7, "256"},
    {"/PN=..a/", 4, "empty part"},
    {"/PN=ab./", 7, "empty"},
};

static void check_parses_to(const char *text, const struct value *expected)
{
    struct buffer contents;
    struct error error;
    buffer_init(&contents);
    if (!or_address_parse(span_of(text), &contents, NULL, &error))
        fail_msg("%s: %s", text, error_describe(&error).text);
    if (!span_equal(buffer_span(&contents), expected->tlv.contents))
        fail_msg("%s gives another address", text);
    buffer_free(&contents);
}

static void strings_and_structures_agree(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(addresses); i++) {
        struct buffer ber, text;
        struct value value = value_of_gser(catalog_type("ORAddress"), addresses[i].structure, &ber);
        check_parses_to(addresses[i].written, &value);
        check_parses_to(addresses[i].other_spelling, &value);
        buffer_init(&text);
        assert_true(or_address_write(value.tlv.contents, false, &text));
        assert_string_equal(buffer_string(&text), addresses[i].written);
        buffer_free(&ber);
        buffer_free(&text);
    }
}

static void check_form(const char *gser, enum gser_style style, const char *expected)
{
    struct buffer ber, text;
    struct value value = value_of_gser(catalog_type("ORAddress"), gser, &ber);
    buffer_init(&text);
    assert_true(gser_write(&value, style, &text, NULL));
    if (!span_starts_with(buffer_span(&text), span_of(expected)))
        fail_msg("%s became %s", gser, buffer_string(&text));
    buffer_free(&ber);
    buffer_free(&text);
}

/* These forms are stored. */
static void equal_addresses_share_a_normal_form(void **state)
{
    (void)state;
    check_form("{ built-in-standard-attributes {  }, extension-attributes { { "
               "extension-attribute-type 7, extension-attribute-value \"B\" }, { "
               "extension-attribute-type 1, extension-attribute-value \"A  a\" } } }",
               GSER_EXACT, "\"/CN=A  a/PD-SERVICE=B/\"");
    check_form("\"pd-sn=B;cn=A  a\"", GSER_DIRECTORY, "\"/CN=a a/PD-SERVICE=b/\"");
    check_form("\"/X121=1 2/O=*{201}/C=GB/\"", GSER_DIRECTORY, "\"/X121=12/O=*{233}/ADMD=/C=gb/\"");
    check_form("\"/O=*{027037}Gab/\"", GSER_EXACT, "\"/O=*ab/\"");
    check_form("\"/PSAP=NS+02_NS+01/\"", GSER_EXACT, "\"/NET-PSAP=NS+01_NS+02/\"");
    /* Spaces decide whether these have a string, until they are prepared away. */
    check_form("{ built-in-standard-attributes { private-domain-name numeric:\"1 2\" } }",
               GSER_DIRECTORY, "\"/PRMD=12/\"");
    check_form("\"/PRMD= 12/\"", GSER_DIRECTORY,
               "{ built-in-standard-attributes { private-domain-name printable:\"12\" } }");
}

static void other_addresses_are_structures(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(without_a_string); i++) {
        check_form(without_a_string[i], GSER_EXACT, "{ built-in-standard-attributes {");
        check_form(without_a_string[i], GSER_DIRECTORY, "{ built-in-standard-attributes {");
    }
}

static void faults_are_named_and_placed(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(refused); i++) {
        struct buffer contents;
        struct error error = {0};
        buffer_init(&contents);
        if (or_address_parse(span_of(refused[i].text), &contents, NULL, &error) ||
            error.position != refused[i].position || !strstr(error.message, refused[i].cause))
            fail_msg("%s: %s", refused[i].text, error_describe(&error).text);
        assert_int_equal(contents.length, 0);
    }
}

static void input_forms_are_made_strict(void **state)
{
    const struct asn1_type *type = catalog_type("ORAddress");
    struct span loose = span_of("\"S=Lee; P=x\"");
    struct buffer ber, strict;
    (void)state;
    buffer_init(&ber);
    buffer_init(&strict);
    assert_false(gser_read(type, loose, &(struct gser_options){.is_strict = true}, &ber, NULL));
    assert_true(gser_read(type, loose, &(struct gser_options){.mended = &strict}, &ber, NULL));
    assert_string_equal(buffer_string(&strict), "\"/S=Lee/PRMD=x/\"");
    assert_true(gser_read(type, span_of("\"/PRMD=x/s=Lee/\""),
                          &(struct gser_options){.is_strict = true}, &ber, NULL));
    buffer_free(&ber);
    buffer_free(&strict);
}

/* If these contents have a string, it gives a valid value that has the same string. */
static bool check_is_stable(struct span contents, bool ignores_case)
{
    struct buffer text, ber, again;
    buffer_init(&text);
    buffer_init(&ber);
    buffer_init(&again);
    bool has_string = or_address_write(contents, ignores_case, &text);
    if (has_string) {
        size_t mark = tlv_begin(&ber, ASN1_SEQUENCE, true);
        assert_true(or_address_parse(buffer_span(&text), &ber, NULL, NULL));
        assert_true(or_address_write(buffer_since(&ber, 2), ignores_case, &again));
        assert_string_equal(buffer_string(&again), buffer_string(&text));
        tlv_end(&ber, mark);
        assert_true(ber_check(catalog_type("ORAddress"), buffer_span(&ber), NULL));
    }
    buffer_free(&text);
    buffer_free(&ber);
    buffer_free(&again);
    return has_string;
}

static void damaged_input_is_refused_or_stable(void **state)
{
    size_t accepted = 0;
    (void)state;
    for (size_t round = 0; round < 20000; round++) {
        struct span text = damaged(span_of(addresses[round % COUNT_OF(addresses)].other_spelling));
        struct buffer contents;
        buffer_init(&contents);
        if (or_address_parse(text, &contents, NULL, NULL)) {
            struct span broken = damaged(buffer_span(&contents));
            accepted += check_is_stable(buffer_span(&contents), false);
            check_is_stable(buffer_span(&contents), true);
            check_is_stable(broken, round % 2);
            free((void *)broken.data);
        }
        buffer_free(&contents);
        free((void *)text.data);
    }
    assert_true(accepted >= 2000 && accepted <= 18000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(strings_and_structures_agree),
        cmocka_unit_test(equal_addresses_share_a_normal_form),
        cmocka_unit_test(other_addresses_are_structures),
        cmocka_unit_test(faults_are_named_and_placed),
        cmocka_unit_test(input_forms_are_made_strict),
        cmocka_unit_test(damaged_input_is_refused_or_stable),
    };
    return cmocka_run_group_tests(tests, start_catalog, stop_catalog);
}
