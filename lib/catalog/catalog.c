#include "catalog/catalog.h"

#include "asn1/builtin_text.h"
#include "base/bounds.h"
#include "ber/oid.h"
#include "catalog/attributes.h"
#include "catalog/descriptors.h"
#include "catalog/syntaxes.h"
#include "dn/dn.h"
#include "gser/load.h"

static struct asn1_library *builtins;
static const struct server_schema *server_schema;

static bool append_oid(const char *dotted, struct buffer *oid)
{
    size_t start = oid->length;
    if (dotted && oid_from_text(span_of(dotted), false, oid, NULL))
        return true;
    oid->length = start;
    return false;
}

/* The syntax's own ASN.1 goes first, so that no later schema changes what its values mean. */
static bool oid_of_descriptor(struct span descriptor, const struct asn1_library *library,
                              struct buffer *oid)
{
    const struct asn1_constant *value = library ? descriptor_in_library(library, descriptor) : NULL;
    if (!value && server_schema && append_oid(server_schema->oid_of_descriptor(descriptor), oid))
        return true;
    if (!value)
        value = descriptor_in_library(builtins, descriptor);
    const struct naming_attribute *naming = value ? NULL : naming_attribute_named(descriptor);
    if (value || naming)
        buffer_append(oid, value ? value->contents : naming->oid);
    return value || naming;
}

/* Turning a long OID into text is slow, and no schema has one this long. */
static bool to_dotted(struct span oid, struct buffer *dotted)
{
    return oid.length <= LIMIT_ATTRIBUTE_OID_BYTES && oid_to_text(oid, false, dotted) &&
           !dotted->failed;
}

/* Standard types are the same on every server, so normal forms of names are too. */
static bool attribute_with_oid(struct span oid, struct attribute *attribute)
{
    const struct naming_attribute *naming = naming_attribute_with_oid(oid);
    if (naming)
        *attribute = naming->traits;
    if (naming || !server_schema)
        return naming != NULL;
    struct buffer dotted;
    buffer_init(&dotted);
    bool is_found =
        to_dotted(oid, &dotted) && server_schema->find_attribute(buffer_span(&dotted), attribute);
    buffer_free(&dotted);
    return is_found;
}

/* OpenSSL prints any OID that it knows by its name, such as subjectAltName in a subject. */
static bool attribute_of_descriptor(struct span name, struct buffer *oid,
                                    struct attribute *attribute)
{
    const struct asn1_constant *value = descriptor_in_library(builtins, name);
    if (!value)
        return false;
    buffer_append(oid, value->contents);
    *attribute = dn_attribute(value->contents);
    return true;
}

static bool attribute_named(struct span name, struct buffer *oid, struct attribute *attribute)
{
    size_t start = oid->length;
    const struct naming_attribute *naming;
    if (server_schema && append_oid(server_schema->find_attribute(name, NULL), oid)) {
        naming = naming_attribute_with_oid(buffer_since(oid, start));
        if (!naming)
            server_schema->find_attribute(name, attribute);
    } else {
        naming = naming_attribute_named(name);
        if (!naming)
            return attribute_of_descriptor(name, oid, attribute);
        buffer_append(oid, naming->oid);
    }
    if (naming)
        *attribute = naming->traits;
    return true;
}

static const char *name_of_attribute(struct span oid)
{
    const struct naming_attribute *naming = naming_attribute_with_oid(oid);
    struct attribute attribute;
    struct buffer scratch;
    buffer_init(&scratch);
    const char *name = naming ? naming->name : NULL;
    if (!name && server_schema && to_dotted(oid, &scratch))
        name = server_schema->name_of_attribute(buffer_span(&scratch));
    /* A name that this server has given to another type would be read back wrongly. */
    scratch.length = 0;
    if (name && !(attribute_named(span_of(name), &scratch, &attribute) &&
                  span_equal(buffer_span(&scratch), oid)))
        name = NULL;
    buffer_free(&scratch);
    return name;
}

static bool load_builtins(struct error *error)
{
    struct buffer text;
    buffer_init(&text);
    for (size_t i = 0; i < builtin_text_count; i++) {
        buffer_append(&text, span_at(builtin_texts[i].text, builtin_texts[i].length));
        buffer_byte(&text, '\n');
    }
    if (text.failed)
        error_set(error, 0, "out of memory");
    else
        builtins = gser_load_library(&(struct asn1_source){.text = buffer_span(&text)}, error);
    buffer_free(&text);
    if (builtins && builtins->has_tag_clash && error)
        *error = builtins->tag_clash;
    return builtins && !builtins->has_tag_clash;
}

bool catalog_init(const struct server_schema *server, struct error *error)
{
    static const struct schema schema = {oid_of_descriptor, attribute_named, attribute_with_oid,
                                         name_of_attribute};
    server_schema = server;
    if (!load_builtins(error) || !builtin_syntaxes_init(builtins, error) ||
        !naming_attributes_init(&builtins->arena, error)) {
        catalog_free();
        return false;
    }
    current_schema = &schema;
    return true;
}

void catalog_free(void)
{
    current_schema = &empty_schema;
    asn1_library_free(builtins);
    builtins = NULL;
}

const struct asn1_library *catalog_library(void)
{
    return builtins;
}

const struct asn1_type *catalog_type(const char *name)
{
    return asn1_find_type(builtins, span_of(name));
}

struct asn1_library *catalog_load(struct span text, bool lines_were_joined, struct error *error)
{
    return gser_load_library(&(struct asn1_source){text, lines_were_joined, builtins}, error);
}
