#include "tools/output/component.h"

#include "asn1/schema.h"
#include "catalog/catalog.h"
#include "catalog/descriptors.h"
#include "gser/writer.h"

/* How a string is prepared when nobody says: as directoryComponentsMatch does. */
static enum preparation usual_preparation(const struct asn1_type *type)
{
    if (type->is_telephone_number)
        return PREPARE_TELEPHONE;
    return type->kind == ASN1_NUMERIC_STRING ? PREPARE_NUMERIC : PREPARE_CASE_IGNORE;
}

const struct rule *usual_rule(const struct asn1_type *type, enum rule_test test)
{
    bool has_parts = asn1_is_record(type) || asn1_is_list(type) || type->kind == ASN1_CHOICE;
    const struct rule *rule;
    for (size_t i = 0; (rule = rule_at(i)); i++)
        if (rule->test == test && rule->applies(type) &&
            (rule->key != KEY_TEXT || rule->preparation == usual_preparation(type)) &&
            !(rule->key == KEY_EXACT && has_parts))
            break;
    return rule;
}

bool write_assertion(const struct value *value, struct buffer *text, struct error *error)
{
    size_t start = text->length;
    if (asn1_is_time(value->type)) {
        buffer_byte(text, '"');
        if (value_instant(value, text)) {
            buffer_text(text, "Z\"");
            return true;
        }
        text->length = start;
    }
    if (value->type->kind == ASN1_OID) {
        write_selector(value, text);
        if (text->length > start)
            return true;
    }
    struct value shown = asn1_is_name(value->type) ? value_unwrap_choice(value) : *value;
    return gser_write(&shown, asn1_is_string(shown.type) ? GSER_EXACT : GSER_ONE_LINE, text, error);
}

void write_selector(const struct value *selector, struct buffer *text)
{
    const char *name = NULL;
    if (selector->type->kind == ASN1_OID) {
        name = current_schema->name_of_attribute(selector->tlv.contents);
        if (!name)
            name = descriptor_of_oid(catalog_library(), selector->tlv.contents);
    }
    if (name)
        buffer_text(text, name);
    else
        gser_write(selector, GSER_ONE_LINE, text, NULL);
}
