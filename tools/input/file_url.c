#include "tools/input/file_url.h"

#include <errno.h>
#include <sys/stat.h>

#include "base/bounds.h"
#include "tools/input/file.h"
#include "tools/output/output.h"

/* Takes a prefix, in any letter case, off the text if it is there. */
static bool take_prefix(struct span *text, const char *prefix)
{
    size_t length = strlen(prefix);
    bool is_there =
        text->length >= length && span_is_ignoring_case(span_slice(*text, 0, length), prefix);
    *text = span_from(*text, is_there ? length : 0);
    return is_there;
}

/* Appends the URL's path. As for ldapadd, file:NAME is in the working folder. */
static bool read_path(struct span url, struct buffer *path, struct error *error)
{
    struct span rest = url;
    bool is_local = take_prefix(&rest, "file:");
    if (is_local && take_prefix(&rest, "//")) {
        take_prefix(&rest, "localhost");
        is_local = span_byte(rest, 0) == '/';
    }
    if (!is_local)
        return fail(error, 0, "%s is no file:/// URL, and others are not fetched", quote(url).text);
    buffer_text(path, span_byte(rest, 0) == '/' ? "" : "./");
    for (size_t at = 0; at < rest.length; at++) {
        int high = hex_value(span_byte(rest, at + 1)), low = hex_value(span_byte(rest, at + 2));
        bool is_escape = rest.data[at] == '%' && high >= 0 && low >= 0;
        buffer_byte(path, is_escape ? (unsigned)(high * 16 + low) : rest.data[at]);
        at += is_escape ? 2 : 0;
    }
    return !memchr(contents_of(path).data, 0, path->length) ||
           fail(error, 0, "%s has a NUL in its path", quote(url).text);
}

/* A device or a pipe might never end. */
static bool read_regular(struct span url, const char *path, struct buffer *bytes,
                         struct error *error)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return fail(error, 0, "%s: %s", quote(url).text, strerror(errno));
    if (!S_ISREG(status.st_mode) || status.st_size > LIMIT_VALUE_BYTES)
        return fail(error, 0, "%s is no regular file, or is too large", quote(url).text);
    return file_read(path, bytes) || fail(error, 0, "%s cannot be read", quote(url).text);
}

bool file_url_read(struct span url, struct buffer *bytes, struct error *error)
{
    struct buffer path;
    buffer_init(&path);
    bool is_read =
        read_path(url, &path, error) && read_regular(url, buffer_string(&path), bytes, error);
    buffer_free(&path);
    return is_read;
}
