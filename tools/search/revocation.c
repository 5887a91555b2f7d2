#include "tools/search/revocation.h"

#include <stdlib.h>

#include "ber/integer.h"
#include "tools/output/output.h"
#include "x509/names.h"

/* The last arcs of more extensions under 2.5.29, and a reason code. */
enum {
    REASON_CODE = 21,
    DELTA_INDICATOR = 27,
    CERTIFICATE_ISSUER = 29,
    REMOVE_FROM_CRL = 8
};

struct listed {
    struct span serial;
    bool is_released;
};

/* CRLs with the same issuer, scope and signing key form a series, in which later ones replace or
 * amend earlier ones. What a CRL lacks is empty. */
struct crl {
    struct span issuer, scope, key;
    struct span number, base_number, time; /* as keys */
    struct span age;                       /* the number if all its series have one, or the time */
    struct listed *entries;
    size_t count;
};

typedef bool part_reader(const struct value *part, struct buffer *out);

static bool read_name(const struct value *name, struct buffer *key)
{
    /* A name that cannot be prepared is still equal to its own bytes. */
    if (!rule_key(rule_find(span_of("distinguishedNameMatch")), name, key)) {
        key->length = 0;
        buffer_append(key, name->tlv.whole);
    }
    return true;
}

static bool read_number(const struct value *number, struct buffer *key)
{
    if (number->tlv.contents.length)
        integer_sort_key(number->tlv.contents, key);
    return number->tlv.contents.length > 0;
}

static bool read_bytes(const struct value *part, struct buffer *bytes)
{
    buffer_append(bytes, part->tlv.contents);
    return true;
}

static bool read_key_identifier(const struct value *authority, struct buffer *bytes)
{
    struct value identifier;
    return value_field_named(authority, "keyIdentifier", &identifier) != FOUND ||
           read_bytes(&identifier, bytes);
}

static bool read_field(const struct value *record, const char *name, part_reader *read,
                       struct buffer *out)
{
    struct value field;
    return value_field_named(record, name, &field) == FOUND && read(&field, out);
}

/* Of a record that ends with its extensions. An absent one adds nothing. */
static bool read_extension(const struct value *record, int id, part_reader *read,
                           struct buffer *out)
{
    struct extension extension;
    enum found found = x509_find_extension(record, (enum extension_id)id, &extension);
    bool is_read = found == ABSENT || (found == FOUND && read(&extension.value, out));
    buffer_free(&extension.scratch);
    return is_read;
}

/* Moves what has been read into the arena. */
static bool kept(bool is_read, struct buffer *read, struct arena *arena, struct span *place)
{
    *place = keep(arena, read);
    read->length = 0;
    return is_read;
}

/* Appends a byte if the CRL is not about public-key certificates. */
static bool read_other_purpose(const struct value *point, struct buffer *mark)
{
    struct value flag;
    if (value_field_named(point, "onlyContainsAttributeCerts", &flag) != FOUND)
        return false;
    if (span_byte(flag.tlv.contents, 0) > 0)
        buffer_byte(mark, 1);
    return true;
}

/* In an indirect CRL, an entry can name another issuer for itself and those after it. */
static bool follow_issuer(const struct value *entry, const struct value *issuer, bool *is_own)
{
    struct extension names;
    enum found found = x509_find_extension(entry, (enum extension_id)CERTIFICATE_ISSUER, &names);
    struct span rest = found == FOUND ? names.value.tlv.contents : span_of("");
    *is_own &= found == ABSENT;
    while (rest.length && found == FOUND) {
        struct value choice;
        struct general_name name;
        if (!value_next_member(&names.value, &rest, &choice) || !general_name_open(&choice, &name))
            found = MALFORMED;
        else if (name.form == NAME_DIRECTORY)
            *is_own |= x509_same_name(&name.value, issuer) == TRUTH_TRUE;
    }
    buffer_free(&names.scratch);
    return found != MALFORMED;
}

static int compare_serials(const void *a, const void *b)
{
    return span_compare(((const struct listed *)a)->serial, ((const struct listed *)b)->serial);
}

/* A serial number that is listed twice counts as revoked unless both entries release it. */
static void sort_entries(struct crl *crl)
{
    size_t count = 0;
    qsort(crl->entries, crl->count, sizeof *crl->entries, compare_serials);
    for (size_t i = 0; i < crl->count; i++)
        if (count && compare_serials(&crl->entries[count - 1], &crl->entries[i]) == 0)
            crl->entries[count - 1].is_released &= crl->entries[i].is_released;
        else
            crl->entries[count++] = crl->entries[i];
    crl->count = count;
}

static bool read_entries(const struct value *signed_part, struct arena *arena, struct buffer *read,
                         struct crl *crl)
{
    struct value list, issuer, entry;
    size_t count;
    enum found found = value_field_named(signed_part, "revokedCertificates", &list);
    if (found != FOUND)
        return found == ABSENT;
    if (value_field_named(signed_part, "issuer", &issuer) != FOUND ||
        !tlv_count(list.tlv.contents, &count))
        return false;
    crl->entries = must_have(arena_allocate(arena, (count + 1) * sizeof *crl->entries));
    bool is_own = true;
    for (struct span rest = list.tlv.contents; rest.length;) {
        struct listed *listed = &crl->entries[crl->count];
        int64_t reason;
        if (!value_next_member(&list, &rest, &entry) || !follow_issuer(&entry, &issuer, &is_own) ||
            !kept(read_field(&entry, "userCertificate", read_number, read), read, arena,
                  &listed->serial) ||
            !read_extension(&entry, REASON_CODE, read_bytes, read))
            return false;
        listed->is_released =
            integer_to_int64(contents_of(read), &reason) && reason == REMOVE_FROM_CRL;
        read->length = 0;
        crl->count += is_own;
    }
    sort_entries(crl);
    return true;
}

static bool read_heading(const struct value *part, bool is_for_cas, struct arena *arena,
                         struct buffer *read, struct crl *crl)
{
    if (!read_extension(part, EXTENSION_DISTRIBUTION_POINT, read_bytes, read))
        return false;
    if (is_for_cas && !read->length)
        buffer_text(read, "for CAs");
    return kept(true, read, arena, &crl->scope) &&
           kept(read_field(part, "issuer", read_name, read), read, arena, &crl->issuer) &&
           kept(read_field(part, "thisUpdate", value_instant, read), read, arena, &crl->time) &&
           kept(read_extension(part, EXTENSION_AUTHORITY_KEY, read_key_identifier, read), read,
                arena, &crl->key) &&
           kept(read_extension(part, EXTENSION_CRL_NUMBER, read_number, read), read, arena,
                &crl->number) &&
           kept(read_extension(part, DELTA_INDICATOR, read_number, read), read, arena,
                &crl->base_number);
}

bool revocations_add(struct revocations *revocations, const struct value *value, bool is_for_cas)
{
    struct arena *arena = revocations->arena;
    struct crl crl = {0};
    struct value part;
    struct buffer read;
    buffer_init(&read);
    bool is_read = value_field(value, 0, &part) == FOUND &&
                   read_extension(&part, EXTENSION_DISTRIBUTION_POINT, read_other_purpose, &read);
    if (is_read && !read.length) {
        is_read = read_heading(&part, is_for_cas, arena, &read, &crl) &&
                  read_entries(&part, arena, &read, &crl);
        revocations->crls =
            must_have(arena_grow_array(arena, revocations->crls, revocations->count, sizeof crl));
        revocations->crls[revocations->count] = crl;
        revocations->count += is_read;
    }
    buffer_free(&read);
    return is_read;
}

static int compare_scopes(const struct crl *a, const struct crl *b)
{
    int order = span_compare(a->issuer, b->issuer);
    return order ? order : span_compare(a->scope, b->scope);
}

static int compare_series(const void *a, const void *b)
{
    const struct crl *left = a, *right = b;
    int order = compare_scopes(left, right);
    return order ? order : span_compare(left->key, right->key);
}

/* The newest first, and a complete CRL before a delta of the same age. */
static int compare_ages(const void *a, const void *b)
{
    const struct crl *left = a, *right = b;
    int order = span_compare(right->age, left->age);
    if (!order)
        order = span_compare(left->base_number, right->base_number);
    return order ? order : span_compare(right->time, left->time);
}

/* Moves a series' current CRLs to `*end`, newest first: the newest complete one, the newest delta
 * after it, and older deltas that reach from that one's base back to it. False if they do not. */
static bool keep_current(struct crl *series, size_t count, struct crl **end)
{
    bool is_numbered = true;
    for (size_t i = 0; i < count; i++)
        is_numbered &= series[i].number.length > 0;
    for (size_t i = 0; i < count; i++)
        series[i].age = is_numbered ? series[i].number : series[i].time;
    qsort(series, count, sizeof *series, compare_ages);
    struct span needed = {NULL, 0};
    bool is_joined = true;
    for (size_t i = 0; i < count; i++) {
        struct crl crl = series[i];
        if (crl.base_number.length && needed.length && span_compare(crl.number, needed) > 0)
            continue;
        is_joined &= span_compare(crl.number, needed) >= 0;
        *(*end)++ = crl;
        if (!crl.base_number.length)
            return is_joined;
        needed = crl.base_number;
    }
    return false;
}

bool revocations_settle(struct revocations *revocations)
{
    struct crl *crls = revocations->crls, *end = crls;
    bool is_whole = true;
    if (!revocations->count)
        return true;
    qsort(crls, revocations->count, sizeof *crls, compare_series);
    for (size_t from = 0, to = 0; from < revocations->count; from = to) {
        while (to < revocations->count && compare_series(&crls[from], &crls[to]) == 0)
            to++;
        is_whole &= keep_current(crls + from, to - from, &end);
    }
    revocations->count = (size_t)(end - crls);
    return is_whole;
}

/* Of the CRLs of one scope. A CA may sign them with another key than the certificate, but where
 * some have that very key, the others are those of another key's certificates. */
static bool scope_revokes(const struct crl *crls, size_t count, struct span key, struct span serial)
{
    bool has_own_key = false;
    for (size_t i = 0; i < count; i++)
        has_own_key |= key.length && span_equal(crls[i].key, key);
    const struct crl *released = NULL;
    for (const struct crl *crl = crls; crl < crls + count; crl++) {
        if (!crl->count || (has_own_key && crl->key.length && !span_equal(crl->key, key)) ||
            (released && span_equal(released->key, crl->key)))
            continue;
        const struct listed *listed = bsearch(&(struct listed){.serial = serial}, crl->entries,
                                              crl->count, sizeof *listed, compare_serials);
        if (listed && !listed->is_released)
            return true;
        released = listed ? crl : released;
    }
    return false;
}

static enum standing judge(const struct revocations *revocations, struct span issuer,
                           struct span key, struct span serial)
{
    const struct crl *crls = revocations->crls;
    size_t from = 0;
    for (size_t limit = revocations->count; from < limit;) {
        size_t middle = from + (limit - from) / 2;
        if (span_compare(crls[middle].issuer, issuer) < 0)
            from = middle + 1;
        else
            limit = middle;
    }
    enum standing standing = STANDING_WITHOUT_CRL;
    for (size_t to = from; from < revocations->count && span_equal(crls[from].issuer, issuer);
         from = to) {
        while (to < revocations->count && compare_scopes(&crls[from], &crls[to]) == 0)
            to++;
        if (scope_revokes(crls + from, to - from, key, serial))
            return STANDING_REVOKED;
        standing = STANDING_GOOD;
    }
    return standing;
}

enum standing revocations_judge(const struct revocations *revocations,
                                const struct value *certificate)
{
    struct value part;
    struct buffer issuer, key, serial;
    enum standing standing = STANDING_WITHOUT_CRL;
    buffer_init(&issuer);
    buffer_init(&key);
    buffer_init(&serial);
    if (value_field(certificate, 0, &part) == FOUND &&
        read_field(&part, "issuer", read_name, &issuer) &&
        read_field(&part, "serialNumber", read_number, &serial)) {
        read_extension(&part, EXTENSION_AUTHORITY_KEY, read_key_identifier, &key);
        standing =
            judge(revocations, contents_of(&issuer), contents_of(&key), contents_of(&serial));
    }
    buffer_free(&issuer);
    buffer_free(&key);
    buffer_free(&serial);
    return standing;
}
