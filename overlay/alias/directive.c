#include "overlay/alias/directive.h"

#include "catalog/syntaxes.h"
#include "match/signature.h"
#include "overlay/source.h"
#include "syntaxes/binding.h"

static bool is_source(const struct database *database, AttributeDescription *attribute)
{
    for (const struct component_index *index = database->indexes; index; index = index->next)
        if (is_ad_subtype(attribute, index->source.attribute))
            return true;
    for (const struct alias *alias = database->aliases; alias; alias = alias->next)
        if (is_ad_subtype(attribute, alias->source.attribute))
            return true;
    return false;
}

bool alias_read(const ConfigArgs *c, const struct database *database, struct alias *alias,
                struct error *error)
{
    int next = 4;
    if (!source_read_attribute(c->argv[1], &alias->attribute, error) ||
        !source_read_words(c, &next, &alias->source, error))
        return false;
    if (next < c->argc)
        return fail(error, 0, "%s is not a word; the words are %s",
                    quote(span_of(c->argv[next])).text, word_list_for(NULL).text);
    const AttributeType *type = alias->attribute->ad_type;
    const struct syntax *syntax = binding_find(type->sat_syntax);
    const struct step *steps =
        source_read(c->argv[2], c->argv[3], &rule_for_any_value, &alias->source, error);
    if (!steps || !source_check_not_alias(database, &alias->source, error))
        return false;
    if (type->sat_flags & (SLAP_AT_HARDCODE | SLAP_AT_ORDERED))
        return fail(error, 0, "%s is slapd's own or ordered, and cannot be an alias",
                    type->sat_cname.bv_val);
    if (is_source(database, alias->attribute) ||
        is_ad_subtype(alias->attribute, alias->source.attribute))
        return fail(error, 0, "%s is a source, and cannot be an alias too", type->sat_cname.bv_val);
    const struct asn1_type *component = source_type(&alias->source, steps);
    bool has_one_type = alias->source.derivation.count ||
                        !signature_has_open_type(span_of(alias->source.signature));
    if (!syntax || (has_one_type && !syntax_can_hold(syntax, component)))
        return fail(error, 0, "the syntax of %s, %s, cannot hold a component of type %s",
                    type->sat_cname.bv_val,
                    type->sat_syntax->ssyn_desc ? type->sat_syntax->ssyn_desc
                                                : type->sat_syntax->ssyn_oid,
                    asn1_type_name(component));
    for (const struct alias *other = database->aliases; other; other = other->next)
        if (other->attribute == alias->attribute && source_is_same(&other->source, &alias->source))
            return fail(error, 0, "this is the same alias as %s", quote(span_of(other->text)).text);
    return true;
}
