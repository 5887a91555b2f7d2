/* A short way along a chain of steps, through usual BER: it moves over bytes, and makes a cursor
 * only for what it arrives at. It finds what the steps would, or gives up and leaves it to them. */
#ifndef GSER_MATCH_ROUTE_H
#define GSER_MATCH_ROUTE_H

#include "ber/value.h"

enum {
    ROUTE_MOST_MOVES = 24,
    ROUTE_MOST_ARRIVALS = 8
};

/* Each starts from one whole element. */
enum move_kind {
    MOVE_ARRIVE,
    MOVE_INSIDE,      /* to the one element in an explicit tag or an OCTET STRING */
    MOVE_FIELD,       /* to a component of a SEQUENCE */
    MOVE_MEMBERS,     /* to each member of a list */
    MOVE_ALTERNATIVE, /* goes on only if it is that alternative of a CHOICE */
    MOVE_SELECT,      /* goes on only if the last SEQUENCE began with the select's OID */
};

struct move {
    uint8_t kind;
    uint8_t identifier;          /* the octet that the element must begin with, to be entered */
    uint32_t other_alternatives; /* a bit for each of their context tags */
    const struct step *step;
};

struct route {
    struct step *const *last_step; /* NULL if there is no route; program_reassert changes it */
    struct move moves[ROUTE_MOST_MOVES];
};

struct arrivals {
    size_t count;
    struct value components[ROUTE_MOST_ARRIVALS];
};

/* Many chains have no route. The steps must stay where they are. */
void route_plan(struct route *route, struct step *const *first_step);
/* Lists the components that the last step would be given; false if it gives up.
 * `sought` is program_seek's. */
bool route_follow(const struct route *route, const struct value *value, struct span sought,
                  struct arrivals *arrivals);

#endif
