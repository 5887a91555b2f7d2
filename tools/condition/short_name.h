/* Finds the component reference that a short name, such as notAfter or subject.cn, stands for. */
#ifndef GSER_TOOLS_CONDITION_SHORT_NAME_H
#define GSER_TOOLS_CONDITION_SHORT_NAME_H

#include "asn1/library.h"
#include "base/buffer.h"

enum {
    LONGEST_PATH = 64
};

enum path_step_kind {
    PATH_FIELD, /* of a SEQUENCE or SET */
    PATH_ALTERNATIVE,
    PATH_ANY_MEMBER,
    PATH_ONE_MEMBER, /* or the count */
    PATH_CONTENT,
    PATH_SELECT,
};

struct path {
    struct path_step {
        enum path_step_kind kind;
        const char *id;
    } steps[LONGEST_PATH];
    size_t count;
    const struct asn1_type *type; /* that it leads to */
};

/* What names are looked up in. */
struct scope {
    const struct asn1_type *type;
    const struct asn1_library *library; /* may be NULL */
    struct span attribute;              /* its name stands for the whole value; may be empty */
    struct arena *arena;
};

/* Reports a name that fits nothing, or several things. */
bool short_name_resolve(const struct scope *scope, struct span name, struct path *path);
/* Does it fit anything? Says nothing. */
bool short_name_exists(const struct scope *scope, struct span name);

/* False if the path is as long as it can be. */
bool path_extend(struct path *path, enum path_step_kind kind, const char *id,
                 const struct asn1_type *type);
/* A plain value is meant for any member of a list, or for what identifies a SEQUENCE. One that
 * `has_braces` is GSER, and meant for the whole unless that is a list of strings. */
void path_descend(struct path *path, bool has_braces);
bool path_repeats(const struct path *path);
bool path_ends_in(const struct path *path, const char *id);

static inline bool path_is_address(const struct path *path)
{
    return path_ends_in(path, "iPAddress");
}

/* Appends the reference made of the steps from `from` up to `to`. */
void path_write(const struct path *path, size_t from, size_t to, struct buffer *text);

#endif
