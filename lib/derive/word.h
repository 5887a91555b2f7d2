/* Words derive values from a component: a digest, its hex, a key's size, the names of its bits.
 *
 * Stored index keys depend on what a word gives. */
#ifndef GSER_DERIVE_WORD_H
#define GSER_DERIVE_WORD_H

#include "base/error.h"
#include "ber/value.h"

struct word {
    const char *name;
    const char *takes; /* for messages */
    bool (*applies)(const struct asn1_type *type);
    enum asn1_kind gives;
    /* Appends an element of kind `gives` for each value; none if the component is malformed. */
    void (*derive)(const struct value *component, struct buffer *elements);
};

/* By name in any letter case; NULL if there is none. */
const struct word *word_find(struct span name);
/* Number `index` of all words; NULL past the last. */
const struct word *word_at(size_t index);
/* The names of the words that apply to a type, or of all if it is NULL, for a message. */
struct name_list word_list_for(const struct asn1_type *type);

enum {
    MOST_WORDS = 4
};

/* Each word works on the values of the one before. Without any, a component stays as it is. */
struct derivation {
    const struct word *words[MOST_WORDS];
    size_t count;
};

/* The type of the values derived from a component of `type`; NULL if a word does not apply. */
const struct asn1_type *derivation_type(const struct derivation *derivation,
                                        const struct asn1_type *type, struct error *error);

/* Calls `visit` with each derived value, which lasts for that call. False if memory ran out. */
bool derivation_visit(const struct derivation *derivation, const struct value *component,
                      void (*visit)(const struct value *derived, void *context), void *context);

#endif
