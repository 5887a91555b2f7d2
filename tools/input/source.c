#include "tools/input/source.h"

#include "tools/input/file.h"
#include "tools/input/pkcs12.h"
#include "tools/input/pkcs7.h"
#include "tools/output/output.h"

struct input_value *source_add(struct source *source, enum input_form form, struct span bytes)
{
    struct input_value *value;
    source->values =
        must_have(arena_grow_array(&source->arena, source->values, source->count, sizeof *value));
    value = &source->values[source->count++];
    *value = (struct input_value){.form = form, .bytes = bytes, .file = source->label};
    return value;
}

struct input_value *source_add_fault(struct source *source, const char *message)
{
    return source_add(source, INPUT_FAULT,
                      span_of(must_have(arena_copy(&source->arena, span_of(message)))));
}

/* Adds a copy of a container's value, unless --type asks for another kind. */
static void add_contained(const struct asn1_type *type, struct span ber, void *context)
{
    struct source *source = context;
    const struct asn1_type *chosen = source->invocation->types.type;
    if (chosen && chosen != type)
        return;
    struct span copy = span_at(must_have(arena_copy(&source->arena, ber)), ber.length);
    source_add(source, INPUT_BER, copy)->type = type;
}

bool source_unpack(struct source *source, struct span ber)
{
    const struct asn1_type *chosen = source->invocation->types.type;
    bool is_pkcs7 = pkcs7_is_recognized(ber);
    size_t count = source->count;
    struct error error;
    if ((chosen && !is_contained_type(chosen)) || (!is_pkcs7 && !pkcs12_is_recognized(ber)))
        return false;
    if (!(is_pkcs7 ? pkcs7_visit(ber, add_contained, source, &error)
                   : pkcs12_visit(ber, source->password, add_contained, source, &error)))
        source_add_fault(source, error.message);
    else if (source->count == count)
        print_message("%s: a PKCS #%d container holds no %s", source->label, is_pkcs7 ? 7 : 12,
                      chosen ? asn1_type_name(chosen) : "certificate or CRL");
    return true;
}

void source_add_ber(struct source *source, struct span bytes, const struct asn1_type *type)
{
    struct tlv tlv;
    do {
        struct span rest = bytes;
        bool is_whole = tlv_read(&rest, &tlv);
        if (!is_whole || !source_unpack(source, tlv.whole))
            source_add(source, INPUT_BER, is_whole ? tlv.whole : bytes)->type = type;
        bytes = is_whole ? rest : span_from(bytes, bytes.length);
    } while (trimmed(bytes).length);
}

void source_visit(struct source *source, const struct entry *entry)
{
    source->status = worse_status(source->status, source->visit(entry, source->context));
}

void source_report(struct source *source, const struct error *error)
{
    report_in_text(source->label, source->text, error);
    source->status = worse_status(source->status, STATUS_NO);
}
