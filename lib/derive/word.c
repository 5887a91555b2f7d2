#include "derive/word.h"

#include <stdio.h>

#include "base/shortage.h"
#include "derive/words.h"

static const struct word *const words[] = {
    &word_hex,       &word_fingerprint, &word_sha1,       &word_sha256,
    &word_sha384,    &word_sha512,      &word_key_size,   &word_bit_names,
    &word_principal, &word_sid,         &word_ip_address, &word_revoked,
};

const struct word *word_at(size_t index)
{
    return index < COUNT_OF(words) ? words[index] : NULL;
}

const struct word *word_find(struct span name)
{
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (span_is_ignoring_case(name, words[i]->name))
            return words[i];
    return NULL;
}

struct name_list word_list_for(const struct asn1_type *type)
{
    struct name_list list = {""};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        size_t length = strlen(list.text);
        if (!type || words[i]->applies(type))
            (void)snprintf(list.text + length, sizeof list.text - length, "%s%s",
                           length ? ", " : "", words[i]->name);
    }
    return list;
}

const struct asn1_type *derivation_type(const struct derivation *derivation,
                                        const struct asn1_type *type, struct error *error)
{
    for (size_t i = 0; i < derivation->count; i++) {
        const struct word *word = derivation->words[i];
        if (!word->applies(type)) {
            error_set(error, 0, "%s needs %s, not %s; the words for that are %s", word->name,
                      word->takes, asn1_type_name(type), word_list_for(type).text);
            return NULL;
        }
        type = asn1_universal_type(word->gives);
    }
    return type;
}

struct visitor {
    const struct derivation *derivation;
    void (*visit)(const struct value *derived, void *context);
    void *context;
};

static bool visit_from(const struct visitor *visitor, size_t place, const struct value *value)
{
    if (place == visitor->derivation->count) {
        visitor->visit(value, visitor->context);
        return true;
    }
    const struct word *word = visitor->derivation->words[place];
    if (!word->applies(value->type))
        return true;
    struct value derived = {.type = asn1_universal_type(word->gives)};
    struct buffer elements;
    size_t mark = shortage_mark();
    buffer_init(&elements);
    word->derive(value, &elements);
    bool is_done = !elements.failed && !shortage_since(mark);
    for (struct span rest = buffer_span(&elements); is_done && tlv_read(&rest, &derived.tlv);)
        is_done = visit_from(visitor, place + 1, &derived);
    buffer_free(&elements);
    return is_done;
}

bool derivation_visit(const struct derivation *derivation, const struct value *component,
                      void (*visit)(const struct value *derived, void *context), void *context)
{
    return visit_from(&(struct visitor){derivation, visit, context}, 0, component);
}
