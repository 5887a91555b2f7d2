/* A filter whose truth the overlay decides for each entry.
 *
 * slapd's filters have no callbacks, but each term asks for access to its attribute, with the
 * operation and the entry at hand. A probe begins with a term on an attribute of its own; the
 * access check runs the probe and leaves its result in a constant term. */
#ifndef GSER_SLAPD_PROBE_H
#define GSER_SLAPD_PROBE_H

#include "slapd/slapd.h"

#include <stdbool.h>

struct probe {
    Filter filter; /* to give to slapd */
    Filter trigger, presence, result;
    AttributeDescription attribute;
    /* Returns what test_filter would. */
    int (*run)(struct probe *probe, Operation *op, Entry *entry);
};

/* Until the probe first runs, `first_terms` stand in the filter, for mdb to pick candidates by. */
void probe_init(struct probe *probe, int (*run)(struct probe *probe, Operation *op, Entry *entry),
                Filter *first_terms);

/* Marks a probe's attribute, as its ad_next. */
extern AttributeDescription probe_mark;

static inline bool is_probe_attribute(const AttributeDescription *attribute)
{
    return attribute->ad_next == &probe_mark;
}

/* Runs the probe that the attribute belongs to, and says whether to grant the access. A result of
 * FALSE holds either way, and a refusal spares slapd looking for the attribute in the entry. */
bool probe_answer(Operation *op, Entry *entry, AttributeDescription *attribute);

#endif
