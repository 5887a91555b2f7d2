#include "overlay/plan/advice.h"

#include "match/program.h"
#include "overlay/index/identity.h"
#include "syntaxes/binding.h"

void advise_nothing(struct planner *planner)
{
    if (!planner->unserved.term)
        planner->unserved.term = planner->term;
}

static bool can_be_configured(struct span reference)
{
    for (size_t i = 0; i < reference.length; i++)
        if (reference.data[i] <= ' ' || is_one_of(reference.data[i], "\"\\"))
            return false;
    return true;
}

static bool serves(const struct rule *rule, enum rule_test test, const struct rule *wanted)
{
    return rule->test == TEST_EQUAL &&
           (!wanted || (rule->key == wanted->key && rule->preparation == wanted->preparation)) &&
           (test != TEST_LESS || rule_can_have_ranges(rule)) &&
           (test != TEST_SUBSTRINGS || rule_can_have_substrings(rule));
}

/* Not through the program cache, which holds the program that is being planned. */
static bool applies(const struct rule *rule, const struct syntax *syntax,
                    const struct unserved *unserved)
{
    const struct derivation *words = &unserved->words;
    if (words->count)
        return rule->applies(asn1_universal_type(words->words[words->count - 1]->gives));
    struct program *path =
        program_compile_path(syntax->type, syntax->library, unserved->reference, rule, NULL);
    bool is_compiled = path != NULL;
    program_free(path);
    return is_compiled;
}

static const struct rule *rule_for(const struct syntax *syntax, const struct unserved *unserved)
{
    const struct rule *wanted = unserved->rule;
    enum rule_test test = unserved->test;
    if (wanted && serves(wanted, test, wanted) && applies(wanted, syntax, unserved))
        return wanted;
    const struct rule *rule;
    for (size_t i = 0;
         (rule = rule_at(i)) && !(serves(rule, test, wanted) && applies(rule, syntax, unserved));)
        i++;
    return rule;
}

const char *advice_line(const struct unserved *unserved, struct buffer *line)
{
    const AttributeType *type = unserved->attribute ? unserved->attribute->ad_type : NULL;
    const struct syntax *syntax = type ? binding_find(type->sat_syntax) : NULL;
    const struct rule *rule = syntax ? rule_for(syntax, unserved) : NULL;
    if (!rule)
        return NULL;
    buffer_text(line, type->sat_cname.bv_val);
    buffer_byte(line, ' ');
    buffer_append(line, unserved->reference.length ? unserved->reference : span_of("\"\""));
    for (size_t i = 0; i < unserved->words.count; i++) {
        buffer_byte(line, ' ');
        buffer_text(line, unserved->words.words[i]->name);
    }
    buffer_byte(line, ' ');
    buffer_text(line, rule->name);
    buffer_text(line, unserved->test == TEST_LESS         ? " range"
                      : unserved->test == TEST_SUBSTRINGS ? " substr"
                                                          : "");
    return buffer_string(line);
}

void advise_index(struct planner *planner, const AttributeDescription *attribute,
                  struct span reference, struct derivation words, enum rule_test test,
                  const struct rule *rule)
{
    if (planner->unserved.attribute || !can_be_configured(reference) ||
        (attribute->ad_type->sat_flags & SLAP_AT_DYNAMIC))
        advise_nothing(planner);
    else
        planner->unserved =
            (struct unserved){planner->term, attribute, reference, test, rule, words};
}
