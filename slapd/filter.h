/* Questions about the nodes of slapd's filters. */
#ifndef GSER_SLAPD_FILTER_H
#define GSER_SLAPD_FILTER_H

#include "slapd/slapd.h"

#include <stdbool.h>

/* f_choice, less the flag by which 2.7's dynlist says that two nodes share their operands. */
static inline ber_tag_t filter_choice(const Filter *filter)
{
#ifdef SLAPD_FILTER_REUSED
    return filter->f_choice & ~(ber_tag_t)SLAPD_FILTER_REUSED;
#else
    return filter->f_choice;
#endif
}

/* If so, they are a list from f_list. */
static inline bool has_operands(const Filter *filter)
{
    ber_tag_t choice = filter_choice(filter);
    return choice == LDAP_FILTER_AND || choice == LDAP_FILTER_OR || choice == LDAP_FILTER_NOT;
}

/* Also of a term that slapd has marked as Undefined. */
static inline AttributeDescription *attribute_named_in(const Filter *term)
{
    switch (term->f_choice & ~(ber_tag_t)SLAPD_FILTER_UNDEFINED) {
    case LDAP_FILTER_EQUALITY:
    case LDAP_FILTER_APPROX:
    case LDAP_FILTER_GE:
    case LDAP_FILTER_LE:
        return term->f_av_desc;
    case LDAP_FILTER_SUBSTRINGS:
        return term->f_sub_desc;
    case LDAP_FILTER_PRESENT:
        return term->f_desc;
    case LDAP_FILTER_EXT:
        return term->f_mr_desc;
    default:
        return NULL;
    }
}

/* NULL for a constant, an Undefined term, and an extensible match without an attribute. */
static inline AttributeDescription *attribute_of_term(const Filter *term)
{
    return term->f_choice & SLAPD_FILTER_UNDEFINED ? NULL : attribute_named_in(term);
}

/* Is `test` true of any term, at any depth? slapd has bounded that. */
static inline bool filter_has_term(const Filter *filter,
                                   bool (*test)(const Filter *term, const void *context),
                                   const void *context)
{
    if (!has_operands(filter))
        return test(filter, context);
    const Filter *operand = filter->f_list;
    while (operand && !filter_has_term(operand, test, context))
        operand = operand->f_next;
    return operand != NULL;
}

/* Stands for slapd's test_filter. Without an operation, no access is checked. */
typedef int filter_test(Operation *op, Entry *entry, Filter *filter);

/* slapd leaves (!(Undefined)) as a constant that is none of its three. */
static inline bool is_undefined_term(const Filter *term)
{
    if (term->f_choice == SLAPD_FILTER_COMPUTED)
        return term->f_result != LDAP_COMPARE_TRUE && term->f_result != LDAP_COMPARE_FALSE;
    return term->f_choice & SLAPD_FILTER_UNDEFINED;
}

#endif
