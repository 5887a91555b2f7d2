#include "syntaxes/refusal.h"

#include "base/hash.h"
#include "slapd/berval.h"

enum {
    KEPT_BYTES = 64,
    MOST_PLACES_TRIED = 64
};

/* Enough to know the input again; it may be freed by the time someone asks. */
struct refusal {
    bool is_set;
    uint8_t beginning[KEPT_BYTES];
    size_t length;
    uint64_t hash;
    struct error_text reason;
};

static _Thread_local struct refusal last[REFUSAL_KIND_COUNT];

static size_t kept_length(const struct refusal *refusal)
{
    return refusal->length < KEPT_BYTES ? refusal->length : KEPT_BYTES;
}

int refusal_note(enum refusal_kind kind, const Syntax *syntax, const struct berval *input,
                 const struct error *error)
{
    struct span bytes = span_of_berval(input);
    struct refusal *refusal = &last[kind];
    *refusal =
        (struct refusal){true, {0}, bytes.length, hash_bytes(bytes, 0), error_describe(error)};
    memcpy(refusal->beginning, bytes.data, kept_length(refusal));
    /* Anyone can cause these, so a server logs them only along with its operations. */
    int level = slapMode & SLAP_TOOL_MODE ? LDAP_DEBUG_ANY : LDAP_DEBUG_STATS;
    Debug(level, "gser: %s%s%s: %s\n",
          kind == REFUSED_VALUE ? "refused a value" : "a filter is Undefined",
          syntax ? " for syntax " : "", syntax ? syntax->ssyn_oid : "", refusal->reason.text);
    return LDAP_INVALID_SYNTAX;
}

/* The last octet of a BER length stands before a value, which tells it from a part of another. */
static bool holds_input(struct span request, const struct refusal *refusal)
{
    uint8_t wanted[1 + KEPT_BYTES] = {(uint8_t)refusal->length};
    memcpy(wanted + 1, refusal->beginning, kept_length(refusal));
    for (int tries = 0; tries < MOST_PLACES_TRIED; tries++) {
        const uint8_t *place =
            memmem(request.data, request.length, wanted, 1 + kept_length(refusal));
        if (!place)
            return false;
        request = span_from(request, span_offset_of(request, place) + 1);
        if (refusal->length <= request.length &&
            hash_bytes(span_slice(request, 0, refusal->length), 0) == refusal->hash)
            return true;
    }
    return false;
}

/* With the same bytes in this request, the reason tells its sender nothing of another's. */
const char *refusal_for(enum refusal_kind kind, const Operation *op)
{
    struct refusal *refusal = &last[kind];
    struct berval request;
    /* ber_flatten2 writes a NUL where reading stopped, which is harmless only at the end. */
    bool is_ours = refusal->is_set && op->o_ber && ber_remaining(op->o_ber) == 0 &&
                   ber_flatten2(op->o_ber, &request, 0) == 0 &&
                   holds_input(span_of_berval(&request), refusal);
    refusal->is_set = false;
    return is_ours ? refusal->reason.text : NULL;
}

const char *refusal_take(enum refusal_kind kind)
{
    bool was_set = last[kind].is_set;
    last[kind].is_set = false;
    return was_set ? last[kind].reason.text : NULL;
}
