#include "match/assertion.h"

#include "base/shortage.h"
#include "ber/integer.h"
#include "gser/writer.h"
#include "match/ascii.h"
#include "match/name_assertion.h"

static bool prepare_substring(const struct rule *rule, const struct value *choice,
                              struct arena *arena, struct substring *substring, struct error *error)
{
    static const enum string_role roles[] = {ROLE_INITIAL, ROLE_ANY, ROLE_FINAL};
    struct buffer scratch, prepared;
    struct value piece;
    size_t index;
    if (value_alternative(choice, &index, &piece) != FOUND || index >= COUNT_OF(roles))
        return fail(error, 0, "expected initial, any or final");
    substring->role = roles[index];
    struct span text = piece.tlv.contents;
    if (text.length == 0)
        return fail(error, 0, "a substring must not be empty");
    buffer_init(&scratch);
    buffer_init(&prepared);
    bool is_prepared = (rule->key == KEY_OCTETS || value_text(&piece, &scratch, &text)) &&
                       prepare_string(text, rule->preparation, substring->role, &prepared);
    is_prepared = is_prepared
                      ? arena_keep(arena, &prepared, &substring->text) || fail_memory(error)
                      : fail(error, 0, "a substring has a character that RFC 4518 prohibits");
    buffer_free(&scratch);
    buffer_free(&prepared);
    return is_prepared;
}

static bool prepare_substrings(struct assertion *assertion, struct arena *arena,
                               struct error *error)
{
    struct span rest = assertion->value.tlv.contents;
    struct value choice;
    if (!tlv_count(rest, &assertion->count) || assertion->count == 0)
        return fail(error, 0, "expected at least one substring");
    assertion->substrings = arena_allocate(arena, assertion->count * sizeof *assertion->substrings);
    if (!assertion->substrings)
        return fail_memory(error);
    for (size_t i = 0; value_next_member(&assertion->value, &rest, &choice); i++) {
        struct substring *substring = &assertion->substrings[i];
        if (!prepare_substring(assertion->rule, &choice, arena, substring, error))
            return false;
        if ((substring->role == ROLE_INITIAL && i > 0) ||
            (substring->role == ROLE_FINAL && rest.length))
            return fail(error, 0, "initial can only come first, and final only last");
    }
    return true;
}

static bool has_substrings(const struct assertion *assertion, struct span rest)
{
    for (size_t i = 0; i < assertion->count; i++) {
        struct span piece = assertion->substrings[i].text;
        if (piece.length > rest.length)
            return false;
        size_t start = assertion->substrings[i].role == ROLE_FINAL ? rest.length - piece.length : 0;
        if (assertion->substrings[i].role == ROLE_ANY) {
            const uint8_t *found = memmem(rest.data, rest.length, piece.data, piece.length);
            if (!found)
                return false;
            start = (size_t)(found - rest.data);
        } else if (!span_starts_with(span_from(rest, start), piece)) {
            return false;
        }
        rest = span_from(rest, start + piece.length);
    }
    return true;
}

static bool key_noting_unknown(const struct rule *rule, const struct value *value,
                               struct buffer *key, bool *has_unknown)
{
    if (rule->key != KEY_EXACT && rule->key != KEY_DIRECTORY)
        return rule_key(rule, value, key);
    return gser_write_noting_unknown(value, rule->key == KEY_EXACT ? GSER_EXACT : GSER_DIRECTORY,
                                     key, has_unknown, NULL);
}

bool assertion_prepare(const struct rule *rule, const struct value *value, struct arena *arena,
                       struct assertion *assertion, struct error *error)
{
    *assertion = (struct assertion){.rule = rule, .value = *value};
    if (rule->test == TEST_SUBSTRINGS)
        return prepare_substrings(assertion, arena, error);
    if (rule->key == KEY_NONE)
        return true;
    struct buffer key;
    buffer_init(&key);
    bool is_prepared =
        key_noting_unknown(rule, value, &key, &assertion->has_unknown_type) || key.failed
            ? arena_keep(arena, &key, &assertion->key) || fail_memory(error)
            : fail(error, 0,
                   rule->key == KEY_TIME
                       ? "expected a time with Z or an offset at its end"
                       : "this value is malformed, or has a character that RFC 4518 prohibits");
    buffer_free(&key);
    return is_prepared && ((rule->key != KEY_NAME && rule->key != KEY_RDN) ||
                           name_assertion_prepare(assertion, arena) || fail_memory(error));
}

static OWN_FRAME enum truth test_key(const struct assertion *assertion,
                                     const struct value *component)
{
    struct buffer key;
    bool has_unknown = false;
    enum truth truth;
    buffer_init(&key);
    if (!key_noting_unknown(assertion->rule, component, &key, &has_unknown))
        truth = TRUTH_UNDEFINED;
    else if (assertion->rule->test == TEST_SUBSTRINGS)
        truth = truth_of(has_substrings(assertion, buffer_span(&key)));
    else if (assertion->rule->test == TEST_LESS)
        truth = truth_of(span_compare(buffer_span(&key), assertion->key) < 0);
    else if (has_unknown && assertion->has_unknown_type) /* RFC 3687, 6.2 (o) */
        truth = TRUTH_UNDEFINED;
    else
        truth = truth_of(span_equal(buffer_span(&key), assertion->key));
    buffer_free(&key);
    return truth;
}

static OWN_FRAME enum truth test_own(const struct assertion *assertion,
                                     const struct value *component)
{
    size_t mark = shortage_mark();
    enum truth truth = assertion->rule->compare(component, &assertion->value);
    return shortage_since(mark) ? TRUTH_UNDEFINED : truth;
}

enum truth assertion_test(const struct assertion *assertion, const struct value *component)
{
    const struct rule *rule = assertion->rule;
    if (rule->test == TEST_PRESENT)
        return TRUTH_TRUE;
    if (rule->test == TEST_OWN)
        return test_own(assertion, component);
    if (rule->key == KEY_NAME || rule->key == KEY_RDN)
        return name_assertion_test(assertion, component);
    if (rule->key == KEY_INTEGER && component->tlv.contents.length) {
        struct span stored = integer_trim(component->tlv.contents),
                    asserted = assertion->value.tlv.contents;
        return truth_of(rule->test == TEST_EQUAL ? span_equal_short(stored, asserted)
                                                 : integer_compare(stored, asserted) < 0);
    }
    enum truth truth = TRUTH_UNDEFINED;
    if (rule->key == KEY_TEXT && rule->test == TEST_EQUAL &&
        is_ascii_string(value_string_kind(component), &component->tlv))
        truth = ascii_equals_prepared(component->tlv.contents, rule->preparation, assertion->key);
    return truth == TRUTH_UNDEFINED ? test_key(assertion, component) : truth;
}
