/* A cursor on a BER value of a known type. It reads only what is asked for and builds no tree. */
#ifndef GSER_BER_VALUE_H
#define GSER_BER_VALUE_H

#include "ber/tlv.h"

/* Holds the GSER of a value whose type nothing decides. No ASN.1 text can use this tag. */
#define TAG_UNTYPED_GSER TAG_PRIVATE(TAG_LARGEST_NUMBER)

struct value {
    const struct asn1_type *type;
    /* Inside the type's explicit tags. For a CHOICE or open type, the element that it holds. */
    struct tlv tlv;
    const struct value *parent; /* open types look here for the component that decides them */
};

enum found {
    ABSENT,
    FOUND,
    MALFORMED
};

/* Views an element as a value of `type`; false if its tags or form are another type's. */
static ALWAYS_INLINE bool value_from_tlv(const struct asn1_type *type, const struct tlv *tlv,
                                         const struct value *parent, struct value *value)
{
    value->type = type;
    value->parent = parent;
    value->tlv = *tlv;
    for (const struct asn1_wrapper *wrapper = type->wrappers; wrapper; wrapper = wrapper->next)
        if (value->tlv.tag != wrapper->tag || !value->tlv.is_constructed ||
            !tlv_read_only(value->tlv.contents, &value->tlv))
            return false;
    if (type->tag == TAG_NONE)
        return true;
    const uint64_t primitive = 1U << ASN1_BOOLEAN | 1U << ASN1_INTEGER | 1U << ASN1_NULL |
                               1U << ASN1_OID | 1U << ASN1_REAL | 1U << ASN1_ENUMERATED |
                               1U << ASN1_RELATIVE_OID;
    const uint64_t constructed =
        1U << ASN1_SEQUENCE | 1U << ASN1_SET | 1ULL << ASN1_SEQUENCE_OF | 1ULL << ASN1_SET_OF;
    return value->tlv.tag == type->tag &&
           !((value->tlv.is_constructed ? primitive : constructed) >> type->kind & 1);
}

/* The same for bytes that must be exactly one element. */
static inline bool value_open(const struct asn1_type *type, struct span ber,
                              const struct value *parent, struct value *value)
{
    struct tlv tlv;
    return tlv_read_only(ber, &tlv) && value_from_tlv(type, &tlv, parent, value);
}

/* Takes the next member of a SEQUENCE OF or SET OF off `rest`, which starts as its contents. */
static inline bool value_next_member(const struct value *list, struct span *rest,
                                     struct value *member)
{
    struct tlv tlv;
    return tlv_read(rest, &tlv) && value_from_tlv(list->type->body->member, &tlv, list, member);
}

/* A component of a SEQUENCE, SET or CHOICE, as encoded: a DEFAULT is not filled in. */
enum found value_field(const struct value *parent, size_t index, struct value *field);
enum found value_field_or_default(const struct value *parent, size_t index, struct value *field);
/* By name, with defaults; ABSENT if the type has no such component. */
enum found value_field_named(const struct value *parent, const char *name, struct value *field);

/* Goes through the components of a SEQUENCE or SET in the order of their definition. */
struct field_walk {
    const struct value *record;
    struct span rest;
    size_t index; /* of the component that comes next */
};

static inline struct field_walk value_walk_fields(const struct value *record)
{
    return (struct field_walk){record, record->tlv.contents, 0};
}

enum found field_walk_next(struct field_walk *walk, struct value *field);
/* After the last component: was every element one of them, or a permitted extension? */
bool field_walk_is_complete(const struct field_walk *walk);

/* The chosen alternative; ABSENT if it is an extension that the type does not know. */
enum found value_alternative(const struct value *choice, size_t *index, struct value *alternative);

/* The alternative of a CHOICE such as Name or Time; any other value as it is. */
struct value value_unwrap_choice(const struct value *value);

/* Stands between a list and its members, and remembers the selectors that lie outside the list.
 * Finding one can mean reading the whole list, which must not happen for every member. */
struct selector_memo {
    struct value link;
    size_t count;
    struct remembered_selector {
        const struct asn1_selector *selector;
        enum found found;
        struct value value;
    } entries[ASN1_MOST_SELECTORS];
};

extern const struct asn1_type selector_memo_type;

/* Gives the parent for the list's members. The list's bytes must not move while it is in use. */
static inline const struct value *selector_memo_begin(struct selector_memo *memo,
                                                      const struct value *list)
{
    memo->link.type = &selector_memo_type;
    memo->link.parent = list;
    memo->count = 0;
    return &memo->link;
}

/* As value_next_member, for the memo's list. */
static inline bool selector_memo_next(const struct selector_memo *memo, struct span *rest,
                                      struct value *member)
{
    bool is_read = value_next_member(memo->link.parent, rest, member);
    member->parent = &memo->link;
    return is_read;
}

/* The value of a component that decides an open type. */
enum found value_selector(const struct value *open, const struct asn1_selector *selector,
                          struct value *result);
bool value_is_constant(const struct value *value, const struct asn1_constant *constant);
/* The type that these selector values stand for, or NULL. */
const struct asn1_type *table_find_type(const struct asn1_table *table,
                                        const struct value *selectors);
/* Could an open type's value be one of `type`, by its tags and those of its components? */
bool value_has_shape_of(const struct value *open, const struct asn1_type *type);
/* The type of an open type's value, by its selectors or else among its listed types; or NULL. */
const struct asn1_type *value_decided_type(const struct value *open);
/* Views an open type's value as one of `type`. */
bool value_inside_open(const struct value *open, const struct asn1_type *type, struct value *inner);

/* The value that an OCTET STRING or BIT STRING with CONTAINING holds. */
bool value_contained(const struct value *string, struct buffer *scratch, struct value *contained);

/* How a string is encoded: a universal tag says so itself, whatever the type prescribes. */
static inline enum asn1_kind value_string_kind(const struct value *value)
{
    return asn1_is_string_kind(value->tlv.tag) ? (enum asn1_kind)value->tlv.tag : value->type->kind;
}

/* The UTF-8 of a string, time or ChoiceOfStrings: in place, or else in the empty `scratch`. */
bool value_text(const struct value *value, struct buffer *scratch, struct span *utf8);

/* Appends a time as instant_read does; false if it is malformed or has no zone. */
bool value_instant(const struct value *time, struct buffer *key);

#endif
