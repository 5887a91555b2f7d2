#include "overlay/source.h"

#include "catalog/syntaxes.h"
#include "match/signature.h"
#include "matching-rules/program_cache.h"
#include "slapd/berval.h"
#include "syntaxes/binding.h"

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

static const struct program *path_of(const struct source *source, const struct rule *rule,
                                     struct error *error)
{
    return program_cache_get(source->attribute->ad_type->sat_syntax, span_of(source->reference),
                             rule, error)
        .program;
}

const struct step *source_resolve(struct source *source, const struct rule *rule,
                                  struct error *error)
{
    ch_free(source->signature);
    source->signature = NULL;
    const struct program *path =
        check_attribute(source->attribute->ad_type, error) ? path_of(source, rule, error) : NULL;
    if (!path)
        return NULL;
    struct buffer signature;
    buffer_init(&signature);
    signature_write(path->root->steps, &signature);
    const char *text = buffer_string(&signature);
    if (signature.failed)
        error_set(error, 0, "out of memory");
    else
        source->signature = ch_strdup(text);
    buffer_free(&signature);
    return source->signature ? path->root->steps : NULL;
}

bool source_visit(const struct source *source, const struct rule *rule, const struct berval *stored,
                  void (*visit)(const struct value *component, void *context), void *context)
{
    struct compiled path = program_cache_get(source->attribute->ad_type->sat_syntax,
                                             span_of(source->reference), rule, NULL);
    struct buffer scratch;
    struct value value;
    if (!path.program)
        return false;
    buffer_init(&scratch);
    bool is_done = syntax_open(path.syntax, span_of_berval(stored), &scratch, &value, NULL)
                       ? program_visit(path.program, &value, visit, context)
                       : !scratch.failed;
    buffer_free(&scratch);
    return is_done;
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
