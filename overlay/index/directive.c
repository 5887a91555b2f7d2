#include "overlay/index/directive.h"

#include "match/signature.h"
#include "overlay/index/identity.h"
#include "overlay/source.h"

bool index_read(const ConfigArgs *c, const struct database *database, struct component_index *index,
                struct error *error)
{
    index->rule = rule_find(span_of(c->argv[3]));
    index->has_ranges = c->argc > 4 && strcasecmp(c->argv[4], "range") == 0;
    index->has_substrings = c->argc > 4 && strcasecmp(c->argv[4], "substr") == 0;
    if (!index->rule || index->rule->test != TEST_EQUAL) {
        const struct step *steps =
            source_read(c->argv[1], c->argv[2], &rule_for_any_value, &index->source, error);
        return steps &&
               fail(error, 0, "%s is not an equality rule; the rules for this component are %s",
                    quote(span_of(c->argv[3])).text,
                    rule_list_for(signature_last_step(steps)->type).text);
    }
    if (c->argc > 4 && !index->has_ranges && !index->has_substrings)
        return fail(error, 0, "expected range, substr or nothing after the rule, found %s",
                    quote(span_of(c->argv[4])).text);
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
