#include "overlay/source.h"

#include "catalog/syntaxes.h"
#include "match/signature.h"
#include "matching-rules/program_cache.h"
#include "slapd/berval.h"
#include "syntaxes/binding.h"

#define WORD_MARK ".!"

static bool check_attribute(AttributeType *type, struct error *error)
{
    const char *name = type->sat_cname.bv_val;
    if (type->sat_flags & SLAP_AT_DELETED)
        return fail(error, 0, "%s was deleted from the schema", name);
    if ((type->sat_flags & SLAP_AT_DYNAMIC) ||
        type == slap_schema.si_ad_structuralObjectClass->ad_type)
        return fail(error, 0, "%s is computed by slapd, not written", name);
    AttributeType *other;
    for (at_start(&other); other; at_next(&other))
        if (is_at_subtype(other, type) &&
            binding_find(other->sat_syntax) != binding_find(type->sat_syntax))
            return fail(error, 0,
                        "%s has a subtype of another syntax, %s; name the subtypes instead", name,
                        other->sat_cname.bv_val);
    return true;
}

/* Where there are words, the rule is for their values and not for the component. */
static struct compiled path_of(const struct source *source, const struct rule *rule,
                               struct error *error)
{
    return program_cache_get(source->attribute->ad_type->sat_syntax, span_of(source->reference),
                             source->derivation.count ? &rule_for_any_value : rule, error);
}

const struct asn1_type *source_type(const struct source *source, const struct step *steps)
{
    const struct derivation *derivation = &source->derivation;
    return derivation->count ? asn1_universal_type(derivation->words[derivation->count - 1]->gives)
                             : signature_last_step(steps)->type;
}

static bool check_words(const struct source *source, const struct step *steps,
                        const struct rule *rule, struct error *error)
{
    struct derivation words = source->derivation;
    const struct asn1_type *type = signature_last_step(steps)->type;
    if (words.count == 0)
        return true;
    while (steps && steps->kind != STEP_ANY_TYPE)
        steps = steps->next;
    /* Past an open type, the first word picks the types that it applies to. */
    if (steps) {
        type = asn1_universal_type(words.words[0]->gives);
        words.count--;
        for (size_t i = 0; i < words.count; i++)
            words.words[i] = words.words[i + 1];
    }
    type = derivation_type(&words, type, error);
    return type && (rule->applies(type) ||
                    fail(error, 0, "%s does not apply to the derived %s; the rules for that are %s",
                         rule->name, asn1_type_name(type), rule_list_for(type).text));
}

/* The words go in front, the last one first, so that no filter's reference is ever covered. */
static void write_signature(const struct source *source, const struct step *steps,
                            struct buffer *signature)
{
    for (size_t i = source->derivation.count; i--;) {
        buffer_text(signature, WORD_MARK);
        buffer_text(signature, source->derivation.words[i]->name);
    }
    signature_write(steps, signature);
}

const char *source_signature_before(const struct source *source, const struct word *last)
{
    const struct derivation *derivation = &source->derivation;
    return source->signature && derivation->count &&
                   derivation->words[derivation->count - 1] == last
               ? source->signature + strlen(WORD_MARK) + strlen(last->name)
               : NULL;
}

const struct step *source_resolve(struct source *source, const struct rule *rule,
                                  struct error *error)
{
    ch_free(source->signature);
    source->signature = NULL;
    const struct program *path = check_attribute(source->attribute->ad_type, error)
                                     ? path_of(source, rule, error).program
                                     : NULL;
    if (!path || !check_words(source, path->root->steps, rule, error))
        return NULL;
    struct buffer signature;
    buffer_init(&signature);
    write_signature(source, path->root->steps, &signature);
    const char *text = buffer_string(&signature);
    if (signature.failed)
        error_set(error, 0, "out of memory");
    else
        source->signature = ch_strdup(text);
    buffer_free(&signature);
    return source->signature ? path->root->steps : NULL;
}

struct deriving {
    const struct derivation *derivation;
    component_visitor *visit;
    void *context;
    bool lacks_memory;
};

static void visit_derived(const struct value *component, void *context)
{
    struct deriving *deriving = context;
    deriving->lacks_memory |=
        !derivation_visit(deriving->derivation, component, deriving->visit, deriving->context);
}

static inline bool visit_along(const struct source *source, struct compiled path,
                               struct span sought, const struct berval *stored,
                               component_visitor *visit, void *context)
{
    struct deriving deriving = {&source->derivation, visit, context, false};
    struct buffer scratch;
    struct value value;
    if (!path.program)
        return false;
    if (source->derivation.count) {
        visit = visit_derived;
        context = &deriving;
        sought.length = 0;
    }
    buffer_init(&scratch);
    bool is_done = syntax_open(path.syntax, span_of_berval(stored), &scratch, &value, NULL)
                       ? program_seek(path.program, &value, sought, visit, context)
                       : !scratch.failed;
    buffer_free(&scratch);
    return is_done && !deriving.lacks_memory;
}

bool source_visit(const struct source *source, const struct rule *rule, const struct berval *stored,
                  component_visitor *visit, void *context)
{
    return visit_along(source, path_of(source, rule, NULL), (struct span){NULL, 0}, stored, visit,
                       context);
}

bool source_visit_again(const struct source *source, struct kept_program *path, struct span sought,
                        const struct berval *stored, component_visitor *visit, void *context)
{
    if (!program_cache_still_has(path))
        program_cache_keep(path, path_of(source, &rule_for_any_value, NULL));
    return visit_along(source, path->compiled, sought, stored, visit, context);
}

bool source_read_attribute(const char *name, AttributeDescription **attribute, struct error *error)
{
    const char *unused;
    *attribute = NULL;
    if (slap_str2ad(name, attribute, &unused) != LDAP_SUCCESS)
        return fail(error, 0, "there is no attribute type %s", quote(span_of(name)).text);
    if ((*attribute)->ad_tags.bv_len)
        return fail(error, 0, "name %s without options; that covers them all",
                    quote(span_of(name)).text);
    /* Without ;binary, it stands for values with and without that. */
    AttributeType *type = (*attribute)->ad_type;
    *attribute = NULL;
    return slap_bv2ad(&type->sat_cname, attribute, &unused) == LDAP_SUCCESS ||
           fail(error, 0, "%s", unused);
}

bool source_read_words(const ConfigArgs *c, int *next, struct source *source, struct error *error)
{
    struct derivation *derivation = &source->derivation;
    for (const struct word *word; *next < c->argc && (word = word_find(span_of(c->argv[*next])));
         ++*next) {
        if (derivation->count == MOST_WORDS)
            return fail(error, 0, "a line is limited to %d words", MOST_WORDS);
        derivation->words[derivation->count++] = word;
    }
    return true;
}

const struct step *source_read(const char *attribute, const char *reference,
                               const struct rule *rule, struct source *source, struct error *error)
{
    source->reference = ch_strdup(reference);
    for (const char *c = reference; *c; c++) {
        if ((uint8_t)*c <= ' ' || *c == '"' || *c == '\\') {
            error_set(error, 0, "a reference here cannot hold spaces, quotes or backslashes");
            return NULL;
        }
    }
    return source_read_attribute(attribute, &source->attribute, error)
               ? source_resolve(source, rule, error)
               : NULL;
}

bool source_is_same(const struct source *a, const struct source *b)
{
    return a->attribute == b->attribute && a->signature && b->signature &&
           strcmp(a->signature, b->signature) == 0;
}

bool source_check_not_alias(const struct database *database, const struct source *source,
                            struct error *error)
{
    for (const struct alias *alias = database->aliases; alias; alias = alias->next)
        if (is_ad_subtype(alias->attribute, source->attribute))
            return fail(error, 0, "%s is an alias; name its source instead",
                        alias->attribute->ad_cname.bv_val);
    return true;
}
