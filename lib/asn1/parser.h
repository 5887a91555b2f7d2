/* What the files of the notation parser share.
 *
 * ASN.1 cannot be read from left to right: what `{ a 1 }` means depends on a type or class that
 * may be defined later. So a first pass only finds where each assignment lies, and each is read
 * when something needs it. The insides of constructed types, constraints and values wait on work
 * lists, which is what lets types be recursive. */
#ifndef GSER_ASN1_PARSER_H
#define GSER_ASN1_PARSER_H

#include "asn1/lexer.h"
#include "asn1/library.h"
#include "base/buffer.h"

/* The component that a piece of text stands in, for @ references. */
struct enclosure {
    const struct asn1_body *body;
    size_t field;
    const struct enclosure *outer;
};

/* A place in the text, with all that gives names their meaning there. */
struct cursor {
    const struct token *at;
    const struct module *module;
    const struct definition *instance; /* whose parameters are in scope, or NULL */
    const struct enclosure *enclosure;
};

/* An assignment, an instance of a parameterized one, or an actual parameter. */
struct definition {
    struct span name;
    const struct token *formals; /* the { of a parameter list, or NULL */
    struct cursor governor;      /* the type or class before ::=; `at` is NULL without one */
    struct cursor body;
    struct definition *parameters; /* of an instance */
    size_t parameter_count;
    bool is_parameter;
    bool is_being_read;
    const struct asn1_type *type;
    const struct object_class *object_class;
    struct definition *next; /* among instances, or among the types that objects set */
};

struct import {
    struct span symbol, module;
};

enum tagging {
    TAGGING_EXPLICIT,
    TAGGING_IMPLICIT,
    TAGGING_AUTOMATIC
};

struct module {
    struct span name; /* empty for bare assignments */
    const struct asn1_library *library;
    enum tagging tagging;
    bool implies_extensibility;
    bool has_instructions;          /* its header names encoding rules that prefixes belong to */
    struct definition *definitions; /* in the order written */
    struct definition **by_name;
    size_t definition_count;
    struct import *imports;
    size_t import_count;
    struct module *next;
};

struct class_field {
    struct span name;
    struct cursor governor; /* `at` is NULL for a type field */
    struct cursor fallback; /* its DEFAULT; `at` is NULL without one */
    bool is_optional;
};

struct object_class {
    struct class_field *fields;
    size_t field_count;
    const struct token *syntax; /* the { of WITH SYNTAX, or NULL */
};

struct object {
    const struct object_class *object_class;
    struct cursor *settings; /* one a field; `at` is NULL where it is left out */
    struct cursor place;     /* where it is written, which tells it from other objects */
};

struct object_set {
    struct object *objects;
    size_t count;
    bool is_extensible;
    bool holds_attributes; /* it includes a set named SupportedAttributes */
};

enum body_state {
    BODY_UNREAD,
    BODY_BEING_READ,
    BODY_READ,
    BODY_BEING_TAGGED,
    BODY_TAGGED
};

struct pending_body {
    struct asn1_body *body;
    struct cursor cursor;
    enum body_state state;
    const struct token *instruction; /* the word CHOICE-OF-STRINGS, or NULL */
    struct pending_body *next;
};

struct parser;

/* Work that needs the insides of types. */
struct task {
    bool (*run)(struct parser *parser, struct task *task);
    struct cursor cursor;
    const struct asn1_type *type;
    void *result;
    struct task *next;
};

struct parser {
    struct asn1_library *library;
    struct span text;
    struct error *error;
    const struct token *last_own_token; /* where to report a fault met in built-in text */
    size_t depth, work, instance_count, set_type_count;
    struct definition *instances, *set_types;
    struct pending_body *bodies, **bodies_end;
    struct task *tasks, **tasks_end;
};

/* parser.c: errors, memory and tokens */
__attribute__((format(printf, 3, 4))) void
parser_error(struct parser *parser, const struct token *token, const char *format, ...);
#define refuse(...) (parser_error(__VA_ARGS__), false)
size_t parser_position(const struct parser *parser, const struct token *token);
void *parser_allocate(struct parser *parser, size_t size);
void *parser_grow(struct parser *parser, void *items, size_t count, size_t item_size);
const char *parser_copy(struct parser *parser, struct span text);
/* Counts a level of recursion and a step of work. Pair with parser_leave if it succeeds. */
bool parser_enter(struct parser *parser, const struct token *token);
void parser_leave(struct parser *parser);
/* Counts a search through a list or a pass over text, which references can repeat at will. */
bool parser_spend(struct parser *parser, const struct token *token, size_t comparisons);
bool parser_defer(struct parser *parser, struct task task);
bool expect(struct parser *parser, struct cursor *cursor, const char *text);
void report_expected(struct parser *parser, const struct cursor *cursor, const char *what);
#define expected(...) (report_expected(__VA_ARGS__), false)

static inline bool token_is(const struct token *token, const char *text)
{
    return span_is(token->text, text);
}

static inline bool take(struct cursor *cursor, const char *text)
{
    bool is_there = token_is(cursor->at, text);
    cursor->at += is_there;
    return is_there;
}

/* Moves past a bracket and all it holds, if the cursor is at one. */
static inline bool take_group(struct cursor *cursor, const char *opener)
{
    bool is_there = token_is(cursor->at, opener);
    cursor->at += is_there ? cursor->at->to_close + 1 : 0;
    return is_there;
}

/* skip.c: finding the end of a type or value without knowing what it means */
bool skip_type(struct parser *parser, struct cursor *cursor);
bool skip_value(struct parser *parser, struct cursor *cursor);
void skip_exception(struct cursor *cursor);

/* module.c */
bool read_modules(struct parser *parser, const struct token *tokens);
struct definition *module_find(const struct module *module, struct span name);
const struct import *module_find_import(const struct module *module, struct span name);

/* reference.c */
struct definition *find_in_library(const struct asn1_library *library, struct span name);
const struct module *find_module(const struct asn1_library *library, struct span name);
/* What the name at the cursor refers to, or NULL. It reports nothing and does not move. */
struct definition *peek_reference(const struct cursor *cursor);
/* Reads `[Module.]name [{ parameters }]`. */
struct definition *read_reference(struct parser *parser, struct cursor *cursor);
/* One of the types that the notation itself needs, with `count` actual parameters. */
struct definition *prelude_definition(struct parser *parser, const char *name,
                                      const struct cursor *actuals, size_t count);

/* type_notation.c */
bool read_type(struct parser *parser, struct cursor *cursor, struct asn1_type **type);
bool type_of_definition(struct parser *parser, struct definition *definition,
                        const struct asn1_type **type);
/* Does this [ begin a tag, and not an encoding instruction? */
bool is_tag_prefix(const struct token *open);
struct asn1_type *copy_type(struct parser *parser, const struct asn1_type *type);

/* named_numbers.c */
bool read_named_numbers(struct parser *parser, struct cursor *cursor, struct asn1_type *type);

/* body_notation.c */
struct asn1_body *defer_body(struct parser *parser, const struct cursor *cursor,
                             enum asn1_kind kind);
bool complete_body(struct parser *parser, const struct asn1_body *body);
/* Reads a component's name and finds it in `type`. */
bool read_field_name(struct parser *parser, struct cursor *cursor, const struct asn1_type *type,
                     size_t *index);

/* tagging.c */
bool apply_tag(struct parser *parser, struct asn1_type *type, uint32_t tag, bool is_implicit);
bool takes_implicit_tag(const struct asn1_type *type);
bool settle_tags(struct parser *parser, struct asn1_body *body);

/* variant.c */
bool settle_variant(struct parser *parser, struct asn1_body *body);

/* value_notation.c */
bool read_small_integer(struct parser *parser, struct cursor *cursor, int64_t *number);
bool translate_value(struct parser *parser, struct cursor *cursor, const struct asn1_type *type,
                     struct buffer *gser);
/* Moves past a value, which is translated later. */
struct asn1_constant *defer_constant(struct parser *parser, struct cursor *cursor,
                                     const struct asn1_type *type);
/* If the cursor is at a reference to a value, reads it and gives the value's text and type. */
bool at_value_reference(const struct cursor *cursor);
bool read_value_reference(struct parser *parser, struct cursor *cursor, struct cursor *value,
                          struct asn1_type **type);

/* simple_value.c: values of the types that have no components */
bool translate_simple_value(struct parser *parser, struct cursor *cursor,
                            const struct asn1_type *type, struct buffer *gser);

/* constraint_notation.c */
/* Reads `( ... )`, `{ ... }` or `SIZE ( ... )` and adds it to the type. */
bool read_constraint(struct parser *parser, struct cursor *cursor, struct asn1_type *type);
/* Adds a constraint that `read` fills in later, as the task's `struct asn1_constraints`. */
bool defer_constraint(struct parser *parser, struct cursor *cursor, struct asn1_type *type,
                      bool (*read)(struct parser *, struct task *));

/* object_notation.c */
bool is_class_reference(const struct cursor *cursor);
bool read_class(struct parser *parser, struct cursor *cursor, const struct object_class **result);
bool class_of_definition(struct parser *parser, struct definition *definition,
                         const struct object_class **result);
bool find_class_field(struct parser *parser, const struct object_class *object_class,
                      const struct token *name, size_t *index);
/* Reads an object, or with `is_set` a set in braces, and adds what it denotes. */
bool read_objects(struct parser *parser, struct cursor *cursor,
                  const struct object_class *object_class, bool is_set, struct object_set *set);
/* Reads `.&a.&b` after the name of an object, and gives that setting and its field. */
bool read_object_field(struct parser *parser, struct cursor *cursor, struct definition *object,
                       struct cursor *setting, const struct class_field **field);

/* table_notation.c */
bool read_table_constraint(struct parser *parser, struct cursor *cursor, struct asn1_type *type);
/* Notes a type that a constraint names for an open type, unless a component decides that. */
bool list_open_type(struct parser *parser, const struct asn1_type *open,
                    const struct asn1_type *type);
bool read_defined_by(struct parser *parser, struct cursor *cursor, struct asn1_type *type);

#endif
