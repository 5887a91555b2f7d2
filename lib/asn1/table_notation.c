/* Reads what decides an open type: table constraints (X.682, 10) and ANY DEFINED BY. */
#include "asn1/parser.h"
#include "base/bounds.h"

static const struct enclosure *outermost(const struct enclosure *enclosure)
{
    while (enclosure && enclosure->outer)
        enclosure = enclosure->outer;
    return enclosure;
}

/* The enclosure just inside `outer`, on the way to `innermost`; NULL if there is none. */
static const struct enclosure *inside(const struct enclosure *outer,
                                      const struct enclosure *innermost)
{
    while (innermost && innermost->outer != outer)
        innermost = innermost->outer;
    return innermost;
}

static bool read_path(struct parser *parser, struct cursor *cursor, const struct enclosure **owner,
                      struct asn1_selector *selector)
{
    struct asn1_type start = {.kind = (*owner)->body->kind, .body = (*owner)->body};
    const struct asn1_type *type = &start;
    size_t *path = NULL, index;
    do {
        if (!read_field_name(parser, cursor, type, &index))
            return false;
        type = type->body->fields[index].type;
        const struct enclosure *inner = inside(*owner, cursor->enclosure);
        /* A step towards the open type itself only moves the starting point. */
        if (!path && index == (*owner)->field && inner && inner->body == type->body) {
            *owner = inner;
            continue;
        }
        path = parser_grow(parser, path, selector->path_length, sizeof *path);
        if (!path)
            return false;
        path[selector->path_length++] = index;
    } while (take(cursor, "."));
    if (!path || path[0] == (*owner)->field || (*owner)->body->kind == ASN1_CHOICE)
        return refuse(parser, cursor->at - 1, "this component cannot decide the open type");
    *selector = (struct asn1_selector){(*owner)->body, path, selector->path_length, type};
    return true;
}

/* `@a.b` starts at the outermost type, `@.a` at the innermost, and each further dot goes out. */
static bool read_selector(struct parser *parser, struct cursor *cursor,
                          struct asn1_selector *selector)
{
    const struct token *start = cursor->at;
    size_t dots = 0;
    if (!expect(parser, cursor, "@"))
        return false;
    for (; cursor->at->kind == TOKEN_SYMBOL && cursor->at->text.data[0] == '.'; cursor->at++)
        dots += cursor->at->text.length;
    const struct enclosure *owner = dots ? cursor->enclosure : outermost(cursor->enclosure);
    for (; owner && dots > 1; dots--)
        owner = owner->outer;
    if (!owner)
        return refuse(parser, start, "this @ reference has no enclosing type to start from");
    if (!read_path(parser, cursor, &owner, selector))
        return false;
    if (selector->path[0] > owner->field)
        return refuse(parser, start, "an open type decided by a later component is not supported");
    return true;
}

/* Reads each setting once, or an object whose type uses its own set would never end. */
static bool type_of_setting(struct parser *parser, const struct cursor *setting,
                            const struct asn1_type **type)
{
    struct definition *known = parser->set_types;
    if (!parser_spend(parser, setting->at, parser->set_type_count / 4))
        return false;
    while (known && (known->body.at != setting->at || known->body.instance != setting->instance))
        known = known->next;
    if (!known) {
        if (++parser->set_type_count > LIMIT_ASN1_INSTANCES)
            return refuse(parser, setting->at, "object sets hold more than %d types",
                          LIMIT_ASN1_INSTANCES);
        known = parser_allocate(parser, sizeof *known);
        if (!known)
            return false;
        *known = (struct definition){.name = span_of("Setting"),
                                     .body = *setting,
                                     .is_parameter = true,
                                     .next = parser->set_types};
        parser->set_types = known;
    }
    return type_of_definition(parser, known, type);
}

/* The object's setting for the class field that `type` was taken from; `at` may be NULL. */
static bool setting_for(struct parser *parser, const struct object *object,
                        const struct asn1_type *type, struct cursor *setting)
{
    const struct class_field *field = &type->object_class->fields[type->class_field];
    struct token name = {.text = field->name};
    size_t index;
    if (field->governor.at && field->governor.at->kind == TOKEN_FIELD)
        name = *field->governor.at;
    /* A field reached through another object is not in this one's class. */
    bool is_own = object->object_class == type->object_class;
    if (!find_class_field(parser, object->object_class, &name, &index)) {
        *setting = (struct cursor){0};
        return !is_own && parser_spend(parser, NULL, 0);
    }
    *setting = object->settings[index];
    return true;
}

static bool add_row(struct parser *parser, const struct object *object,
                    const struct asn1_type *open, struct asn1_table *table)
{
    struct asn1_row row = {0};
    struct cursor setting;
    if (!setting_for(parser, object, open, &setting))
        return false;
    if (!setting.at)
        return true;
    if (!type_of_setting(parser, &setting, &row.type))
        return false;
    for (size_t i = 0; i < table->selector_count; i++) {
        const struct asn1_type *key = table->selectors[i].type;
        if (!key->object_class)
            return refuse(parser, NULL, "the component that @ names is not a field of the class");
        if (!setting_for(parser, object, key, &setting))
            return false;
        if (!setting.at)
            return true;
        row.keys[i] = defer_constant(parser, &setting, key);
        if (!row.keys[i])
            return false;
    }
    table->rows = parser_grow(parser, table->rows, table->row_count, sizeof row);
    if (table->rows)
        table->rows[table->row_count++] = row;
    return table->rows != NULL;
}

static bool read_table(struct parser *parser, struct task *task)
{
    struct asn1_table *table = task->result;
    struct cursor *cursor = &task->cursor;
    struct object_set set = {0};
    cursor->at++;
    if (!read_objects(parser, cursor, task->type->object_class, true, &set))
        return false;
    if (!take(cursor, "{"))
        return true;
    do {
        if (table->selector_count == ASN1_MOST_SELECTORS)
            return refuse(parser, cursor->at, "more than %d @ references are not supported",
                          ASN1_MOST_SELECTORS);
        if (!read_selector(parser, cursor, &table->selectors[table->selector_count++]))
            return false;
    } while (take(cursor, ","));
    table->holds_attributes = set.holds_attributes && table->selector_count == 1 &&
                              table->selectors[0].type->kind == ASN1_OID;
    for (size_t i = 0; i < set.count; i++)
        if (!add_row(parser, &set.objects[i], task->type, table))
            return false;
    return expect(parser, cursor, "}");
}

/* A value field takes only the values of a set that has no extension marker. */
static bool read_allowed_values(struct parser *parser, struct task *task)
{
    struct asn1_constraints *link = task->result;
    struct asn1_constraint *any = parser_allocate(parser, sizeof *any);
    struct object_set set = {0};
    task->cursor.at++;
    link->constraint = any;
    if (!any || !read_objects(parser, &task->cursor, task->type->object_class, true, &set))
        return false;
    if (set.is_extensible || set.holds_attributes ||
        is_upper(task->type->object_class->fields[task->type->class_field].name.data[1]))
        return true;
    any->kind = CONSTRAINT_UNION;
    for (size_t i = 0; i < set.count; i++) {
        struct cursor setting;
        if (!setting_for(parser, &set.objects[i], task->type, &setting))
            return false;
        if (!setting.at)
            continue;
        struct asn1_constraint *one = parser_allocate(parser, sizeof *one);
        if (!one)
            return false;
        *one = (struct asn1_constraint){.kind = CONSTRAINT_VALUE,
                                        .low = defer_constant(parser, &setting, task->type),
                                        .next = any->operands};
        if (!one->low)
            return false;
        any->operands = one;
    }
    return true;
}

static bool defer_table(struct parser *parser, const struct cursor *cursor, struct asn1_type *type,
                        bool (*read)(struct parser *, struct task *))
{
    struct asn1_table *table = parser_allocate(parser, sizeof *table);
    type->table = table;
    return table && parser_defer(parser, (struct task){read, *cursor, type, .result = table});
}

bool read_table_constraint(struct parser *parser, struct cursor *cursor, struct asn1_type *type)
{
    if (type->kind != ASN1_OPEN)
        return defer_constraint(parser, cursor, type, read_allowed_values);
    return defer_table(parser, cursor, type, read_table) && take_group(cursor, "(");
}

bool list_open_type(struct parser *parser, const struct asn1_type *open,
                    const struct asn1_type *type)
{
    struct asn1_table *table = (struct asn1_table *)open->table;
    if (!table || table->selector_count)
        return true;
    if (type->kind == ASN1_OPEN)
        return refuse(parser, NULL, "an open type cannot be constrained to another open type");
    table->rows = parser_grow(parser, table->rows, table->row_count, sizeof *table->rows);
    if (table->rows)
        table->rows[table->row_count++] = (struct asn1_row){.type = type};
    return table->rows != NULL;
}

static bool read_deciding_component(struct parser *parser, struct task *task)
{
    struct asn1_table *table = task->result;
    const struct enclosure *owner = task->cursor.enclosure;
    while (owner && owner->body->kind == ASN1_CHOICE)
        owner = owner->outer;
    if (!owner)
        return refuse(parser, task->cursor.at, "ANY DEFINED BY must stand in a SEQUENCE or SET");
    table->selector_count = 1;
    return read_path(parser, &task->cursor, &owner, &table->selectors[0]);
}

bool read_defined_by(struct parser *parser, struct cursor *cursor, struct asn1_type *type)
{
    if (!expect(parser, cursor, "BY"))
        return false;
    if (cursor->at->kind != TOKEN_LOWER)
        return expected(parser, cursor, "a component's name");
    bool is_deferred = defer_table(parser, cursor, type, read_deciding_component);
    cursor->at++;
    return is_deferred;
}
