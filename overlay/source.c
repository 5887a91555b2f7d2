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
