#include "slapd/overlay_deletion.h"

static BI_op_func *slapd_delete;
static deletion_test *allows_deletion;

/* For olcOverlay={n}gser,olcDatabase={m}...; databases are listed in the order of their numbers. */
static BackendDB *database_of_overlay(struct berval *name)
{
    static const char prefix[] = "olcDatabase={";
    struct berval rdn, parent;
    dnRdn(name, &rdn);
    dnParent(name, &parent);
    const char *type = ber_bvchr(&rdn, '}');
    if (!type || strncasecmp(rdn.bv_val, "olcOverlay={", sizeof "olcOverlay={" - 1) != 0 ||
        strncasecmp(type, "}gser,", sizeof "}gser," - 1) != 0 ||
        strncasecmp(parent.bv_val, prefix, sizeof prefix - 1) != 0)
        return NULL;
    long number = strtol(parent.bv_val + sizeof prefix - 1, NULL, 10);
    BackendDB *be = number >= 0 ? LDAP_STAILQ_FIRST(&backendDB) : NULL;
    for (; be && number > 0; number--)
        be = LDAP_STAILQ_NEXT(be, be_next);
    return be;
}

static int delete_entry(Operation *op, SlapReply *rs)
{
    const BackendDB *be = be_shadow_update(op) ? NULL : database_of_overlay(&op->o_req_ndn);
    Entry *entry = NULL;
    struct error error;
    if (!be || allows_deletion(be, &error) ||
        be_entry_get_rw(op, &op->o_req_ndn, NULL, NULL, 0, &entry) != LDAP_SUCCESS)
        return slapd_delete(op, rs);
    bool may_know = access_allowed(op, entry, slap_schema.si_ad_entry, NULL, ACL_WDEL, NULL);
    be_entry_release_r(op, entry);
    send_ldap_error(op, rs, may_know ? LDAP_UNWILLING_TO_PERFORM : LDAP_INSUFFICIENT_ACCESS,
                    may_know ? error.message : NULL);
    rs->sr_text = NULL;
    return rs->sr_err;
}

void overlay_deletion_start(deletion_test *allows)
{
    BackendInfo *config = backend_info("config");
    allows_deletion = allows;
    slapd_delete = config->bi_op_delete;
    config->bi_op_delete = delete_entry;
}
