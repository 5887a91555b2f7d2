/* Which certificates their issuers' current CRLs revoke (RFC 5280, 5). Signatures are not checked.
 */
#ifndef GSER_TOOLS_SEARCH_REVOCATION_H
#define GSER_TOOLS_SEARCH_REVOCATION_H

#include "base/arena.h"
#include "ber/value.h"

/* Set only the arena. */
struct revocations {
    struct arena *arena;
    struct crl *crls;
    size_t count;
};

enum standing {
    STANDING_GOOD,
    STANDING_REVOKED,
    STANDING_WITHOUT_CRL
};

/* False if the CRL is malformed. One that is known to be for CAs replaces no other. */
bool revocations_add(struct revocations *revocations, const struct value *crl, bool is_for_cas);
/* After the last one: drops the CRLs that later ones replace. False if a delta lacks its base. */
bool revocations_settle(struct revocations *revocations);
enum standing revocations_judge(const struct revocations *revocations,
                                const struct value *certificate);

#endif
