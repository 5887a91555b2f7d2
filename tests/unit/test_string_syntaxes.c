/* The LDAP string encodings against their ASN.1 values. Most texts are the RFCs' examples. */
#include "syntax_checks.h"

#include <stdio.h>

#include "catalog/syntaxes.h"

/* A syntax is the last number of its OID. `written` is NULL where it is not checked. */
static const struct {
    int syntax;
    const char *text, *gser, *written;
} accepted[] = {
    {4, "ab", "'6162'H", "ab"},
    {6, "'0101'B", "'5'H", "'0101'B"},
    {7, "FALSE", "FALSE", "FALSE"},
    {15, "é\"", "\"é\"\"\"", "é\""},
    {24, "199412161032Z", "\"199412161032Z\"", "199412161032Z"},
    {27, "-1321", "-1321", "-1321"},
    {53, "9412161032-0500", "\"9412161032-0500\"", "9412161032-0500"},
    {38, "ds.4.10", "2.5.4.10", "2.5.4.10"},
    {38, "organizationName", "2.5.4.10", "2.5.4.10"},
    {38, "1.2.3.4", "1.2.3.4", "1.2.3.4"},
    {12, "CN=a,O=b", "\"cn=a,o=b\"", "CN=a,O=b"},
    {34, "O=Test,C=GB#'0101'B", "{ dn \"O=Test,C=GB\", uid '0101'B }", "O=Test,C=GB#'0101'B"},
    {34, "O=a\\#'01'B", "{ dn \"O=a#'01'B\" }", NULL},
    {41, "1234 Main St.$Anytown, CA 12345$USA",
     "{ \"1234 Main St.\", \"Anytown, CA 12345\", \"USA\" }",
     "1234 Main St.$Anytown, CA 12345$USA"},
    {41, "\\241,000$é\\5c", "{ \"$1,000\", \"é\\\" }", "\\241,000$é\\5C"},
    {52, "812374$ch$ehhg", "{ telexNumber \"812374\", countryCode \"ch\", answerback \"ehhg\" }",
     "812374$ch$ehhg"},
    {39, "MCIMail$a$b", "{ mailboxType \"MCIMail\", mailbox \"a$b\" }", "MCIMail$a$b"},
    {39, "x$", "{ mailboxType \"x\", mailbox \"\" }", "x$"},
    {22, "+61 3", "{ telephoneNumber \"+61 3\" }", "+61 3"},
    {22, "1$twoDimensional$fineResolution$unlimitedLength$b4Length$a3Width$b4Width$uncompressed",
     "{ telephoneNumber \"1\", parameters '0000000011000000000011110000001'B }",
     "1$twoDimensional$fineResolution$unlimitedLength$b4Length$a3Width$b4Width$uncompressed"},
    {22, "1$A3WIDTH", "{ telephoneNumber \"1\", parameters { a3-width } }", "1$a3Width"},
    {14, "any $ mhs $ physical $ telex $ teletex $ g3fax $ g4fax $ ia5 $ videotex $ telephone",
     "{ 0, 1, 2, 3, 4, 5, 6, 7, 8, 9 }",
     "any $ mhs $ physical $ telex $ teletex $ g3fax $ g4fax $ ia5 $ videotex $ telephone"},
    {51, "t", "{ teletexTerminal \"t\" }", NULL},
    {51, "t$private:\\24$misc:m$page:$control:c:$graphic:g",
     "{ teletexTerminal \"t\", parameters { graphic-character-sets \"g\", control-character-sets "
     "\"c:\", page-formats ''H, miscellaneous-terminal-capabilities \"m\", private-use '24'H } }",
     NULL},
    {23, "ab", "g3-facsimile:{ parameters { }, data { '6162'H } }", NULL},
    {32, "ANY-LIST", "any-list-inclusion", NULL},
    {32, "PROFESSIONAL-LISTS", "professional-list-inclusion", NULL},
    {33, "/S=a/", "{ built-in-standard-attributes { personal-name { surname \"a\" } } }", "/S=a/"},
    {18, "group_member:cn=a", "member-of-group:rdnSequence:\"cn=a\"", NULL},
    {18, "individual:X400:/O=a/#X500:cn=b#",
     "individual:{ built-in-standard-attributes { organization-name \"a\" }, directory-name "
     "rdnSequence:\"cn=b#\" }",
     NULL},
    {18, "pattern:X400:/O=a/",
     "pattern-match:{ built-in-standard-attributes { organization-name \"a\" } }", NULL},
    {25, "sn$EQ", "{ criteria type:equality:2.5.4.4 }", NULL},
    {25, " ds.6.6 #cn$GE|!sn$le&(o$APPROX|?true)&?false",
     "{ objectClass 2.5.6.6, criteria or:{ type:greaterOrEqual:cn, and:{ not:type:lessOrEqual:sn, "
     "or:{ type:approximateMatch:o, and:{ } }, or:{ } } } }",
     NULL},
    {21, "2.5.6.6#(sn$EQ)#oneLevel", "{ objectClass 2.5.6.6, criteria type:equality:sn }", NULL},
    {21, "2.5.6.6 # 2.5.4.3$SUBSTR # baseobject",
     "{ objectClass 2.5.6.6, criteria type:substrings:cn, subset 0 }", NULL},
    {43, "\"256\"/NS+a433bb93c1_NS+aa3106",
     "{ tSelector '323536'H, nAddresses { 'A433BB93C1'H, 'AA3106'H } }",
     "'323536'H/NS+A433BB93C1_NS+AA3106"},
    {43, "#63/#41/#12/X121+234219200300",
     "{ pSelector '003F'H, sSelector '0029'H, tSelector '000C'H, nAddresses { '3600234219200300'H "
     "} }",
     "'003F'H/'0029'H/'000C'H/NS+3600234219200300"},
    {43, "'3a'H//NS+1.2", "{ sSelector '3A'H, tSelector ''H, nAddresses { '0102'H } }",
     "'3A'H//NS+0102"},
    {43, "TELEX+00728722+X.25(80)+02+00002340555+CUDF+\"892796\"",
     "{ nAddresses { '5400728722022313703915000002340555'H } }",
     "NS+5400728722022313703915000002340555"},
    {43, "TELEX+00728722+X.25(80)+01+123", "{ nAddresses { '5400728722010123'H } }",
     "NS+5400728722010123"},
    {43, "TELEX+00728722+X.25(80)+01+12+PID+01", "{ nAddresses { '5400728722011100112F'H } }",
     "NS+5400728722011100112F"},
    {43, "TELEX+00728722+RFC-1006+03+10.0.0.6+9+2",
     "{ nAddresses { '5400728722030100000000060000900002'H } }",
     "NS+5400728722030100000000060000900002"},
    {43, "DCC+826+d123", "{ nAddresses { '38826123'H } }", "NS+38826123"},
    {43, "DCC+840+x80", "{ nAddresses { '39840F80'H } }", "NS+39840F80"},
    {43, "ICD+5+x1.2", "{ nAddresses { '4700050102'H } }", "NS+4700050102"},
    {43, "PSTN+01", "{ nAddresses { '56111111111101'H } }", "NS+56111111111101"},
    {43, "ISDN+1", "{ nAddresses { '44000000000000001F'H } }", "NS+44000000000000001F"},
    {43, "LOCAL++lA+", "{ nAddresses { '503311'H } }", "NS+503311"},
    {43, "39840+80", "{ nAddresses { '39840F80'H } }", "NS+39840F80"},
    {43, "ICD+5+ECMA-117-Binary+0001+aa+fe", "{ nAddresses { '4700050001AAFE'H } }",
     "NS+4700050001AAFE"},
    {43, "ICD+5+ECMA-117-Decimal+00001+2+003", "{ nAddresses { '460005000012003F'H } }",
     "NS+460005000012003F"},
    {42, "NS+01 # ( 1.2.3 $ cn )", "{ nAddress '01'H, profiles { 1.2.3, cn } }", NULL},
    {42, "NS+01#1.2", "{ nAddress '01'H, profiles { 1.2 } }", NULL},
    {42, "NS+01", "{ nAddress '01'H, profiles { } }", NULL},
    {3,
     "( 1.2.3 NAME ( 'a' 'b' ) DESC 'it\\27s \\5c)' OBSOLETE SUP cn EQUALITY 1.1 ORDERING 1.2 "
     "SUBSTR 1.3 SYNTAX 1.4{9} SINGLE-VALUE COLLECTIVE NO-USER-MODIFICATION USAGE "
     "distributedOperation X-A 'b' )",
     "{ identifier 1.2.3, name { \"a\", \"b\" }, description \"it's \\)\", obsolete TRUE, "
     "information { derivation cn, equalityMatch 1.1, orderingMatch 1.2, substringsMatch 1.3, "
     "attributeSyntax \"1.4\", multi-valued FALSE, collective TRUE, userModifiable FALSE, "
     "application distributedOperation } }",
     NULL},
    {37, "( 1.2.3 SUP ( 1.1 $ 1.2 ) ABSTRACT MUST cn MAY ( sn $ o ) )",
     "{ identifier 1.2.3, information { subclassOf { 1.1, 1.2 }, kind abstract, mandatories { cn "
     "}, optionals { sn, o } } }",
     NULL},
    {37, "( 1.2.3 )", "{ identifier 1.2.3, information { } }", NULL},
    {30, "( 2.5.13.2 NAME 'caseIgnoreMatch' SYNTAX 1.2 )",
     "{ identifier 2.5.13.2, name { \"caseIgnoreMatch\" }, information \"1.2\" }", NULL},
    {31, "( 2.5.13.16 APPLIES ( givenName $ surname ) )",
     "{ identifier 2.5.13.16, information { 2.5.4.42, 2.5.4.4 } }", NULL},
    {54, "( 1.2 DESC 'x' )", "{ identifier 1.2, description \"x\" }", NULL},
    {16, "( 2.5.6.4 NAME 'n' DESC 'd' AUX 1.1 MUST cn MAY sn NOT ( x121Address $ o ) )",
     "{ structuralObjectClass 2.5.6.4, auxiliaries { 1.1 }, mandatory { cn }, optional { sn }, "
     "precluded { 2.5.4.24, o }, name { \"n\" }, description \"d\" }",
     NULL},
    {17, "( 2 DESC 'no SUP 1' FORM 2.5.15.3 )",
     "{ ruleIdentifier 2, nameForm 2.5.15.3, description \"no SUP 1\" }", NULL},
    {17, "( 2 FORM 1.1 SUP 1 )", "{ ruleIdentifier 2, nameForm 1.1, superiorStructureRules { 1 } }",
     NULL},
    {17, "( 2 NAME 'n' FORM 1.1 SUP ( 0 300 ) )",
     "{ ruleIdentifier 2, nameForm 1.1, superiorStructureRules { 0, 300 }, name { \"n\" } }", NULL},
    {35, "( 2.5.15.3 NAME 'orgNameForm' OC 2.5.6.4 MUST o MAY l )",
     "{ identifier 2.5.15.3, name { \"orgNameForm\" }, information { subordinate 2.5.6.4, "
     "namingMandatories { o }, namingOptionals { l } } }",
     NULL},
};

static const struct {
    int syntax;
    const char *text;
    size_t position;
    const char *cause;
} refused[] = {
    {6, "'01'H", 0, "binary"},
    {38, "ds.x", 3, ""},
    {38, "nothing.1", 0, "unknown descriptor"},
    {44, "a@", 1, "character"},
    {41, "a$$b", 2, "a line"},
    {41, "a\\41", 2, "24 or 5C"},
    {41, "", 0, "a line"},
    {52, "1$2", 3, "answerback"},
    {52, "1$$3", 2, "one character"},
    {52, "1$2$3$4", 5, "character"},
    {39, "a", 1, "mailbox"},
    {22, "1$x", 2, "fax parameter"},
    {14, "any $ post", 5, "delivery method"},
    {51, "t$page", 2, "graphic:"},
    {51, "t$page:$page:", 8, "only once"},
    {51, "t$page:\\", 8, "24 or 5C"},
    {32, "ALL", 0, "NO-LISTS"},
    {18, "owner:cn=a", 0, "individual:"},
    {18, "individual:/O=a/", 11, "X400:"},
    {18, "individual:X400:/Z=a/", 17, "not a key"},
    {18, "group_member:zz=a", 13, ""},
    {25, "", 0, "attribute type"},
    {25, "sn$NE", 3, "EQ"},
    {25, "(sn$EQ", 6, "or )"},
    {25, "sn$EQ)", 5, "& or |"},
    {25, "sn$EQ&", 6, "attribute type"},
    {25, "zz#sn$EQ", 0, "unknown descriptor"},
    {21, "1.2#sn$EQ", 9, "subset"},
    {21, "1.2#sn$EQ#all", 10, "oneLevel"},
    {21, "1.2##oneLevel", 4, "attribute type"},
    {43, "////NS+01", 3, "three selectors"},
    {43, "#65536/NS+01", 0, "selector"},
    {43, "\"é\"/NS+01", 0, "selector"},
    {43, "x/NS+01", 0, "selector"},
    {43, "NS+01_", 6, "network address"},
    {43, "NS+1.256", 3, "octets"},
    {43, "DCC+1234", 4, "3 digits"},
    {43, "39840", 5, "octets"},
    {43, "DCC+1+dx", 7, "digits"},
    {43, "DCC+1+lA", 6, "RFC-1006"},
    {43, "DCC+1+d1+2", 9, "the end"},
    {43, "LOCAL++l*", 8, "letters"},
    {43, "DCC+1+d111111111111111111111111111111111111", 0, "20 octets"},
    {43, "TELEX+1+RFC-1006+3", 17, "prefix"},
    {43, "TELEX+1+RFC-1006+03+example.com", 20, "IPv4"},
    {43, "TELEX+1+RFC-1006+03+1.2.3.4+65536", 28, "65535"},
    {43, "TELEX+1+X.25(80)+3", 17, "prefix"},
    {43, "TELEX+1+X.25(80)+03", 19, "DTE"},
    {43, "TELEX+1+X.25(80)+03+1+X", 22, "PID"},
    {43, "TELEX+1+X.25(80)+03+1+PID+1", 26, "nine octets"},
    {43, "ICD+1+ECMA-117-Binary+01", 24, "three parts"},
    {42, " NS+1", 4, "octets"},
    {42, "NS+01#zz", 6, "unknown descriptor"},
    {3, "( 1.2 SUP", 9, "in parentheses"},
    {3, "1.2 ( )", 0, "RFC 4512"},
    {3, "( 1.2 ) x", 8, "the end"},
    {3, "( 1.2 SUP zz )", 10, "unknown descriptor"},
    {17, "( 99999999999 FORM 1.1 )", 2, "number"},
    {17, "( 1 FORM 1.1 SUP x )", 17, "number"},
};

static const struct {
    int syntax;
    const char *gser;
} without_a_string[] = {
    {41, "{ }"},
    {41, "{ \"a\", \"\" }"},
    {14, "{ 10 }"},
    {22, "{ telephoneNumber \"1\", parameters '1'B }"},
    {52, "{ telexNumber \"\", countryCode \"a\", answerback \"b\" }"},
    {43, "{ nAddresses { } }"},
};

static const struct syntax *syntax_numbered(int number)
{
    char oid[64];
    (void)snprintf(oid, sizeof oid, "1.3.6.1.4.1.1466.115.121.1.%d", number);
    return builtin_syntax(oid);
}

static void check_same_value(const struct value *value, const struct value *expected)
{
    struct buffer left, right;
    buffer_init(&left);
    buffer_init(&right);
    assert_true(gser_write(value, GSER_EXACT, &left, NULL));
    assert_true(gser_write(expected, GSER_EXACT, &right, NULL));
    assert_string_equal(buffer_string(&left), buffer_string(&right));
    buffer_free(&left);
    buffer_free(&right);
}

static void strings_and_values_agree(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(accepted); i++) {
        const struct syntax *syntax = syntax_numbered(accepted[i].syntax);
        struct buffer ber, scratch, text;
        struct value value, expected = value_of_gser(syntax->type, accepted[i].gser, &ber);
        struct error error;
        buffer_init(&scratch);
        buffer_init(&text);
        if (syntax_open(syntax, span_of(accepted[i].text), &scratch, &value, &error))
            check_same_value(&value, &expected);
        else
            fail_msg("%s: %s", accepted[i].text, error_describe(&error).text);
        if (accepted[i].written) {
            assert_true(syntax->encode(syntax, &expected, &text));
            assert_string_equal(buffer_string(&text), accepted[i].written);
        }
        buffer_free(&ber);
        buffer_free(&scratch);
        buffer_free(&text);
    }
}

static void uuids_and_times_are_written_for_their_syntax(void **state)
{
    static const char uuid[] = "597ae2f6-16a6-1027-98f4-d28b5365dc14";
    const struct syntax *syntax = builtin_syntax("1.3.6.1.1.16.1");
    struct buffer ber, text;
    (void)state;
    buffer_init(&text);
    struct value value = value_of_gser(syntax->type, "'597AE2F616A6102798F4D28B5365DC14'H", &ber);
    assert_true(syntax->decode(syntax, span_of(uuid), &text, NULL));
    assert_true(span_equal(buffer_span(&text), buffer_span(&ber)));
    assert_false(syntax->decode(syntax, span_of("597ae2f6+"), &text, NULL));
    assert_false(syntax->decode(syntax, span_of("597ae2f6-x"), &text, NULL));
    text.length = 0;
    assert_true(syntax->encode(syntax, &value, &text));
    assert_string_equal(buffer_string(&text), uuid);

    text.length = 0;
    syntax = syntax_numbered(24);
    value = value_of_gser(catalog_type("Time"), "utcTime:\"5001010000Z\"", &ber);
    assert_true(syntax->encode(syntax, &value, &text));
    assert_string_equal(buffer_string(&text), "19500101000000Z");
}

/* Returns whether the text is accepted, in which case it must be a well-formed value. */
static bool is_accepted(int number, struct span text, struct error *error)
{
    struct buffer scratch, gser;
    struct value value;
    buffer_init(&scratch);
    buffer_init(&gser);
    *error = (struct error){0};
    bool is_read = syntax_open(syntax_numbered(number), text, &scratch, &value, error);
    if (is_read ? !gser_write(&value, GSER_EXACT, &gser, error)
                : error->position > text.length || !error->message[0])
        fail_msg("%d %s: %s", number, quote(text).text, error_describe(error).text);
    buffer_free(&scratch);
    buffer_free(&gser);
    return is_read;
}

static void faults_are_named_and_placed(void **state)
{
    struct error error;
    (void)state;
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        if (is_accepted(refused[i].syntax, span_of(refused[i].text), &error) ||
            error.position != refused[i].position || !strstr(error.message, refused[i].cause))
            fail_msg("%s: %s", refused[i].text, error_describe(&error).text);
    assert_false(is_accepted(31, span_of("( 1.2 )"), &error));
    assert_false(is_accepted(35, span_of("( 1.2 OC 1.3 )"), &error));
    assert_false(is_accepted(54, span_at("( 1.2 )\0", 8), &error));
}

static void some_values_have_no_string(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(without_a_string); i++) {
        const struct syntax *syntax = syntax_numbered(without_a_string[i].syntax);
        struct buffer ber, text;
        struct value value = value_of_gser(syntax->type, without_a_string[i].gser, &ber);
        buffer_init(&text);
        assert_false(syntax->encode(syntax, &value, &text));
    }
}

/* Is `head`, `count` times `open`, `middle`, and `count` times `close` accepted? */
static bool repeated_is_accepted(int syntax, const char *head, const char *open, size_t count,
                                 const char *middle, const char *close)
{
    struct buffer text;
    struct error error;
    buffer_init(&text);
    buffer_text(&text, head);
    for (size_t i = 0; i < 2 * count + 1; i++)
        buffer_text(&text, i < count ? open : i == count ? middle : close);
    bool is_read = is_accepted(syntax, buffer_span(&text), &error);
    assert_true(is_read || strstr(error.message, "limited to"));
    buffer_free(&text);
    return is_read;
}

static void depth_and_size_are_limited(void **state)
{
    (void)state;
    assert_true(repeated_is_accepted(25, "", "o$EQ|o$EQ&(", 254, "o$EQ|o$EQ&o$EQ", ")"));
    assert_false(repeated_is_accepted(25, "", "(", 255, "o$EQ", ")"));
    assert_false(repeated_is_accepted(25, "", "!", 1000000, "o$EQ", ""));
    assert_true(repeated_is_accepted(54, "( 1.2 ", "X-A 'X-' ", 1024, ")", ""));
    assert_false(repeated_is_accepted(54, "( 1.2 ", "X-A 'a' ", 1025, ")", ""));
    assert_false(repeated_is_accepted(37, "( 1.2 MAY ( o", "$o", 70000, " ) )", ""));
    assert_false(repeated_is_accepted(54, "( 1.2 DESC '", "0123456789", 500000, "' )", ""));
}

static void damaged_input_is_refused_or_well_formed(void **state)
{
    size_t count = 0;
    struct error error;
    (void)state;
    for (size_t round = 0; round < 50000; round++) {
        size_t i = round % COUNT_OF(accepted);
        struct span text = damaged(span_of(accepted[i].text));
        count += is_accepted(accepted[i].syntax, text, &error);
        free((void *)text.data);
    }
    assert_true(count >= 5000 && count <= 45000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(strings_and_values_agree),
        cmocka_unit_test(uuids_and_times_are_written_for_their_syntax),
        cmocka_unit_test(faults_are_named_and_placed),
        cmocka_unit_test(some_values_have_no_string),
        cmocka_unit_test(depth_and_size_are_limited),
        cmocka_unit_test(damaged_input_is_refused_or_well_formed),
    };
    return cmocka_run_group_tests(tests, start_catalog, stop_catalog);
}
