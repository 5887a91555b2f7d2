/* What words give, and how hex and addresses are read. */
#include "check.h"

#include "derive/hex.h"
#include "derive/ip_address.h"
#include "derive/words.h"
#include "gser/reader.h"
#include "gser/writer.h"

static void write_derived(const struct value *derived, void *text)
{
    assert_true(gser_write(derived, GSER_ONE_LINE, text, NULL));
    buffer_byte(text, ';');
}

#define KEY(algorithm, key) "{ algorithm { algorithm " algorithm " }, subjectPublicKey '" key "'H }"
#define PRINCIPAL(realm, parts)                                                                    \
    "{ realm \"" realm "\", principalName { name-type 1, name-string { " parts " } } }"
#define ENTRY(extensions)                                                                          \
    "{ userCertificate 5, revocationDate utcTime:\"2001010000Z\"" extensions " }"
#define REASON(ber) ", crlEntryExtensions { { extnID 2.5.29.21, extnValue '" ber "'H } }"

static const struct {
    const char *word, *type, *value, *derived;
} cases[] = {
    /* The digests of "abc" are the examples of FIPS 180. */
    {"sha1", "OCTET STRING", "'616263'H", "'A9993E364706816ABA3E25717850C26C9CD0D89D'H;"},
    {"fingerprint", "BMPString", "\"abc\"",
     ("'BA7816BF8F01CFEA414140DE5DAE2223B00361A396177A9CB410FF61F20015AD'H;"
      "'A9993E364706816ABA3E25717850C26C9CD0D89D'H;")},
    {"SHA384", "UTF8String", "\"abc\"",
     ("'CB00753F45A35E8BB5A03D699AC65007272C32AB0EDED1631A8B605A43FF5BED"
      "8086072BA1E7CC2358BAECA134C825A7'H;")},
    {"sha512", "UTF8String", "\"abc\"",
     ("'DDAF35A193617ABACC417349AE20413112E6FA4E89A97EA20A9EEEE64B55D39A"
      "2192992A274FC1A836BA3C23A3FEEBBD454D4423643CE80E2A9AC94FA54CA49F'H;")},
    {"hex", "OCTET STRING", "'00AB'H", "\"00AB\";"},
    {"hex", "OCTET STRING", "''H", ""},
    {"hex", "INTEGER", "0", "\"00\";"},
    {"hex", "INTEGER", "255", "\"FF\";"},
    {"hex", "INTEGER", "-256", "\"-0100\";"},
    {"hex", "INTEGER", "-255", "\"-FF\";"},
    {"hex", "BOOLEAN", "TRUE", ""},
    {"keySize", "SubjectPublicKeyInfo", KEY("rsaEncryption", "300702020100020103"), "9;"},
    {"keySize", "SubjectPublicKeyInfo", KEY("id-RSASSA-PSS", "300702020080020103"), "8;"},
    {"keySize", "SubjectPublicKeyInfo", KEY("rsaEncryption", "0500"), ""},
    {"keySize", "SubjectPublicKeyInfo", KEY("id-dsa", "020105"), ""},
    {"keySize", "SubjectPublicKeyInfo", KEY("id-dsa, parameters { p 1023, q 3, g 2 }", "020105"),
     "10;"},
    {"keySize", "SubjectPublicKeyInfo",
     KEY("dhKeyAgreement, parameters { prime 7, base 2 }", "020105"), "3;"},
    {"keySize", "SubjectPublicKeyInfo",
     KEY("id-ecPublicKey, parameters namedCurve:secp521r1", "04"), "521;"},
    {"keySize", "SubjectPublicKeyInfo",
     KEY("id-ecPublicKey, parameters namedCurve:1.3.132.0.99", "04"), ""},
    {"keySize", "SubjectPublicKeyInfo", KEY("id-Ed25519", "00"), "256;"},
    {"bitNames", "KeyUsage", "'1000010001'B", "\"digitalSignature\";\"keyCertSign\";"},
    {"principal", "KRB5PrincipalName", PRINCIPAL("R", "\"a\", \"b\""), "\"a/b@R\";"},
    {"principal", "KRB5PrincipalName", PRINCIPAL("R@/", "\"a/b@\\\""), "\"a\\/b\\@\\\\@R\\@/\";"},
    {"principal", "KRB5PrincipalName", PRINCIPAL("R", ""), ""},
    {"sid", "OCTET STRING", "'532D312D352D37'H", "\"S-1-5-7\";"},
    {"sid", "OCTET STRING", "'532D312D35'H", ""},
    {"sid", "OCTET STRING", "'0101'H", ""},
    {"sid", "IA5String", "\"tag:microsoft.com,2022-09-14:sid:S-1-5-21-7\"", "\"S-1-5-21-7\";"},
    {"sid", "IA5String", "\"tag:microsoft.com,2022-09-14:sid:S-1-5-21-\"", ""},
    {"sid", "IA5String", "\"S-1-5-21-7\"", ""},
    {"ipAddress", "OCTET STRING", "'C0000201'H", "\"192.0.2.1\";"},
    {"ipAddress", "OCTET STRING", "'20010DB8000000000000000000000001'H", "\"2001:db8::1\";"},
    {"ipAddress", "OCTET STRING", "'C0000200FFFFFF00'H", ""},
    {"revoked", "RevokedCertificate", ENTRY(""), "5;"},
    {"revoked", "RevokedCertificate", ENTRY(REASON("0A0106")), "5;"},
    {"revoked", "RevokedCertificate", ENTRY(REASON("0A0108")), ""},
    {"revoked", "RevokedCertificate", ENTRY(REASON("0A")), "5;"},
};

static const struct asn1_type *type_named(const char *name)
{
    return strcmp(name, "OCTET STRING") == 0 ? asn1_universal_type(ASN1_OCTET_STRING)
           : catalog_type(name)              ? catalog_type(name)
                                             : asn1_universal_type_named(span_of(name));
}

static void words_give_their_values(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct asn1_type *type = type_named(cases[i].type);
        struct derivation derivation = {{word_find(span_of(cases[i].word))}, 1};
        struct buffer ber, text;
        struct value value;
        buffer_init(&ber);
        buffer_init(&text);
        struct error error = {0};
        (void)gser_read(type, span_of(cases[i].value),
                        &(struct gser_options){.ignores_constraints = true}, &ber, &error);
        assert_string_equal(error.message, "");
        assert_true(value_open(type, buffer_span(&ber), NULL, &value));
        assert_true(derivation_visit(&derivation, &value, write_derived, &text));
        assert_wrote(&text, cases[i].derived);
        buffer_free(&ber);
    }
}

static void words_follow_one_another(void **state)
{
    const struct asn1_type *certificate = catalog_type("Certificate");
    struct error error;
    (void)state;
    assert_ptr_equal(
        derivation_type(&(struct derivation){{&word_sha1, &word_hex}, 2}, certificate, NULL),
        asn1_universal_type(ASN1_IA5_STRING));
    assert_null(
        derivation_type(&(struct derivation){{&word_hex, &word_sha1}, 2}, certificate, &error));
    assert_string_equal(error.message,
                        "hex needs an OCTET STRING or INTEGER, not Certificate; the "
                        "words for that are fingerprint, sha1, sha256, sha384, sha512");
    assert_null(word_find(span_of("sha")));
    for (size_t i = 0; word_at(i); i++)
        assert_ptr_equal(word_find(span_of(word_at(i)->name)), word_at(i));
}

static void hex_is_read_as_people_write_it(void **state)
{
    static const struct {
        enum hex_form form;
        const char *text, *normal, *octets;
    } texts[] = {
        {HEX_OCTETS, " 00:aB cd ", "00ABCD", "00ABCD"},
        {HEX_OCTETS, "0xff", "FF", "FF"},
        {HEX_NUMBER, "0:00:80", "80", "0080"},
        {HEX_NUMBER, "100", "0100", "0100"},
        {HEX_NUMBER, "-0X80", "-80", "80"},
        {HEX_NUMBER, "-101", "-0101", "FEFF"},
        {HEX_NUMBER, "-000", "00", "00"},
        {HEX_OCTETS, "abc", NULL, NULL},
        {HEX_OCTETS, "-80", NULL, NULL},
        {HEX_NUMBER, "0x", NULL, NULL},
        {HEX_NUMBER, "1g", NULL, NULL},
        {HEX_DIGITS, ": ", NULL, NULL},
    };
    (void)state;
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        struct buffer text, octets;
        buffer_init(&text);
        buffer_init(&octets);
        assert_int_equal(hex_read(span_of(texts[i].text), texts[i].form, &octets, NULL),
                         texts[i].normal != NULL);
        if (texts[i].normal) {
            assert_true(hex_normalize(span_of(texts[i].text), texts[i].form, &text, NULL));
            assert_wrote(&text, texts[i].normal);
            buffer_hex(&text, buffer_span(&octets));
            assert_wrote(&text, texts[i].octets);
        }
        buffer_free(&octets);
    }
}

static void addresses_have_one_spelling(void **state)
{
    struct buffer text;
    (void)state;
    buffer_init(&text);
    assert_true(ip_address_normalize(span_of("2001:0DB8:0:0:1:0:0:1"), &text, NULL));
    assert_wrote(&text, "2001:db8::1:0:0:1"); /* RFC 5952, 4.2.3 */
    assert_false(ip_address_normalize(BYTES("192.0.2.1\0x"), &text, NULL));
    assert_false(ip_address_normalize(span_of("192.0.2"), &text, NULL));
    assert_false(ip_address_normalize(span_of(""), &text, NULL));
    assert_false(ip_address_normalize(span_of("0000:0000:0000:0000:0000:0000:0000:0000:0000:0000"),
                                      &text, NULL));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(words_give_their_values),
        cmocka_unit_test(words_follow_one_another),
        cmocka_unit_test(hex_is_read_as_people_write_it),
        cmocka_unit_test(addresses_have_one_spelling),
    };
    return cmocka_run_group_tests(tests, load_catalog, free_catalog);
}
