/* Questions about the nodes of slapd's filters. */
#ifndef GSER_SLAPD_FILTER_H
#define GSER_SLAPD_FILTER_H

#include "slapd/slapd.h"

#include <stdbool.h>

/* If so, they are a list from f_list. */
static inline bool has_operands(const Filter *filter)
{
    return filter->f_choice == LDAP_FILTER_AND || filter->f_choice == LDAP_FILTER_OR ||
           filter->f_choice == LDAP_FILTER_NOT;
}

/* NULL for a constant, an Undefined term, and an extensible match without an attribute. */
static inline AttributeDescription *attribute_of_term(const Filter *term)
{
    switch (term->f_choice) {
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

/* slapd leaves (!(Undefined)) as a constant that is none of its three. */
static inline bool is_undefined_term(const Filter *term)
{
    if (term->f_choice == SLAPD_FILTER_COMPUTED)
        return term->f_result != LDAP_COMPARE_TRUE && term->f_result != LDAP_COMPARE_FALSE;
    return term->f_choice & SLAPD_FILTER_UNDEFINED;
}

#endif
