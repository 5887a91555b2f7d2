/* Lets a loop over a list pass over members by their first bytes. It stops at unusual BER. */
#ifndef GSER_MATCH_SKIPPING_H
#define GSER_MATCH_SKIPPING_H

#include "ber/integer.h"
#include "match/program.h"

/* Gives the contents of a record's first component; false unless it is a short one of `kind`. */
static ALWAYS_INLINE bool read_leading_value(struct span record, enum asn1_kind kind,
                                             struct span *found)
{
    if (record.length < 3)
        return false;
    *found = span_at(record.data + 2, record.data[1]);
    return record.data[0] == kind && found->length - 1 < 0x7F && found->length <= record.length - 2;
}

/* Passes over the members that plainly begin with another value than the step looks for.
 * `*met_select` becomes the select that holds for the first member left, or NULL. */
static ALWAYS_INLINE struct span skip_others(const struct step *all, struct span wanted,
                                             struct span members, const struct step **met_select)
{
    const enum asn1_kind kind = all->leading_kind;
    *met_select = NULL;
    while (members.length && members.data[0] == (0x20 | ASN1_SEQUENCE)) {
        struct tlv_sizes sizes = tlv_measure(members.data, members.length);
        struct span found;
        if (!read_leading_value(span_at(members.data + sizes.header, sizes.contents), kind, &found))
            break;
        if (span_equal_short(kind == ASN1_INTEGER ? integer_trim(found) : found, wanted)) {
            *met_select = all->leading_select;
            break;
        }
        members = span_from(members, sizes.header + sizes.contents);
    }
    return members;
}

/* Passes over the sets that hold only such members, as most RDNs of a name do. */
static inline struct span skip_sets(const struct step *inner, struct span sets)
{
    const struct step *unused;
    while (sets.length && sets.data[0] == (0x20 | ASN1_SET)) {
        struct tlv_sizes sizes = tlv_measure(sets.data, sets.length);
        struct span members = span_at(sets.data + sizes.header, sizes.contents);
        if (!sizes.header || skip_others(inner, inner->leading_contents, members, &unused).length)
            break;
        sets = span_from(sets, sizes.header + sizes.contents);
    }
    return sets;
}

/* The members from the first that `all`, a STEP_ALL, must look at. `sought` is program_seek's. */
static ALWAYS_INLINE struct span skip_members(const struct step *all, struct span sought,
                                              struct span members, const struct step **met_select)
{
    const struct span wanted = all->visits_leading_integer ? sought : all->leading_contents;
    if (wanted.length)
        return skip_others(all, wanted, members, met_select);
    return all->has_sets_to_skip ? skip_sets(all->next, members) : members;
}

#endif
