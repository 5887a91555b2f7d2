#include "match/stored.h"

#include "base/shortage.h"
#include "ber/der.h"
#include "catalog/syntaxes.h"
#include "dn/dn.h"
#include "gser/reader.h"
#include "gser/writer.h"

/* A name's normal form folds less than its key, and must stay as it was stored. */
static bool key_of_value(const struct rule *rule, const struct value *value, bool is_normal_form,
                         struct buffer *key, struct error *error)
{
    if (rule->key == KEY_EXACT || rule->key == KEY_DIRECTORY)
        return gser_write(value, rule->key == KEY_EXACT ? GSER_EXACT : GSER_DIRECTORY, key, error);
    if (rule->key == KEY_NAME && value->type->kind != ASN1_CHOICE && is_normal_form
            ? dn_write(value->tlv.contents, DN_MATCHING, key)
            : rule_key(rule, value, key))
        return true;
    return key->failed ? fail_memory(error)
                       : fail(error, 0, "%s is Undefined for this value", rule->name);
}

bool stored_key(const struct syntax *syntax, const struct rule *rule, struct span stored,
                struct buffer *key, struct error *error)
{
    struct buffer scratch;
    struct value value;
    buffer_init(&scratch);
    bool is_made = syntax_open(syntax, stored, &scratch, &value, error);
    if (is_made && !key_of_value(rule, &value, stored_has_normal_form(syntax, rule), key, error)) {
        /* An offset in the BER made from a text would point at nothing that the user wrote. */
        if (error && syntax->encoding != ENCODING_BER)
            error->position = 0;
        is_made = false;
    }
    key->failed |= scratch.failed;
    buffer_free(&scratch);
    return is_made;
}

bool stored_has_normal_form(const struct syntax *syntax, const struct rule *rule)
{
    if (syntax->encoding == ENCODING_LDAP)
        return rule->key == KEY_NAME;
    return rule->key == KEY_EXACT || rule->key == KEY_DIRECTORY;
}

bool stored_normal_form(const struct syntax *syntax, const struct rule *rule, struct span stored,
                        struct buffer *normal, struct error *error)
{
    if (syntax->encoding != ENCODING_BER)
        return stored_key(syntax, rule, stored, normal, error);
    struct buffer key;
    buffer_init(&key);
    bool is_made = stored_key(syntax, rule, stored, &key, error) &&
                   gser_read_normal(syntax->type, buffer_span(&key), normal, error);
    normal->failed |= key.failed;
    buffer_free(&key);
    return is_made;
}

static bool check_string(const struct syntax *syntax, struct span stored, struct buffer *scratch,
                         struct buffer *strict, struct error *error)
{
    struct value value;
    if (!syntax_open(syntax, stored, scratch, &value, error))
        return false;
    if (!asn1_is_name(syntax->type)) {
        if (strict)
            buffer_append(strict, stored);
        return true;
    }
    return !strict || syntax->encode(syntax, &value, strict) ||
           fail(error, 0, "this name is malformed");
}

bool stored_check(const struct syntax *syntax, struct span stored, struct buffer *strict,
                  struct error *error)
{
    struct buffer scratch;
    bool is_valid;
    size_t mark = shortage_mark();
    buffer_init(&scratch);
    if (syntax->encoding == ENCODING_GSER) {
        struct gser_options options = {.library = syntax->library, .mended = strict};
        is_valid = gser_read(syntax->type, stored, &options, &scratch, error);
    } else if (syntax->encoding == ENCODING_BER) {
        is_valid = ber_check(syntax->type, stored, error);
        if (strict)
            buffer_append(strict, stored);
    } else {
        is_valid = check_string(syntax, stored, &scratch, strict, error);
    }
    buffer_free(&scratch);
    return unless_shortage(is_valid, mark, strict, error);
}
