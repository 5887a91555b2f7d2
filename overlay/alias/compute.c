#include "overlay/alias/compute.h"

#include "overlay/alias/alias.h"
#include "overlay/alias/matched.h"
#include "overlay/alias/value.h"
#include "overlay/source.h"
#include "slapd/berval.h"
#include "slapd/matched_values.h"
#include "syntaxes/binding.h"

struct computed_value {
    struct berval value, normal;
    size_t place;
};

struct computation {
    AttributeDescription *alias;
    struct computed_value *values;
    size_t count, capacity;
};

static void keep(struct computation *computation, struct computed_value computed)
{
    if (computation->count == computation->capacity) {
        computation->capacity = 2 * computation->capacity + 2;
        computation->values =
            ch_realloc(computation->values, computation->capacity * sizeof computed);
    }
    computed.place = computation->count;
    computation->values[computation->count++] = computed;
}

static void collect(const struct value *component, void *context)
{
    struct computation *computation = context;
    struct computed_value computed;
    if (alias_value(computation->alias, component, &computed.value, &computed.normal) ==
        CONVERSION_DONE)
        keep(computation, computed);
}

static int order_values(const void *a, const void *b)
{
    const struct computed_value *left = a, *right = b;
    int order = span_compare(span_of_berval(&left->normal), span_of_berval(&right->normal));
    return order ? order : (left->place > right->place) - (left->place < right->place);
}

/* An attribute holds no value twice. */
static Attribute *make_attribute(struct computation *computation)
{
    struct computed_value *values = computation->values;
    qsort(values, computation->count, sizeof *values, order_values);
    Attribute *attribute = attr_alloc(computation->alias);
    attribute->a_vals = ch_calloc(computation->count + 1, sizeof(struct berval));
    attribute->a_nvals = ch_calloc(computation->count + 1, sizeof(struct berval));
    for (size_t i = 0; i < computation->count; i++) {
        if (i && bvmatch(&values[i].normal, &attribute->a_nvals[attribute->a_numvals - 1])) {
            ber_memfree(values[i].value.bv_val);
            ber_memfree(values[i].normal.bv_val);
        } else {
            attribute->a_vals[attribute->a_numvals] = values[i].value;
            attribute->a_nvals[attribute->a_numvals++] = values[i].normal;
        }
    }
    /* attr_alloc marks what sortvals names, but these are not in the rule's order. */
    attribute->a_flags &= ~SLAP_ATTR_SORTED_VALS;
    return attribute;
}

static Attribute *finish(struct computation *computation)
{
    Attribute *attribute = computation->count ? make_attribute(computation) : NULL;
    ch_free(computation->values);
    return attribute;
}

Attribute *alias_compute_from(AttributeDescription *alias, const struct source *source,
                              const struct berval *stored)
{
    struct computation computation = {.alias = alias};
    source_visit(source, &rule_for_any_value, stored, collect, &computation);
    return finish(&computation);
}

/* False if slapd paused in an access check and the configuration changed; `source` is gone then. */
static bool collect_from(Operation *op, Entry *entry, const struct source *source,
                         struct alias_request request, struct computation *computation)
{
    unsigned generation = schema_generation;
    for (Attribute *a = entry->e_attrs; (a = attrs_find(a, source->attribute)); a = a->a_next) {
        AccessControlState state = ACL_STATE_INIT;
        char *is_matched = request.is_for_client ? matched_values_of(op, a) : NULL;
        for (unsigned i = 0; i < a->a_numvals && generation == schema_generation; i++)
            if ((!is_matched || is_matched[i]) &&
                (request.access == ACL_NONE ||
                 access_allowed(op, entry, a->a_desc, &a->a_nvals[i], request.access, &state)) &&
                generation == schema_generation)
                source_visit(source, &rule_for_any_value, &a->a_vals[i], collect, computation);
        ch_free(is_matched);
        if (generation != schema_generation)
            return false;
    }
    return true;
}

Attribute *alias_compute(Operation *op, Entry *entry, struct alias_request request)
{
    for (;;) {
        const struct database *database = database_of(op->o_bd);
        const struct alias *line = database ? database->aliases : NULL;
        struct computation computation = {.alias = request.alias};
        while (line && (line->attribute != request.alias || !line->source.signature ||
                        collect_from(op, entry, &line->source, request, &computation)))
            line = line->next;
        Attribute *attribute = finish(&computation);
        if (!line)
            return attribute;
        attrs_free(attribute);
    }
}

void alias_add_requested(Operation *op, SlapReply *rs)
{
    /* An ACL's "set" asks in this way too, and the client's controls must have no say there. */
    bool is_for_client = op->o_tag == LDAP_REQ_SEARCH && rs->sr_attrs == op->ors_attrs;
    for (const AttributeName *name = rs->sr_attrs; name->an_name.bv_val; name++) {
        AttributeDescription *alias = name->an_desc;
        if (!may_be_alias(alias) || attr_find(rs->sr_entry->e_attrs, alias) ||
            attr_find(rs->sr_operational_attrs, alias))
            continue;
        Attribute *computed =
            alias_compute(op, rs->sr_entry, (struct alias_request){alias, ACL_READ, is_for_client});
        if (!computed)
            continue;
        if (is_for_client)
            matched_alias_let_through(op, alias);
        computed->a_next = rs->sr_operational_attrs;
        rs->sr_operational_attrs = computed;
    }
}
