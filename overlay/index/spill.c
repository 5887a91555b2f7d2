#include "overlay/index/spill.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    MOST_RUNS = 64,
    POSTINGS_PER_READ = 512
};

struct run {
    off_t unread, end;
    size_t next, count; /* in the buffer */
    struct posting buffer[POSTINGS_PER_READ];
};

struct spill {
    int file;
    bool has_failed_to_write;
    size_t run_count;
    struct run runs[MOST_RUNS];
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

bool spill_add(struct spill *spill, struct postings *postings)
{
    if (spill->run_count >= MOST_RUNS || spill->has_failed_to_write || postings->failed)
        return false;
    postings_sort(postings);
    off_t start = spill->run_count ? spill->runs[spill->run_count - 1].end : 0;
    size_t size = postings->count * sizeof *postings->items;
    spill->has_failed_to_write = !transfer(spill->file, true, postings->items, size, start);
    if (spill->has_failed_to_write)
        return false;
    struct run *run = &spill->runs[spill->run_count++];
    run->unread = start;
    run->end = start + (off_t)size;
    postings->count = 0;
    return true;
}

static bool refill(int file, struct run *run)
{
    off_t left = run->end - run->unread;
    size_t size = left < (off_t)sizeof run->buffer ? (size_t)left : sizeof run->buffer;
    if (!transfer(file, false, run->buffer, size, run->unread))
        return false;
    run->unread += (off_t)size;
    run->next = 0;
    run->count = size / sizeof *run->buffer;
    return true;
}

void spill_take(struct spill *spill, size_t count, struct postings *part)
{
    while (part->count < count && !part->failed) {
        struct run *lowest = NULL;
        for (struct run *run = spill->runs; run < spill->runs + spill->run_count; run++) {
            if (run->next == run->count && !refill(spill->file, run))
                part->failed = true;
            if (run->next < run->count &&
                (!lowest ||
                 posting_compare(&run->buffer[run->next], &lowest->buffer[lowest->next]) < 0))
                lowest = run;
        }
        if (!lowest)
            return;
        const struct posting *posting = &lowest->buffer[lowest->next++];
        postings_add(part, posting->key, posting->entry);
    }
}

void spill_free(struct spill *spill)
{
    if (spill)
        (void)close(spill->file);
    ber_memfree(spill);
}
