#include "slapd/id_lists.h"

#include "slapd/filter.h"

/* A list begins with its length. With NOID there, the first and last ID follow. */
enum {
    LIST_LENGTH,
    RANGE_FIRST,
    RANGE_LAST,
    RANGE_SIZE
};

size_t id_list_capacity(void)
{
    return *mdb.idl_size - 1;
}

static slap_mask_t kinds_for(const Filter *term)
{
    switch (term->f_choice) {
    case LDAP_FILTER_PRESENT:
        return SLAP_INDEX_PRESENT;
    case LDAP_FILTER_SUBSTRINGS:
        return SLAP_INDEX_SUBSTR;
    case LDAP_FILTER_APPROX:
        return SLAP_INDEX_APPROX | SLAP_INDEX_EQUALITY;
    case LDAP_FILTER_EXT:
        return 0;
    default:
        return SLAP_INDEX_EQUALITY;
    }
}

/* Not by mdb_index_param, which would count each miss in olmDbNotIndexed a second time. */
bool native_index_serves(const BackendDB *be, const Filter *term)
{
    const AttributeDescription *attribute = attribute_of_term(term);
    if (attribute == slap_schema.si_ad_entryDN)
        return true;
    for (const AttributeType *type = attribute ? attribute->ad_type : NULL; type;
         type = type->sat_sup) {
        const AttrInfo *index = type->sat_ad ? mdb.attr_mask(be->be_private, type->sat_ad) : NULL;
        if (index)
            return index->ai_indexmask & kinds_for(term);
    }
    return false;
}

bool native_index_is_coming(const BackendDB *be, AttributeDescription *attribute)
{
    const AttrInfo *index = mdb.attr_mask(be->be_private, attribute);
    return index && (index->ai_newmask & SLAP_INDEX_EQUALITY);
}

bool native_count_candidates(Operation *op, MDB_txn *txn, const Filter *term, size_t *count)
{
    /* One term needs two lists and no stack. Only the pages that get IDs are touched. */
    ID *ids = ber_memalloc(2 * sizeof *ids * *mdb.idl_size);
    Filter copy = *term;
    if (!ids)
        return false;
    memset(ids, 0, RANGE_SIZE * sizeof *ids);
    bool is_list = mdb.filter_candidates(op, txn, &copy, ids, ids + *mdb.idl_size, NULL) == 0 &&
                   ids[LIST_LENGTH] != NOID;
    *count = ids[LIST_LENGTH];
    ber_memfree(ids);
    return is_list;
}

ID highest_entry_id(Operation *op, MDB_txn *txn)
{
    Filter everything = {.f_choice = SLAPD_FILTER_COMPUTED, .f_result = LDAP_COMPARE_TRUE};
    ID ids[RANGE_SIZE] = {0};
    mdb.filter_candidates(op, txn, &everything, ids, NULL, NULL);
    return ids[RANGE_LAST];
}
