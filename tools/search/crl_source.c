#include "tools/search/crl_source.h"

#include "catalog/syntaxes.h"
#include "tools/input/input.h"
#include "tools/output/output.h"
#include "tools/search/finder.h"

struct gathering {
    struct revocations *revocations;
    size_t count;
    bool has_fault;
};

static const struct syntax *crl_syntax(void)
{
    return standard_syntax(span_of("certificateRevocationList"));
}

static bool is_for_cas(struct span attribute)
{
    return attribute.length &&
           is_same_attribute(without_options(attribute), span_of("authorityRevocationList"));
}

static enum status take_from_file(const struct input_value *input, const struct value *value,
                                  void *context)
{
    struct gathering *gathering = context;
    if (!is_builtin_type(value->type, "CertificateList"))
        return STATUS_OK;
    gathering->count++;
    if (revocations_add(gathering->revocations, value, is_for_cas(input->attribute)))
        return STATUS_OK;
    print_message("%s: this CRL is malformed", input->label);
    return STATUS_NO;
}

bool crls_read_file(struct revocations *revocations, char *path)
{
    struct gathering gathering = {.revocations = revocations};
    struct invocation reading = {.operands = &path, .operand_count = 1};
    types_init(&reading.types);
    enum status status = input_each_value(&reading, take_from_file, &gathering);
    types_free(&reading.types);
    return status == STATUS_OK && (gathering.count || complain("%s holds no CRL", path));
}

static bool take_from_entry(const struct found_entry *entry, void *context)
{
    struct gathering *gathering = context;
    bool is_read = entry->count > 0;
    for (const struct found_value *found = entry->values; found < entry->values + entry->count;
         found++) {
        struct buffer scratch;
        struct value value;
        buffer_init(&scratch);
        is_read &= is_placeholder(found->bytes) ||
                   (syntax_open(crl_syntax(), found->bytes, &scratch, &value, NULL) &&
                    revocations_add(gathering->revocations, &value, is_for_cas(found->attribute)));
        buffer_free(&scratch);
    }
    if (!is_read)
        print_message("the result is partial: a CRL of %.*s is %s", (int)entry->dn.length,
                      (const char *)entry->dn.data,
                      entry->count ? "malformed" : "not yours to read");
    gathering->has_fault |= !is_read;
    return true;
}

bool crls_read_directory(struct revocations *revocations, struct connection *connection,
                         const char *base)
{
    static const char *const attributes[] = {"certificateRevocationList", "deltaRevocationList",
                                             "authorityRevocationList", NULL};
    struct gathering gathering = {.revocations = revocations};
    struct paged_search search = {
        base,
        "(|(certificateRevocationList=*)(deltaRevocationList=*)(authorityRevocationList=*))",
        LDAP_SCOPE_SUBTREE,
        .attributes = attributes,
        .visit = take_from_entry,
        .context = &gathering};
    return paged_search_run(connection, &search) && !gathering.has_fault;
}
