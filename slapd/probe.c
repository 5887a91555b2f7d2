#include "slapd/probe.h"

#include "base/span.h"

AttributeDescription probe_mark;

void probe_init(struct probe *probe, int (*run)(struct probe *probe, Operation *op, Entry *entry),
                Filter *first_terms)
{
    probe->attribute = *slap_schema.si_ad_children; /* no entry holds it */
    probe->attribute.ad_next = &probe_mark;
    probe->run = run;
    probe->presence = (Filter){.f_choice = LDAP_FILTER_PRESENT, .f_desc = &probe->attribute};
    probe->result =
        (Filter){.f_choice = SLAPD_FILTER_COMPUTED, .f_result = SLAPD_COMPARE_UNDEFINED};
    probe->trigger = (Filter){.f_choice = LDAP_FILTER_NOT,
                              .f_not = &probe->presence,
                              .f_next = first_terms ? first_terms : &probe->result};
    probe->filter = (Filter){.f_choice = LDAP_FILTER_AND, .f_and = &probe->trigger};
}

bool probe_answer(Operation *op, Entry *entry, AttributeDescription *attribute)
{
    struct probe *probe = CONTAINER_OF(attribute, struct probe, attribute);
    probe->trigger.f_next = &probe->result;
    probe->result.f_result = probe->run(probe, op, entry);
    return probe->result.f_result != LDAP_COMPARE_FALSE;
}
