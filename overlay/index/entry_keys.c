#include "overlay/index/entry_keys.h"

#include "overlay/alias/value.h"
#include "overlay/index/grams.h"
#include "overlay/source.h"
#include "slapd/berval.h"

struct gathering {
    const struct component_index *index;
    ID entry;
    struct postings *postings;
    size_t components, keyed_components;
};

/* In an index with ranges a time needs no second key, since few fall in one second. */
static uint64_t equality_key(const struct component_index *index, struct span rule_key)
{
    return index->has_ranges && index->rule->key == KEY_TIME ? key_of_time(rule_key)
                                                             : key_hashed(rule_key);
}

/* Leaves the rule's own key in `key`. */
static bool make_keys(const struct component_index *index, const struct value *value,
                      struct buffer *key, struct component_keys *keys)
{
    if (!rule_key(index->rule, value, key))
        return false;
    keys->equality = equality_key(index, buffer_span(key));
    keys->order = !index->has_ranges             ? 0
                  : index->rule->key == KEY_TIME ? keys->equality
                                                 : key_of_integer(value->tlv.contents);
    return true;
}

bool keys_of_component(const struct component_index *index, const struct value *value,
                       struct component_keys *keys)
{
    struct buffer key;
    buffer_init(&key);
    bool is_made = make_keys(index, value, &key, keys);
    buffer_free(&key);
    return is_made;
}

static void post(struct gathering *gathering, uint64_t key)
{
    postings_add(gathering->postings, (struct key){gathering->index->id, key}, gathering->entry);
}

static void post_gram(uint64_t key, uint64_t same, void *context)
{
    (void)same;
    post(context, key);
}

static void post_grams(struct gathering *gathering, struct span text)
{
    if (gathering->index->has_substrings)
        grams_visit(text, ROLE_WHOLE, post_gram, gathering);
}

/* For ASCII, an alias's rule and ours mostly normalize alike, and `posted` has given the keys. */
static void post_alias_keys(struct gathering *gathering, AttributeDescription *alias,
                            const struct value *component, const struct buffer *posted)
{
    struct berval value, normal;
    enum conversion conversion = alias_value(alias, component, &value, &normal);
    gathering->postings->failed |= conversion == CONVERSION_LACKS_MEMORY;
    if (conversion != CONVERSION_DONE)
        return;
    if (!posted || !span_equal(buffer_span(posted), span_of_berval(&normal))) {
        post(gathering, key_hashed(span_of_berval(&normal)));
        post_grams(gathering, span_of_berval(&normal));
    }
    ber_memfree(value.bv_val);
    ber_memfree(normal.bv_val);
}

static void gather(const struct value *component, void *context)
{
    struct gathering *gathering = context;
    const struct component_index *index = gathering->index;
    struct component_keys keys = {0, 0};
    struct buffer key;
    buffer_init(&key);
    gathering->components++;
    if (make_keys(index, component, &key, &keys)) {
        gathering->keyed_components++;
        post(gathering, keys.equality);
        if (keys.order)
            post(gathering, index->rule->key == KEY_TIME ? key_of_day(keys.order) : keys.order);
        post_grams(gathering, buffer_span(&key));
    }
    gathering->postings->failed |= key.failed;
    bool is_hashed = keys.equality && keys.equality != keys.order;
    for (AttributeDescription **alias = index->keyed_aliases; alias && *alias; alias++)
        post_alias_keys(gathering, *alias, component, is_hashed ? &key : NULL);
    buffer_free(&key);
}

void keys_of_value(const struct component_index *index, const struct berval *stored, ID entry,
                   struct postings *postings)
{
    struct gathering gathering = {index, entry, postings, 0, 0};
    postings->failed |= !source_visit(&index->source, index->rule, stored, gather, &gathering);
    if (gathering.components)
        post(&gathering, KEY_PRESENT);
    /* Only component filters ask for this key, and they use no index that has words. */
    if (gathering.keyed_components == 0 && index->source.derivation.count == 0)
        post(&gathering, KEY_ABSENT);
    if (gathering.keyed_components > 1 && index->has_ranges)
        post(&gathering, KEY_SEVERAL);
}

void keys_of_value_count(const struct component_index *index, Attribute *attributes, ID entry,
                         struct postings *postings)
{
    unsigned count = 0;
    for (Attribute *a = attributes; (a = attrs_find(a, index->source.attribute)); a = a->a_next)
        count += a->a_numvals;
    if (count > 1 && index->has_ranges)
        postings_add(postings, (struct key){index->id, KEY_SEVERAL}, entry);
}

void keys_of_attributes(const struct component_index *index, Attribute *attributes, ID entry,
                        struct postings *postings)
{
    if (!index->id)
        return;
    for (Attribute *a = attributes; (a = attrs_find(a, index->source.attribute)); a = a->a_next)
        for (unsigned i = 0; i < a->a_numvals; i++)
            keys_of_value(index, &a->a_vals[i], entry, postings);
    keys_of_value_count(index, attributes, entry, postings);
}

void keys_of_entry(const struct database *database, const Entry *entry, struct postings *postings)
{
    for (const struct component_index *index = database->indexes; index; index = index->next)
        keys_of_attributes(index, entry->e_attrs, entry->e_id, postings);
}
