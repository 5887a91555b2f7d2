#include "tools/condition/named_bits.h"

#include "derive/words.h"
#include "gser/writer.h"
#include "tools/input/file.h"
#include "tools/output/output.h"

/* Takes a name off the list, and gives it as the type spells it; NULL if it names no bit. */
static const char *take_bit(const struct asn1_type *type, struct span *names, struct error *error)
{
    const uint8_t *comma = memchr(names->data, ',', names->length);
    size_t length = comma ? (size_t)(comma - names->data) : names->length;
    struct span name = trimmed(span_slice(*names, 0, length));
    const struct asn1_named_number *bit = asn1_number_named(type, name);
    *names = span_from(*names, length + (comma != NULL));
    for (size_t i = 0; !bit && i < type->number_count; i++)
        if (span_is_ignoring_case(name, type->numbers[i].name))
            bit = &type->numbers[i];
    if (!bit)
        error_set(error, 0, "there is no bit %s; there are %s", quote(name).text,
                  asn1_list_names(type).text);
    return bit ? bit->name : NULL;
}

static bool is_key_usage(const struct scope *scope, const struct path *path)
{
    static const char reference[] = "tbsCertificate.extensions.*.extnValue.content.(keyUsage)";
    struct buffer text;
    buffer_init(&text);
    path_write(path, 0, path->count, &text);
    bool is_same = span_is(contents_of(&text), reference);
    buffer_free(&text);
    return is_same && is_builtin_type(scope->type, "Certificate");
}

/* certificateMatch lets a certificate without the extension pass, so that has to be there too. */
static bool ask_key_usage(const struct scope *scope, const struct path *path, struct span names,
                          struct condition *condition, struct error *error)
{
    struct clause clause = {.path.type = scope->type,
                            .rule = rule_find(span_of("certificateMatch"))};
    struct buffer value;
    const char *bit = "";
    buffer_init(&value);
    for (const char *before = "{ keyUsage { "; bit && names.length; before = ", ") {
        bit = take_bit(path->type, &names, error);
        buffer_text(&value, before);
        buffer_text(&value, bit ? bit : "");
    }
    buffer_text(&value, " } }");
    clause.value = keep(scope->arena, &value);
    buffer_free(&value);
    clauses_add(scope, path, (struct question){.relation = RELATION_PRESENT}, &condition->clauses,
                NULL);
    clause_append(scope, &clause, &condition->clauses);
    condition->path = clause.path;
    return bit != NULL;
}

bool named_bits_ask(const struct scope *scope, const struct path *path, struct span names,
                    struct condition *condition, struct error *error)
{
    condition->needs_all = true;
    if (is_key_usage(scope, path))
        return ask_key_usage(scope, path, names, condition, error);
    condition->meaning.word = &word_bit_names;
    condition->meaning.paths[0] = *path;
    struct clause clause = {.path.type = asn1_universal_type(word_bit_names.gives),
                            .rule = rule_find(span_of("caseExactMatch"))};
    while (names.length) {
        const char *bit = take_bit(path->type, &names, error);
        if (!bit)
            return false;
        struct buffer value;
        buffer_init(&value);
        gser_write_string(span_of(bit), &value);
        clause.value = keep(scope->arena, &value);
        buffer_free(&value);
        clause_append(scope, &clause, &condition->clauses);
    }
    return true;
}
