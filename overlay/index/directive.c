#include "overlay/index/directive.h"

#include "overlay/index/identity.h"
#include "overlay/source.h"

/* `found` is NULL if the line ends where its rule should be. */
static bool refuse_rule(const ConfigArgs *c, const char *found, struct source *source,
                        struct error *error)
{
    const struct step *steps =
        source_read(c->argv[1], c->argv[2], &rule_for_any_value, source, error);
    if (!steps)
        return false;
    const struct asn1_type *type = source_type(source, steps);
    return fail(error, 0,
                "%s is not an equality rule; the rules for this component are %s, and the words %s",
                found ? quote(span_of(found)).text : "the last word", rule_list_for(type).text,
                word_list_for(type).text);
}

bool index_read(const ConfigArgs *c, const struct database *database, struct component_index *index,
                struct error *error)
{
    int next = 3;
    if (!source_read_words(c, &next, &index->source, error))
        return false;
    const char *rule = next < c->argc ? c->argv[next++] : NULL;
    index->rule = rule ? rule_find(span_of(rule)) : NULL;
    if (!index->rule || index->rule->test != TEST_EQUAL)
        return refuse_rule(c, rule, &index->source, error);
    index->has_ranges = next < c->argc && strcasecmp(c->argv[next], "range") == 0;
    index->has_substrings = next < c->argc && strcasecmp(c->argv[next], "substr") == 0;
    next += index->has_ranges || index->has_substrings;
    if (next < c->argc)
        return fail(error, 0, "expected range, substr or nothing after the rule, found %s",
                    quote(span_of(c->argv[next])).text);
    if (index->has_ranges && !rule_can_have_ranges(index->rule))
        return fail(error, 0, "range needs integerMatch, generalizedTimeMatch or uTCTimeMatch");
    if (index->has_substrings && !rule_can_have_substrings(index->rule))
        return fail(error, 0, "substr needs a rule for text or octets, such as caseIgnoreMatch");
    if (!source_read(c->argv[1], c->argv[2], index->rule, &index->source, error))
        return false;
    for (const struct component_index *other = database->indexes; other; other = other->next)
        if (source_is_same(&other->source, &index->source) && other->rule == index->rule &&
            other->has_ranges == index->has_ranges &&
            other->has_substrings == index->has_substrings)
            return fail(error, 0, "this is the same index as %s", quote(span_of(other->text)).text);
    return source_check_not_alias(database, &index->source, error);
}
