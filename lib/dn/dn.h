/* Distinguished names as strings (RFC 2253 and 4514) and as BER. */
#ifndef GSER_DN_DN_H
#define GSER_DN_DN_H

#include "asn1/schema.h"
#include "ber/value.h"

/* These append the contents octets of an RDNSequence, or of one RDN. They read the LDAPv2 forms
 * too, and then set `*is_lenient`, which may be NULL. */
bool dn_parse(struct span text, struct buffer *ber, bool *is_lenient, struct error *error);
bool dn_parse_rdn(struct span text, struct buffer *ber, bool *is_lenient, struct error *error);

/* Appends the BER of an attribute's value, from the string that it would be in a name. */
bool dn_encode_value(const struct attribute *attribute, struct span text, struct buffer *ber,
                     struct error *error);

enum dn_style {
    DN_READABLE, /* RFC 4514, with the usual short names */
    DN_EXACT,    /* a normal form that keeps each string as it is */
    DN_MATCHING, /* the normal form under each attribute type's equality rule */
    /* For keys, which are not stored in entries. As DN_MATCHING, but a name equals what OpenSSL
     * prints for it: a string counts as its text even where its attribute or type forbids it. */
    DN_KEY,
};

/* These take contents octets, and fail if those are malformed. */
bool dn_write(struct span rdns, enum dn_style style, struct buffer *text);
bool dn_write_rdn(struct span pairs, enum dn_style style, struct buffer *text);
/* As dn_write, less the empty RDNs. */
bool dn_write_filled(struct span rdns, enum dn_style style, struct buffer *text);
/* Has `write` append each RDN, the last one first, with commas between them. */
bool dn_join_rdns(struct span rdns,
                  bool (*write)(void *context, struct span pairs, struct buffer *text),
                  void *context, struct buffer *text);

/* The attribute as names treat it: one that the schema lacks is a case-ignore string. */
struct attribute dn_attribute(struct span oid);
/* Is this value compared as text, whichever string type it has? */
bool dn_value_is_text(const struct attribute *attribute, const struct tlv *value);

/* Takes one AttributeTypeAndValue off the contents of an RDN. */
static inline bool dn_next_pair(struct span *pairs, struct span *oid, struct tlv *value)
{
    struct tlv pair, type;
    if (!tlv_read(pairs, &pair) || pair.tag != ASN1_SEQUENCE || !pair.is_constructed ||
        !tlv_read(&pair.contents, &type) || type.tag != ASN1_OID || type.is_constructed)
        return false;
    *oid = type.contents;
    return tlv_read_only(pair.contents, value);
}

/* Takes one RDN off the contents of an RDNSequence and gives its contents. */
static inline bool dn_next_rdn(struct span *rdns, struct span *pairs)
{
    struct tlv rdn;
    if (!tlv_read(rdns, &rdn) || rdn.tag != ASN1_SET || !rdn.is_constructed)
        return false;
    *pairs = rdn.contents;
    return true;
}

/* Moves past empty RDNs, which real certificates have and which no string form shows. */
static inline struct span dn_skip_empty_rdns(struct span rdns)
{
    struct span pairs;
    for (struct span rest = rdns; dn_next_rdn(&rest, &pairs) && pairs.length == 0;)
        rdns = rest;
    return rdns;
}

/* An attribute value in a name may hold another name. These bound that, for each thread. */
bool dn_enter_value(void);
void dn_leave_value(void);

#endif
