#include "overlay/index/spill.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    MOST_RUNS = 1024,
    READ_BYTES = 4096,
    WRITE_BYTES = 1 << 16,
    LONGEST_RECORD = 10 + sizeof(struct key)
};

/* A record is a number in groups of seven bits, then what is new of the key. The number's low bits
 * are one of these. The others are the entry's ID, less the last one if the key is the same. */
enum novelty {
    SAME_KEY,
    NEW_VALUE,
    NEW_INDEX,
    NOVELTY_BITS = 2
};

struct run {
    off_t unread, end;
    size_t next, count; /* in the buffer */
    struct posting head;
    uint8_t buffer[READ_BYTES];
};

struct spill {
    int file;
    bool has_failed_to_write, is_being_read;
    size_t run_count;
    struct run *heap[MOST_RUNS]; /* while it is read: the runs that are left, lowest head first */
    struct run runs[MOST_RUNS];
    uint8_t unwritten[WRITE_BYTES];
};

static int open_nameless_file(void)
{
    const char *folder = getenv("TMPDIR");
    char path[PATH_MAX];
    int length =
        snprintf(path, sizeof path, "%s/gser-XXXXXX", folder && *folder ? folder : "/var/tmp");
    int file = length > 0 && (size_t)length < sizeof path ? mkstemp(path) : -1;
    if (file >= 0)
        (void)unlink(path);
    return file;
}

struct spill *spill_new(void)
{
    struct spill *spill = ber_memcalloc(1, sizeof *spill);
    if (spill && (spill->file = open_nameless_file()) >= 0)
        return spill;
    ber_memfree(spill);
    return NULL;
}

static bool transfer(int file, bool is_write, void *bytes, size_t size, off_t place)
{
    for (size_t done = 0; done < size;) {
        char *rest = (char *)bytes + done;
        ssize_t moved = is_write ? pwrite(file, rest, size - done, place + (off_t)done)
                                 : pread(file, rest, size - done, place + (off_t)done);
        if (moved > 0)
            done += (size_t)moved;
        else if (moved == 0 || errno != EINTR)
            return false;
    }
    return true;
}

static uint8_t *write_record(const struct posting *posting, const struct posting *last, uint8_t *at)
{
    enum novelty novelty = !last || last->key.index != posting->key.index ? NEW_INDEX
                           : last->key.value != posting->key.value        ? NEW_VALUE
                                                                          : SAME_KEY;
    uint64_t number = (uint64_t)(posting->entry - (novelty == SAME_KEY ? last->entry : 0))
                          << NOVELTY_BITS |
                      novelty;
    for (; number >= 0x80; number >>= 7)
        *at++ = (uint8_t)(number | 0x80);
    *at++ = (uint8_t)number;
    if (novelty == NEW_INDEX)
        at = mempcpy(at, &posting->key.index, sizeof posting->key.index);
    return novelty == SAME_KEY ? at : mempcpy(at, &posting->key.value, sizeof posting->key.value);
}

/* `*posting` is the last one of the run until then. Gives the record's length. */
static size_t read_record(const uint8_t record[LONGEST_RECORD], struct posting *posting)
{
    const uint8_t *at = record;
    uint64_t number = 0;
    for (unsigned shift = 0; shift < 64 && (shift == 0 || at[-1] & 0x80); shift += 7)
        number |= (uint64_t)(*at++ & 0x7F) << shift;
    enum novelty novelty = number & ((1U << NOVELTY_BITS) - 1);
    posting->entry = (novelty == SAME_KEY ? posting->entry : 0) + (ID)(number >> NOVELTY_BITS);
    if (novelty == NEW_INDEX) {
        memcpy(&posting->key.index, at, sizeof posting->key.index);
        at += sizeof posting->key.index;
    }
    if (novelty != SAME_KEY) {
        memcpy(&posting->key.value, at, sizeof posting->key.value);
        at += sizeof posting->key.value;
    }
    return (size_t)(at - record);
}

static bool write_run(struct spill *spill, const struct postings *postings, struct run *run)
{
    uint8_t *start = spill->unwritten, *at = start;
    for (size_t i = 0; i < postings->count; i++) {
        at = write_record(&postings->items[i], i ? &postings->items[i - 1] : NULL, at);
        size_t size = (size_t)(at - start);
        if (size + LONGEST_RECORD <= WRITE_BYTES && i + 1 < postings->count)
            continue;
        if (!transfer(spill->file, true, start, size, run->end))
            return false;
        run->end += (off_t)size;
        at = start;
    }
    return true;
}

bool spill_add(struct spill *spill, struct postings *postings)
{
    if (spill->run_count >= MOST_RUNS || spill->has_failed_to_write || postings->failed)
        return false;
    postings_sort(postings);
    struct run *run = &spill->runs[spill->run_count];
    run->unread = run->end = spill->run_count ? run[-1].end : 0;
    spill->has_failed_to_write = !write_run(spill, postings, run);
    if (spill->has_failed_to_write)
        return false;
    spill->run_count++;
    postings->count = 0;
    return true;
}

static bool refill(int file, struct run *run)
{
    size_t kept = run->count - run->next, room = READ_BYTES - LONGEST_RECORD - kept;
    size_t size = run->end - run->unread < (off_t)room ? (size_t)(run->end - run->unread) : room;
    memmove(run->buffer, run->buffer + run->next, kept);
    run->next = 0;
    run->count = kept + size;
    run->unread += (off_t)size;
    return transfer(file, false, run->buffer + kept, size, run->unread - (off_t)size);
}

/* Reads a run's next head; false at its end. */
static bool advance(int file, struct run *run, bool *has_failed)
{
    if (run->next + LONGEST_RECORD > run->count && run->unread < run->end && !refill(file, run))
        *has_failed = true;
    if (*has_failed || run->next >= run->count)
        return false;
    run->next += read_record(run->buffer + run->next, &run->head);
    return true;
}

static void sift_down(struct run **heap, size_t count, size_t place)
{
    struct run *run = heap[place];
    for (size_t child; (child = 2 * place + 1) < count; place = child) {
        if (child + 1 < count && posting_compare(&heap[child + 1]->head, &heap[child]->head) < 0)
            child++;
        if (posting_compare(&run->head, &heap[child]->head) <= 0)
            break;
        heap[place] = heap[child];
    }
    heap[place] = run;
}

static void begin_reading(struct spill *spill, bool *has_failed)
{
    size_t count = 0;
    for (size_t i = 0; i < spill->run_count; i++)
        if (advance(spill->file, &spill->runs[i], has_failed))
            spill->heap[count++] = &spill->runs[i];
    spill->run_count = count;
    for (size_t place = count / 2; place--;)
        sift_down(spill->heap, count, place);
    spill->is_being_read = true;
}

void spill_take(struct spill *spill, size_t count, struct postings *part)
{
    if (!spill->is_being_read)
        begin_reading(spill, &part->failed);
    while (part->count < count && spill->run_count && !part->failed) {
        struct run *lowest = spill->heap[0];
        postings_add(part, lowest->head.key, lowest->head.entry);
        if (!advance(spill->file, lowest, &part->failed))
            spill->heap[0] = spill->heap[--spill->run_count];
        sift_down(spill->heap, spill->run_count, 0);
    }
}

void spill_free(struct spill *spill)
{
    if (spill)
        (void)close(spill->file);
    ber_memfree(spill);
}
