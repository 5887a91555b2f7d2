#include "matching-rules/program_cache.h"

#include <pthread.h>

#include "base/hash.h"
#include "syntaxes/binding.h"

enum {
    BUCKET_COUNT = 256,
    RESTING_BYTES = 256 << 10,
    SEARCHING_BYTES = 64 << 20
};

/* It lies in its program's arena. */
struct entry {
    const Syntax *slapd_syntax;
    const struct rule *path_rule;
    struct compiled compiled;
    struct entry *next;
    size_t bytes; /* as counted in the cache's */
};

struct cache {
    struct entry *latest;
    struct entry *
        *newest;         /* the bucket that begins with the last filter compiled before a search */
    struct entry *spare; /* in no bucket: the last search's, whose program may serve the next */
    unsigned generation, searches;
    size_t bytes, emptyings;
    struct entry *buckets[BUCKET_COUNT];
};

static _Thread_local struct cache *thread_cache;
static pthread_key_t cache_key;
static pthread_once_t cache_key_once = PTHREAD_ONCE_INIT;
static bool has_cache_key;

static void free_spare(struct cache *cache)
{
    if (cache->spare)
        program_free(cache->spare->compiled.program);
    cache->spare = NULL;
}

static void empty(struct cache *cache)
{
    free_spare(cache);
    for (size_t i = 0; i < BUCKET_COUNT; i++) {
        while (cache->buckets[i]) {
            struct entry *entry = cache->buckets[i];
            cache->buckets[i] = entry->next;
            program_free(entry->compiled.program);
        }
    }
    cache->latest = NULL;
    cache->newest = NULL;
    cache->bytes = 0;
    cache->emptyings++;
    cache->generation = schema_generation;
}

static void free_cache(void *cache)
{
    empty(cache);
    ber_memfree(cache);
    thread_cache = NULL;
}

static void make_cache_key(void)
{
    has_cache_key = pthread_key_create(&cache_key, free_cache) == 0;
}

static struct cache *own_cache(void)
{
    if (!thread_cache) {
        thread_cache = ber_memcalloc(1, sizeof *thread_cache);
        pthread_once(&cache_key_once, make_cache_key);
        if (has_cache_key)
            pthread_setspecific(cache_key, thread_cache);
    }
    return thread_cache;
}

static bool is_for(const struct entry *entry, const Syntax *syntax, struct span text,
                   const struct rule *path_rule)
{
    return entry->slapd_syntax == syntax && entry->path_rule == path_rule &&
           span_equal(entry->compiled.program->text, text);
}

static struct entry *compile(const Syntax *slapd_syntax, struct span text,
                             const struct rule *path_rule, struct error *error)
{
    const struct syntax *syntax = binding_find(slapd_syntax);
    if (!syntax) {
        error_set(error, 0, "this attribute's syntax has no ASN.1 type");
        return NULL;
    }
    struct program *program =
        path_rule ? program_compile_path(syntax->type, syntax->library, text, path_rule, error)
                  : program_compile(syntax->type, syntax->library, text, error);
    struct entry *entry = program ? arena_allocate(&program->arena, sizeof *entry) : NULL;
    if (entry)
        *entry = (struct entry){slapd_syntax, path_rule, {program, syntax}, NULL, 0};
    else if (program)
        error_set(error, 0, "out of memory");
    if (!entry)
        program_free(program);
    return entry;
}

static struct entry *reuse_spare(struct cache *cache, const Syntax *syntax, struct span text)
{
    struct entry *entry = cache->spare;
    if (entry && entry->slapd_syntax == syntax && program_reassert(entry->compiled.program, text)) {
        cache->spare = NULL;
        return entry;
    }
    free_spare(cache);
    return NULL;
}

static OWN_FRAME struct entry *find_or_add(struct cache *cache, const Syntax *syntax,
                                           struct span text, const struct rule *path_rule,
                                           struct error *error)
{
    if (cache->generation != schema_generation)
        empty(cache);
    struct entry **bucket = &cache->buckets[hash_bytes(text, (uintptr_t)syntax) % BUCKET_COUNT];
    for (struct entry *entry = *bucket; entry; entry = entry->next)
        if (is_for(entry, syntax, text, path_rule))
            return entry;
    if (cache->bytes > (cache->searches ? SEARCHING_BYTES : RESTING_BYTES))
        empty(cache);
    struct entry *entry = path_rule ? NULL : reuse_spare(cache, syntax, text);
    if (!entry)
        entry = compile(syntax, text, path_rule, error);
    if (entry) {
        entry->bytes = entry->compiled.program->arena.size;
        entry->next = *bucket;
        *bucket = entry;
        cache->bytes += entry->bytes;
        cache->newest = path_rule || cache->searches ? NULL : bucket;
    }
    return entry;
}

struct compiled program_cache_get(const Syntax *syntax, struct span text,
                                  const struct rule *path_rule, struct error *error)
{
    struct cache *cache = own_cache();
    if (!cache) {
        error_set(error, 0, "out of memory");
        return (struct compiled){0};
    }
    if (!cache->latest || cache->generation != schema_generation ||
        !is_for(cache->latest, syntax, text, path_rule))
        cache->latest = find_or_add(cache, syntax, text, path_rule, error);
    return cache->latest ? cache->latest->compiled : (struct compiled){0};
}

void program_cache_keep(struct kept_program *kept, struct compiled path)
{
    *kept = (struct kept_program){path, thread_cache, path.program ? thread_cache->emptyings : 0};
}

bool program_cache_still_has(const struct kept_program *kept)
{
    const struct cache *cache = thread_cache;
    return kept->compiled.program && kept->cache == cache && kept->emptyings == cache->emptyings;
}

void program_cache_begin_search(void)
{
    if (own_cache())
        thread_cache->searches++;
}

/* A lookup's filter seldom comes again, but the next one often differs only in its value. */
static void make_newest_spare(struct cache *cache)
{
    struct entry *entry = *cache->newest;
    *cache->newest = entry->next;
    cache->newest = NULL;
    cache->latest = NULL;
    cache->bytes -= entry->bytes;
    free_spare(cache);
    cache->spare = entry;
    if (entry->compiled.program->arena.size > RESTING_BYTES)
        free_spare(cache);
}

void program_cache_end_search(void)
{
    struct cache *cache = thread_cache;
    if (!cache || !cache->searches || --cache->searches)
        return;
    if (cache->newest)
        make_newest_spare(cache);
    if (cache->bytes > RESTING_BYTES)
        empty(cache);
}
