#include "overlay/alias/same_value.h"

#include "overlay/alias/alias.h"
#include "overlay/source.h"
#include "syntaxes/binding.h"

bool same_value_read(const ConfigArgs *c, const struct database *database,
                     struct attribute_line *line, struct error *error)
{
    if (!source_read_attribute(c->argv[1], &line->attribute, error))
        return false;
    const char *name = line->attribute->ad_cname.bv_val;
    if (is_alias(database, line->attribute))
        return fail(error, 0, "%s is an alias; name its source instead", name);
    if (!binding_find(line->attribute->ad_type->sat_syntax))
        return fail(error, 0, "the syntax of %s has no ASN.1 type, so it can have no aliases",
                    name);
    for (const struct attribute_line *other = database->same_values; other; other = other->next)
        if (is_ad_subtype(line->attribute, other->attribute) ||
            is_ad_subtype(other->attribute, line->attribute))
            return fail(error, 0, "%s has values in common with %s, which is named already", name,
                        other->attribute->ad_cname.bv_val);
    return true;
}

const struct attribute_line *same_value_of(const struct database *database,
                                           AttributeDescription *source)
{
    const struct attribute_line *line = database->same_values;
    while (line && line->attribute != source && !is_ad_subtype(source, line->attribute))
        line = line->next;
    return line;
}

static bool has_plain_term(const struct database *database, const Filter *filter,
                           const struct attribute_line *line)
{
    if (filter->f_choice == LDAP_FILTER_NOT)
        return false;
    if (has_operands(filter)) {
        const Filter *operand = filter->f_list;
        while (operand && !has_plain_term(database, operand, line))
            operand = operand->f_next;
        return operand != NULL;
    }
    AttributeDescription *attribute = attribute_of_term(filter);
    const struct alias *alias = may_be_alias(attribute) ? database->aliases : NULL;
    while (alias && !(alias_is_under(alias, attribute) &&
                      is_ad_subtype(alias->source.attribute, line->attribute)))
        alias = alias->next;
    return alias != NULL;
}

bool same_value_binds(const struct database *database, const Filter *filter,
                      AttributeDescription *source)
{
    const struct attribute_line *line =
        filter_choice(filter) == LDAP_FILTER_AND ? same_value_of(database, source) : NULL;
    return line && has_plain_term(database, filter, line);
}
