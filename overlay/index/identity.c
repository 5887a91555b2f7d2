#include "overlay/index/identity.h"

#include <utf8proc.h>

#include "catalog/syntaxes.h"
#include "match/signature.h"
#include "matching-rules/registry.h"
#include "overlay/index/key.h"
#include "overlay/source.h"
#include "slapd/berval.h"
#include "syntaxes/binding.h"
#include "syntaxes/byte_equality.h"
#include "syntaxes/definition.h"

static uint64_t hash_text(const char *text, uint64_t seed)
{
    return stable_hash(text ? span_at(text, strlen(text) + 1) : span_of(""), seed);
}

static uint64_t hash_texts(char **texts, uint64_t seed)
{
    for (; texts && *texts; texts++)
        seed = hash_text(*texts, seed);
    return seed;
}

static uint64_t hash_syntax(const Syntax *slapd_syntax, uint64_t seed)
{
    const struct syntax *syntax = binding_find(slapd_syntax);
    if (!syntax || builtin_syntax(syntax->oid))
        return hash_text(syntax ? syntax->oid : "", seed);
    /* The listed record, since one that was deleted and added again keeps its first text. */
    Syntax *listed;
    for (syn_start(&listed); listed && strcmp(listed->ssyn_oid, syntax->oid) != 0;)
        syn_next(&listed);
    seed = hash_text(syntax->encoding == ENCODING_BER ? "ber" : "gser", seed);
    if (listed)
        seed =
            hash_texts(description_extension(&listed->ssyn_syn, "X-GSER-ASN"),
                       hash_texts(description_extension(&listed->ssyn_syn, "X-GSER-TYPE"), seed));
    return seed;
}

static uint64_t hash_matching(const AttributeType *type, uint64_t seed)
{
    const MatchingRule *equality = stated_equality(type);
    return hash_text(equality ? equality->smr_oid : "", hash_syntax(type->sat_syntax, seed));
}

/* A sum, so that the order of the definitions does not matter. */
static uint64_t hash_schema(void)
{
    uint64_t sum = 0;
    AttributeType *type;
    ObjectClass *object_class;
    for (at_start(&type); type; at_next(&type))
        if (!(type->sat_flags & SLAP_AT_HARDCODE))
            sum += hash_matching(type, hash_texts(type->sat_names, hash_text(type->sat_oid, 0)));
    for (oc_start(&object_class); object_class; oc_next(&object_class))
        if (!(object_class->soc_flags & SLAP_OC_HARDCODE))
            sum += hash_texts(object_class->soc_names, hash_text(object_class->soc_oid, 0));
    return sum;
}

/* Names compare by their attributes' rules, and unchecked text may hold descriptors. */
static bool depends_on_schema(const struct component_index *index, const struct step *steps)
{
    const struct syntax *syntax = binding_find(index->source.attribute->ad_type->sat_syntax);
    for (const struct step *step = steps; step; step = step->next)
        if (step->kind == STEP_ANY_TYPE ||
            (step->type->table && step->type->table->holds_attributes))
            return true;
    if (index->rule->key >= KEY_NAME)
        return true;
    return syntax->encoding != ENCODING_BER && builtin_syntax(syntax->oid) &&
           !asn1_is_string(syntax->type) && (syntax->type->body || syntax->type->kind == ASN1_OID);
}

bool alias_rule_shares_keys(const struct component_index *index, const MatchingRule *rule)
{
    const struct rule *ours = rule ? rule_find(span_of(rule->smr_oid)) : NULL;
    return ours && ours->key == index->rule->key &&
           (rule_can_have_ranges(ours) || (ours->key == KEY_NAME && rule_behind(rule)));
}

bool index_covers_alias(const struct component_index *index, const struct alias *alias)
{
    /* Past an open type, an index sees only the types that its rule applies to. */
    return index->source.signature && alias->source.signature &&
           is_ad_subtype(alias->source.attribute, index->source.attribute) &&
           !signature_has_open_type(span_of(index->source.signature)) &&
           signature_covers(span_of(index->source.signature), span_of(alias->source.signature));
}

bool alias_rule_compares_bytes(const MatchingRule *rule)
{
    const struct rule *ours = rule ? rule_find(span_of(rule->smr_oid)) : NULL;
    return rule && (rule->smr_match == octetStringMatch || rule->smr_match == dnMatch ||
                    (ours && (ours->key == KEY_NAME || ours->key == KEY_BOOLEAN)));
}

bool index_has_keys_of_alias(const struct component_index *index, const AttributeDescription *alias)
{
    for (AttributeDescription **list = index->keyed_aliases; list && *list; list++)
        if ((*list)->ad_type->sat_equality == alias->ad_type->sat_equality &&
            (*list)->ad_type->sat_syntax == alias->ad_type->sat_syntax)
            return true;
    return false;
}

/* slapd's string rules do not quite agree with RFC 4518, so an alias needs keys by its own. */
static uint64_t choose_keyed_aliases(const struct database *database, struct component_index *index)
{
    uint64_t sum = 0;
    size_t count = 0;
    for (const struct alias *alias = database->aliases; alias; alias = alias->next) {
        const MatchingRule *equality = alias->attribute->ad_type->sat_equality;
        if (!index_covers_alias(index, alias) || alias_rule_shares_keys(index, equality) ||
            !alias_rule_compares_bytes(equality) ||
            index_has_keys_of_alias(index, alias->attribute))
            continue;
        index->keyed_aliases =
            ch_realloc(index->keyed_aliases, (count + 2) * sizeof(AttributeDescription *));
        index->keyed_aliases[count++] = alias->attribute;
        index->keyed_aliases[count] = NULL;
        sum += hash_matching(alias->attribute->ad_type, 0);
    }
    return sum;
}

static uint64_t identify(const struct database *database, struct component_index *index)
{
    struct error error;
    ch_free(index->keyed_aliases);
    index->keyed_aliases = NULL;
    const struct step *steps = source_resolve(&index->source, index->rule, &error);
    if (!steps) {
        Debug(LDAP_DEBUG_ANY, "gser: %s: index \"%s\" is out of use: %s\n", database_name(database),
              index->text, error.message);
        return 0;
    }
    const uint8_t traits[] = {KEY_FORMAT_VERSION, index->rule->key, index->rule->preparation,
                              index->has_ranges, index->has_substrings};
    const AttributeType *type = index->source.attribute->ad_type;
    uint64_t id =
        hash_text(index->source.signature,
                  hash_text(type->sat_oid, stable_hash(span_at(traits, sizeof traits), 0)));
    id = hash_syntax(type->sat_syntax, id);
    if (signature_has_open_type(span_of(index->source.signature)))
        id = hash_text(index->rule->oid, id);
    /* A later Unicode gives keys to characters that are prohibited as unassigned today. */
    if (index->rule->key == KEY_TEXT || index->rule->key == KEY_TEXT_LIST ||
        index->rule->key >= KEY_NAME)
        id = hash_text(utf8proc_unicode_version(), id);
    if (depends_on_schema(index, steps))
        id += hash_schema();
    id += choose_keyed_aliases(database, index);
    return id ? id : 1;
}

void identities_refresh(struct database *database)
{
    for (struct alias *alias = database->aliases; alias; alias = alias->next) {
        struct error error;
        if (!source_resolve(&alias->source, &rule_for_any_value, &error))
            Debug(LDAP_DEBUG_ANY, "gser: %s: alias \"%s\" is out of use: %s\n",
                  database_name(database), alias->text, error.message);
    }
    for (struct component_index *index = database->indexes; index; index = index->next) {
        index->id = identify(database, index);
        atomic_store(&index->complete_in, 0);
    }
}
