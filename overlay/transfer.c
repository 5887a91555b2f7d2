/* The option is not declared to slapd, which would let clients store values under it. The GSER
 * goes out as an attribute of a private type, so that none of slapd's rules is ever run on it. */
#include "overlay/transfer.h"

#include "catalog/syntaxes.h"
#include "gser/writer.h"
#include "match/stored.h"
#include "overlay/alias/alias.h"
#include "overlay/alias/compute.h"
#include "overlay/alias/matched.h"
#include "slapd/berval.h"
#include "slapd/matched_values.h"
#include "syntaxes/binding.h"

#define OPTION ";transfer-gser"

struct transfer_attribute {
    AttributeDescription description;
    const AttributeDescription *source;
    struct transfer_attribute *next;
    char name[];
};

static Syntax private_syntax;
AttributeType transfer_type;
/* What each request is made to name, and so the supertype of all that are sent. */
static AttributeDescription any_transfer;
/* One for each of slapd's descriptions that was asked for; like those, they are never freed. */
static struct transfer_attribute *transfer_attributes;
static ldap_pvt_thread_mutex_t transfer_attributes_lock;

void transfer_init(void)
{
    transfer_type.sat_syntax = &private_syntax;
    ber_str2bv(OPTION, 0, 0, &transfer_type.sat_cname);
    any_transfer =
        (AttributeDescription){.ad_type = &transfer_type, .ad_cname = transfer_type.sat_cname};
    ldap_pvt_thread_mutex_init(&transfer_attributes_lock);
}

/* `type;tags;transfer-gser`, which takes the place of ;binary. */
static AttributeDescription *description_for(const AttributeDescription *source)
{
    ldap_pvt_thread_mutex_lock(&transfer_attributes_lock);
    struct transfer_attribute *found = transfer_attributes;
    while (found && found->source != source)
        found = found->next;
    if (!found) {
        const struct berval *type = &source->ad_type->sat_cname, *tags = &source->ad_tags;
        size_t size = type->bv_len + 1 + tags->bv_len + sizeof OPTION;
        found = ch_calloc(1, sizeof *found + size);
        (void)snprintf(found->name, size, "%s%s%.*s" OPTION, type->bv_val, tags->bv_len ? ";" : "",
                       (int)tags->bv_len, tags->bv_len ? tags->bv_val : "");
        found->description.ad_type = &transfer_type;
        ber_str2bv(found->name, 0, 0, &found->description.ad_cname);
        found->source = source;
        found->next = transfer_attributes;
        transfer_attributes = found;
    }
    ldap_pvt_thread_mutex_unlock(&transfer_attributes_lock);
    return &found->description;
}

/* The attribute that a requested name stands for without the option; NULL if it has none. */
static AttributeDescription *source_of(const AttributeName *requested)
{
    struct span name = span_of_berval(&requested->an_name);
    AttributeDescription *source = NULL;
    for (size_t start = 0, end; !source && (end = start + sizeof OPTION - 1) <= name.length;
         start++) {
        if (!span_is_ignoring_case(span_slice(name, start, end), OPTION) ||
            (end < name.length && name.data[end] != ';'))
            continue;
        struct buffer plain;
        const char *text;
        buffer_init(&plain);
        buffer_append(&plain, span_slice(name, 0, start));
        buffer_append(&plain, span_from(name, end));
        struct berval description = {plain.length, (char *)buffer_string(&plain)};
        if (plain.failed || slap_bv2ad(&description, &source, &text) != LDAP_SUCCESS)
            source = NULL;
        buffer_free(&plain);
        break;
    }
    return source;
}

static bool append_as_gser(const struct syntax *syntax, const struct berval *stored,
                           Attribute *attribute)
{
    struct buffer scratch, text;
    struct value value;
    struct berval copy;
    buffer_init(&scratch);
    buffer_init(&text);
    /* A value that is GSER already keeps the components that its type does not know. */
    bool is_written =
        syntax->encoding == ENCODING_GSER
            ? stored_check(syntax, span_of_berval(stored), &text, NULL)
            : syntax_open(syntax, span_of_berval(stored), &scratch, &value, NULL) &&
                  gser_write_as_found(&value, GSER_ONE_LINE, &text, &(size_t){0}, NULL);
    is_written = is_written && berval_copy(buffer_span(&text), &copy, NULL) == LDAP_SUCCESS;
    if (is_written)
        attribute->a_vals[attribute->a_numvals++] = copy;
    buffer_free(&scratch);
    buffer_free(&text);
    return is_written;
}

static void add_attribute(Operation *op, SlapReply *rs, Attribute *source)
{
    const Syntax *syntax = source->a_desc->ad_type->sat_syntax;
    AttributeDescription *description =
        binding_find(syntax) ? description_for(source->a_desc) : NULL;
    if (!description || attr_find(rs->sr_operational_attrs, description))
        return;
    /* The matched-values control is applied to the source, and told to let all the GSER through. */
    char *is_matched = matched_values_of(op, source);
    matched_values_add(op, (struct value_picker){.attribute = &any_transfer});
    Attribute *attribute = attr_alloc(description);
    AccessControlState state = ACL_STATE_INIT;
    attribute->a_nvals = attribute->a_vals =
        ch_calloc(source->a_numvals + 1, sizeof(struct berval));
    for (unsigned i = 0; i < source->a_numvals; i++)
        if ((!is_matched || is_matched[i]) &&
            access_allowed(op, rs->sr_entry, source->a_desc, &source->a_nvals[i], ACL_READ,
                           &state) &&
            binding_find(syntax))
            append_as_gser(binding_find(syntax), &source->a_vals[i], attribute);
    ch_free(is_matched);
    if (attribute->a_numvals == 0) {
        attr_free(attribute);
        return;
    }
    attribute->a_next = rs->sr_operational_attrs;
    rs->sr_operational_attrs = attribute;
}

static void add_all(Operation *op, SlapReply *rs, Attribute *attributes,
                    AttributeDescription *wanted)
{
    for (Attribute *a = attributes; (a = attrs_find(a, wanted)); a = a->a_next)
        add_attribute(op, rs, a);
}

static void add_computed(Operation *op, SlapReply *rs, AttributeDescription *wanted)
{
    const struct database *database = active_database_of(op->o_bd);
    Attribute *computed = NULL;
    if (wanted == slap_schema.si_ad_entryDN) {
        computed = slap_operational_entryDN(rs->sr_entry);
    } else if (database && is_alias(database, wanted)) {
        computed = alias_compute(op, rs->sr_entry, (struct alias_request){wanted, ACL_READ, true});
        matched_alias_let_through(op, wanted);
    }
    add_all(op, rs, computed, wanted);
    attrs_free(computed);
}

void transfer_add_requested(Operation *op, SlapReply *rs)
{
    for (AttributeName *name = rs->sr_attrs; name->an_name.bv_val; name++) {
        AttributeDescription *wanted =
            !name->an_desc || name->an_desc == &any_transfer ? source_of(name) : NULL;
        if (!wanted)
            continue;
        name->an_desc = &any_transfer;
        add_all(op, rs, rs->sr_entry->e_attrs, wanted);
        add_computed(op, rs, wanted);
    }
}
