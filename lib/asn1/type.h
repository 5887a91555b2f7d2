/* The type graph. It is immutable once loaded, so threads share it without locks. */
#ifndef GSER_ASN1_TYPE_H
#define GSER_ASN1_TYPE_H

#include "base/bounds.h"
#include "base/span.h"

/* A tag is its class in the top two bits and its number below. */
#define TAG_APPLICATION(number) (0x40000000U | (uint32_t)(number))
#define TAG_CONTEXT(number) (0x80000000U | (uint32_t)(number))
#define TAG_PRIVATE(number) (0xC0000000U | (uint32_t)(number))
#define TAG_LARGEST_NUMBER 0x0FFFFFFFU
#define TAG_NONE 0U

/* A tag as one identifier octet of primitive form; 0 if it needs more. */
static inline uint8_t tag_as_octet(uint32_t tag)
{
    return (tag & TAG_LARGEST_NUMBER) < 0x1F ? (uint8_t)(tag >> 24 | tag) : 0;
}

/* Kinds below 32 are numbered by their universal tags. */
enum asn1_kind {
    ASN1_BOOLEAN = 1,
    ASN1_INTEGER = 2,
    ASN1_BIT_STRING = 3,
    ASN1_OCTET_STRING = 4,
    ASN1_NULL = 5,
    ASN1_OID = 6,
    ASN1_OBJECT_DESCRIPTOR = 7,
    ASN1_REAL = 9,
    ASN1_ENUMERATED = 10,
    ASN1_UTF8_STRING = 12,
    ASN1_RELATIVE_OID = 13,
    ASN1_SEQUENCE = 16,
    ASN1_SET = 17,
    ASN1_NUMERIC_STRING = 18,
    ASN1_PRINTABLE_STRING = 19,
    ASN1_TELETEX_STRING = 20,
    ASN1_VIDEOTEX_STRING = 21,
    ASN1_IA5_STRING = 22,
    ASN1_UTC_TIME = 23,
    ASN1_GENERALIZED_TIME = 24,
    ASN1_GRAPHIC_STRING = 25,
    ASN1_VISIBLE_STRING = 26,
    ASN1_GENERAL_STRING = 27,
    ASN1_UNIVERSAL_STRING = 28,
    ASN1_BMP_STRING = 30,
    ASN1_SEQUENCE_OF = 32,
    ASN1_SET_OF,
    ASN1_CHOICE,
    ASN1_OPEN,
};

/* Types with a GSER encoding of their own (RFC 3641, 3.3 and 3.20), or with special contents. */
enum asn1_variant {
    VARIANT_NONE,
    VARIANT_CHOICE_OF_STRINGS,
    VARIANT_RDN_SEQUENCE,
    VARIANT_RDN,
    VARIANT_OR_ADDRESS,
    VARIANT_SCT_LIST,     /* a string whose contents are in the encoding of TLS */
    VARIANT_BINARY_VALUE, /* a string whose contents may have bytes after their end */
};

/* The forms a value is compared in. */
enum asn1_form {
    FORM_EXACT,     /* normal form for allComponentsMatch */
    FORM_DIRECTORY, /* normal form for directoryComponentsMatch */
    FORM_DER,
    FORM_COUNT,
};

/* A value written in ASN.1 text. The parser gives its GSER; gser/load.c adds the encodings. */
struct asn1_constant {
    const struct asn1_type *type;
    struct span gser;
    struct span ber;
    struct span contents;          /* of `ber`, inside its tags */
    struct span forms[FORM_COUNT]; /* for DEFAULT values only */
    bool is_default;
    size_t position;
    struct asn1_constant *next;
};

struct asn1_field {
    const char *name;
    size_t name_length;
    const struct asn1_type *type;
    const struct asn1_constant *default_value;
    bool is_optional;  /* OPTIONAL or DEFAULT */
    unsigned addition; /* 0 in the root, else the number of its extension addition or group */
    /* The tags an encoding can begin with. */
    const uint32_t *tags;
    size_t tag_count;
    bool takes_any_tag;
    uint8_t tag_octet; /* its only tag as one identifier octet of primitive form; else 0 */
    /* Where COMPONENTS OF took it from, or its own place. */
    const struct asn1_body *origin;
    size_t origin_index;
};

/* What all uses of one constructed type share, whatever their tags and constraints. */
struct asn1_body {
    enum asn1_kind kind;
    const char *name;               /* NULL unless assigned to one */
    const struct asn1_type *member; /* of SEQUENCE OF and SET OF; what a string contains */
    struct asn1_field *fields;
    size_t field_count;
    bool is_extensible;
    size_t insertion_point; /* the field that additions we do not know come before */
    bool has_additions;
    bool is_builtin;
    enum asn1_variant variant;
    size_t *precedence;           /* of a ChoiceOfStrings: its alternatives in the order to try */
    struct pending_body *pending; /* the parser's; NULL once loaded */
};

struct asn1_named_number {
    const char *name;
    int64_t number;
};

enum {
    ASN1_MOST_SELECTORS = LIMIT_ASN1_SELECTORS
};

/* A component whose value decides an open type: a path from an enclosing value. */
struct asn1_selector {
    const struct asn1_body *owner;
    const size_t *path;
    size_t path_length;
    const struct asn1_type *type;
};

struct asn1_row {
    const struct asn1_constant *keys[ASN1_MOST_SELECTORS];
    const struct asn1_type *type;
};

struct asn1_table {
    struct asn1_selector selectors[ASN1_MOST_SELECTORS];
    size_t selector_count;
    struct asn1_row *rows;
    size_t row_count;
    bool holds_attributes; /* the selector is an attribute type, which the schema may know */
};

enum constraint_kind {
    CONSTRAINT_NONE, /* holds for every value */
    CONSTRAINT_UNION,
    CONSTRAINT_INTERSECTION,
    CONSTRAINT_NOT,
    CONSTRAINT_VALUE,
    CONSTRAINT_RANGE,
    CONSTRAINT_SIZE,
    CONSTRAINT_ALPHABET,
    CONSTRAINT_TYPE,
    CONSTRAINT_MEMBERS,
    CONSTRAINT_FIELD,
};

enum presence {
    PRESENCE_ANY,
    PRESENCE_REQUIRED,
    PRESENCE_FORBIDDEN
};

struct asn1_constraint {
    enum constraint_kind kind;
    struct asn1_constraint *operands; /* a list through `next` */
    struct asn1_constraint *next;
    const struct asn1_constant *low, *high; /* NULL for MIN and MAX; a single value is `low` */
    bool excludes_low, excludes_high;
    const struct asn1_type *type;
    size_t field;
    enum presence presence;
};

struct asn1_constraints {
    const struct asn1_constraint *constraint;
    struct span text; /* as written, for messages */
    const struct asn1_constraints *next;
};

struct asn1_wrapper {
    uint32_t tag;
    const struct asn1_wrapper *next;
};

struct asn1_type {
    enum asn1_kind kind;
    uint32_t tag;                        /* TAG_NONE for CHOICE and open types */
    const struct asn1_wrapper *wrappers; /* explicit tags, outermost first */
    const char *name;                    /* NULL unless it is, or refers to, a named type */
    const struct asn1_body *body;        /* of constructed types, and of strings with CONTAINING */
    const struct asn1_table *table;      /* of an open type; NULL if nothing decides it */
    const struct asn1_named_number *numbers;
    size_t number_count;
    const struct asn1_constraints *constraints;
    bool is_telephone_number;
    /* The parser's own. */
    bool is_parameter;
    const struct object_class *object_class;
    size_t class_field;
};

/* The plain type with this universal tag; NULL if the tag alone does not make one. */
const struct asn1_type *asn1_universal_type(uint32_t tag);
/* The same by its name in the notation, for types named by one word. */
const struct asn1_type *asn1_universal_type_named(struct span name);
const char *asn1_kind_name(enum asn1_kind kind);
/* The type's own name, or else its kind's. */
const char *asn1_type_name(const struct asn1_type *type);

/* Finds a component by its name or, in a built-in type, by a synonym. */
bool asn1_find_field(const struct asn1_body *body, struct span name, size_t *index);
const struct asn1_named_number *asn1_number_named(const struct asn1_type *type, struct span name);
const char *asn1_name_of_number(const struct asn1_type *type, int64_t number);

struct name_list {
    char text[256];
};

/* The type's component or value names, for a message. */
struct name_list asn1_list_names(const struct asn1_type *type);

/* Is this the tag, or kind, of a restricted character string type? */
static inline bool asn1_is_string_kind(uint32_t kind)
{
    return kind == ASN1_UTF8_STRING || kind == ASN1_BMP_STRING ||
           (kind >= ASN1_NUMERIC_STRING && kind <= ASN1_IA5_STRING) ||
           (kind >= ASN1_GRAPHIC_STRING && kind <= ASN1_UNIVERSAL_STRING);
}

static inline bool asn1_is_time_kind(uint32_t kind)
{
    return kind == ASN1_UTC_TIME || kind == ASN1_GENERALIZED_TIME;
}

/* Is a value of this kind written between double quotes? */
static inline bool asn1_is_text_kind(uint32_t kind)
{
    return asn1_is_string_kind(kind) || asn1_is_time_kind(kind) || kind == ASN1_OBJECT_DESCRIPTOR;
}

static inline bool asn1_is_list(const struct asn1_type *type)
{
    return type->kind == ASN1_SEQUENCE_OF || type->kind == ASN1_SET_OF;
}

static inline bool asn1_is_record(const struct asn1_type *type)
{
    return type->kind == ASN1_SEQUENCE || type->kind == ASN1_SET;
}

static inline enum asn1_variant asn1_variant(const struct asn1_type *type)
{
    return type->body ? type->body->variant : VARIANT_NONE;
}

/* A restricted character string type or a ChoiceOfStrings. */
static inline bool asn1_is_string(const struct asn1_type *type)
{
    return asn1_is_string_kind(type->kind) || asn1_variant(type) == VARIANT_CHOICE_OF_STRINGS;
}

/* Is this a constructed type that was assigned to `name`, under whatever other names? */
static inline bool asn1_is_named(const struct asn1_type *type, const char *name)
{
    return type->body && type->body->name && strcmp(type->body->name, name) == 0;
}

/* Is this an open type such as `CLASS.&Type (A | B)`? Its table has rows and no selector. */
static inline bool asn1_lists_types(const struct asn1_type *type)
{
    return type->table && type->table->selector_count == 0 && type->table->row_count;
}

/* A time type, or a CHOICE of them such as Time. */
bool asn1_is_time(const struct asn1_type *type);
/* RDNSequence, or a CHOICE of it alone such as Name. */
bool asn1_is_name(const struct asn1_type *type);

static inline bool asn1_field_takes(const struct asn1_field *field, uint32_t tag)
{
    if (field->tag_count == 1 && field->tags[0] == tag)
        return true;
    for (size_t i = 0; field->tag_count > 1 && i < field->tag_count; i++)
        if (field->tags[i] == tag)
            return true;
    return field->takes_any_tag;
}

/* An extension addition may be missing from a value written for an earlier definition. */
static inline bool asn1_field_may_be_absent(const struct asn1_field *field)
{
    return field->is_optional || field->addition;
}

#endif
