/* Walks the text and the value side by side. The reader has bounded their depth. */
#include "tools/input/unknown_component.h"

#include "gser/scanner.h"

struct walk {
    struct scanner scanner;
    struct error *finding;
    bool has_found;
};

static bool walk_value(struct walk *walk, const struct value *value);

/* Walks a component or an alternative, from its name on. */
static bool walk_field(struct walk *walk, const struct value *parent)
{
    struct scanner *scanner = &walk->scanner;
    size_t start = scanner->at, index;
    struct value field;
    struct span name;
    if (!scan_identifier(scanner, &name))
        return false;
    if (!asn1_find_field(parent->type->body, name, &index)) {
        walk->has_found = true;
        return fail(walk->finding, start, "warning: %s is ignored; %s has only %s",
                    quote(name).text, asn1_type_name(parent->type),
                    asn1_list_names(parent->type).text);
    }
    return (parent->type->kind == ASN1_CHOICE ? scan_colon(scanner)
                                              : scan_space(scanner, SPACE_NEEDED)) &&
           value_field(parent, index, &field) == FOUND && walk_value(walk, &field);
}

/* Walks what stands between braces. */
static bool walk_items(struct walk *walk, const struct value *value)
{
    struct span rest = value->tlv.contents;
    struct value member;
    bool has_item = false, is_walked = scan_list_begin(&walk->scanner, &has_item);
    while (is_walked && has_item)
        is_walked = (asn1_is_list(value->type)
                         ? value_next_member(value, &rest, &member) && walk_value(walk, &member)
                         : walk_field(walk, value)) &&
                    scan_list_next(&walk->scanner, &has_item);
    return is_walked;
}

/* False ends the walk. */
static bool walk_value(struct walk *walk, const struct value *value)
{
    const struct asn1_type *type = value->type;
    const struct asn1_type *decided = type->kind == ASN1_OPEN ? value_decided_type(value) : NULL;
    int first = scan_peek(&walk->scanner);
    struct value inner;
    if (decided && value_inside_open(value, decided, &inner))
        return walk_value(walk, &inner);
    if (type->kind == ASN1_CHOICE && is_lower(first))
        return walk_field(walk, value);
    if ((asn1_is_record(type) || asn1_is_list(type)) && first == '{')
        return walk_items(walk, value);
    return scan_any_value(&walk->scanner, NULL);
}

bool find_unknown_component(struct span text, const struct value *value, struct error *finding)
{
    struct walk walk = {.scanner.text = text, .finding = finding};
    if (scan_space(&walk.scanner, SPACE_ALLOWED))
        walk_value(&walk, value);
    return walk.has_found;
}
