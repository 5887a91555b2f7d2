/* Turns a chain of steps into the moves of a route. */
#include "match/compiler.h"

struct planner {
    struct route *route;
    size_t count;
    const struct step *select;     /* the one that the last SEQUENCE's leading OID decides */
    const struct step *met_select; /* it has its move already */
};

static bool add(struct planner *planner, struct move move)
{
    if (planner->count == ROUTE_MOST_MOVES)
        return false;
    planner->route->moves[planner->count++] = move;
    return true;
}

static bool add_entering(struct planner *planner, enum move_kind kind, uint32_t tag,
                         bool is_constructed, const struct step *step)
{
    uint8_t octet = tag_as_octet(tag), identifier = is_constructed ? octet | 0x20 : octet;
    return octet && add(planner, (struct move){kind, identifier, .step = step});
}

static bool add_wrappers(struct planner *planner, const struct asn1_type *type)
{
    for (const struct asn1_wrapper *wrapper = type->wrappers; wrapper; wrapper = wrapper->next)
        if (!add_entering(planner, MOVE_INSIDE, wrapper->tag, true, NULL))
            return false;
    return true;
}

static bool add_alternative(struct planner *planner, const struct step *step)
{
    const struct asn1_body *choice = step->type->body;
    struct move move = {MOVE_ALTERNATIVE, .step = step};
    for (size_t i = 0; i < choice->field_count; i++) {
        uint8_t octet = choice->fields[i].tag_octet;
        if ((octet & 0xC0) == 0x80 &&
            !asn1_field_takes(&choice->fields[step->number], tlv_short_tag(octet)))
            move.other_alternatives |= 1U << (octet & 0x1F);
    }
    return add(planner, move);
}

/* As in run_content, the contents are read only if the select after them holds. */
static bool add_content(struct planner *planner, const struct step *step)
{
    const struct asn1_type *string = step->type;
    if (string->kind != ASN1_OCTET_STRING || string->body->variant != VARIANT_NONE)
        return false;
    if (step->next == planner->select) {
        planner->met_select = step->next;
        if (!add_entering(planner, MOVE_SELECT, string->tag, false, step->next))
            return false;
    }
    return add_entering(planner, MOVE_INSIDE, string->tag, false, NULL);
}

static bool add_step(struct planner *planner, const struct step *step)
{
    const struct asn1_type *type = step->type;
    switch (step->kind) {
    case STEP_FIELD:
        if (type->kind == ASN1_CHOICE)
            return add_alternative(planner, step);
        planner->select = select_by_leading_oid(step);
        return type->kind == ASN1_SEQUENCE &&
               add_entering(planner, MOVE_FIELD, type->tag, true, step);
    case STEP_ALL:
        return add_entering(planner, MOVE_MEMBERS, type->tag, true, step);
    case STEP_CONTENT:
        return add_content(planner, step);
    case STEP_SELECT:
        return step == planner->met_select ||
               (step == planner->select && add(planner, (struct move){MOVE_SELECT, .step = step}));
    default:
        return false;
    }
}

/* A route keeps no enclosing values, so it must not end where an open type could ask for one. */
static bool is_simple(const struct asn1_type *type)
{
    return type->kind != ASN1_OPEN && !type->body;
}

static bool can_end_at(const struct asn1_type *type)
{
    if (type->kind != ASN1_CHOICE)
        return is_simple(type);
    for (size_t i = 0; i < type->body->field_count; i++)
        if (!is_simple(type->body->fields[i].type))
            return false;
    return true;
}

void route_plan(struct route *route, struct step *const *first_step)
{
    struct planner planner = {route, .count = 0};
    struct step *const *link = first_step;
    route->last_step = NULL;
    /* The value that it starts from is inside its explicit tags already. */
    for (; (*link)->next; link = &(*link)->next)
        if ((link != first_step && !add_wrappers(&planner, (*link)->type)) ||
            !add_step(&planner, *link))
            return;
    if (link != first_step && can_end_at((*link)->type) &&
        add(&planner, (struct move){MOVE_ARRIVE, .step = NULL}))
        route->last_step = link;
}
