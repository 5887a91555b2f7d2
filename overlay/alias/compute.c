#include "overlay/alias/compute.h"

#include "catalog/syntaxes.h"
#include "match/signature.h"
#include "matching-rules/program_cache.h"
#include "overlay/alias/alias.h"
#include "overlay/alias/value.h"
#include "overlay/source.h"
#include "slapd/berval.h"
#include "slapd/filter.h"

struct computed_value {
    struct berval value, normal;
    size_t place;
};

struct computation {
    AttributeDescription *alias;
    const struct berval *only_number; /* if no other value can matter */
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

/* Looks for the one number in place of converting them all; false if that cannot be done. */
static bool collect_number(const struct source *source, const struct berval *stored,
                           struct computation *computation)
{
    const struct berval *number = computation->only_number;
    struct buffer text;
    struct value value;
    buffer_init(&text);
    buffer_text(&text, "item:{ component \"");
    buffer_text(&text, source->reference);
    buffer_text(&text, "\", rule integerMatch, value ");
    buffer_append(&text, span_of_berval(number));
    buffer_text(&text, " }");
    struct compiled filter =
        program_cache_get(source->attribute->ad_type->sat_syntax, buffer_span(&text), NULL, NULL);
    bool is_usable = filter.program && !filter.program->root->is_undefined &&
                     !signature_has_open_type(span_of(source->signature));
    text.length = 0;
    if (is_usable && syntax_open(filter.syntax, span_of_berval(stored), &text, &value, NULL) &&
        program_evaluate(filter.program, &value, NULL) == TRUTH_TRUE) {
        struct computed_value found;
        ber_dupbv(&found.value, (struct berval *)number);
        ber_dupbv(&found.normal, (struct berval *)number);
        keep(computation, found);
    }
    buffer_free(&text);
    return is_usable;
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

static void collect_from(Operation *op, Entry *entry, const struct source *source,
                         slap_access_t access, struct computation *computation)
{
    for (Attribute *a = entry->e_attrs; (a = attrs_find(a, source->attribute)); a = a->a_next) {
        AccessControlState state = ACL_STATE_INIT;
        for (unsigned i = 0; i < a->a_numvals; i++)
            if (access_allowed(op, entry, a->a_desc, &a->a_nvals[i], access, &state) &&
                !(computation->only_number && source->derivation.count == 0 &&
                  collect_number(source, &a->a_vals[i], computation)))
                source_visit(source, &rule_for_any_value, &a->a_vals[i], collect, computation);
    }
}

static Attribute *compute(Operation *op, const struct database *database, Entry *entry,
                          slap_access_t access, struct computation computation)
{
    for (const struct alias *line = database->aliases; line; line = line->next)
        if (line->attribute == computation.alias && line->source.signature)
            collect_from(op, entry, &line->source, access, &computation);
    Attribute *attribute = computation.count ? make_attribute(&computation) : NULL;
    ch_free(computation.values);
    return attribute;
}

Attribute *alias_compute(Operation *op, const struct database *database, Entry *entry,
                         AttributeDescription *alias, slap_access_t access)
{
    return compute(op, database, entry, access, (struct computation){.alias = alias});
}

/* The filter's one term on the alias; NULL if it has several. */
static const Filter *only_term(const Filter *filter, const struct alias *alias)
{
    if (!has_operands(filter))
        return filter;
    const Filter *found = NULL;
    for (const Filter *operand = filter->f_list; operand; operand = operand->f_next) {
        if (!filter_uses_alias(operand, alias))
            continue;
        if (found)
            return NULL;
        found = operand;
    }
    return found ? only_term(found, alias) : NULL;
}

Attribute *alias_compute_for_filter(Operation *op, const struct database *database, Entry *entry,
                                    const struct alias *alias, const Filter *filter)
{
    const Filter *term = only_term(filter, alias);
    const MatchingRule *equality = alias->attribute->ad_type->sat_equality;
    bool is_one_number = term && term->f_choice == LDAP_FILTER_EQUALITY &&
                         term->f_av_desc == alias->attribute && equality &&
                         strcmp(equality->smr_oid, "2.5.13.14") == 0;
    return compute(op, database, entry, ACL_SEARCH,
                   (struct computation){alias->attribute,
                                        .only_number = is_one_number ? &term->f_av_value : NULL});
}
