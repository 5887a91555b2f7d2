#include "slapd/slapd.h"

#include "match/rule.h"
#include "slapd/berval.h"
#include "syntaxes/binding.h"
#include "syntaxes/byte_equality.h"
#include "syntaxes/server_schema.h"

static const char *oid_of_descriptor(struct span descriptor)
{
    struct berval name = berval_of_span(descriptor);
    const AttributeType *attribute = at_bvfind(&name);
    if (attribute)
        return attribute->sat_oid;
    const ObjectClass *object_class = oc_bvfind(&name);
    if (object_class)
        return object_class->soc_oid;
    const MatchingRule *rule = mr_bvfind(&name);
    return rule ? rule->smr_oid : NULL;
}

static enum preparation preparation_of(const MatchingRule *equality)
{
    if (!equality)
        return PREPARE_NOTHING;
    const struct rule *rule = rule_find(span_of(equality->smr_oid));
    if (rule && rule->key == KEY_EXACT)
        return PREPARE_NOTHING;
    return rule && rule->key == KEY_TEXT ? rule->preparation : PREPARE_CASE_IGNORE;
}

static const char *find_attribute(struct span name, struct attribute *attribute)
{
    struct berval wanted = berval_of_span(name);
    const AttributeType *type = at_bvfind(&wanted);
    if (type && attribute)
        *attribute = (struct attribute){binding_find(type->sat_syntax),
                                        preparation_of(stated_equality(type))};
    return type ? type->sat_oid : NULL;
}

static const char *name_of_attribute(struct span oid)
{
    struct berval wanted = berval_of_span(oid);
    const AttributeType *type = at_bvfind(&wanted);
    return type && type->sat_names ? type->sat_names[0] : NULL;
}

const struct server_schema slapd_schema = {oid_of_descriptor, find_attribute, name_of_attribute};
