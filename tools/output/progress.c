#include "tools/output/progress.h"

#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

/* The length of the line that is on the screen. */
static int shown;

void progress_show(const char *format, ...)
{
    char line[72];
    va_list arguments;
    if (!isatty(STDERR_FILENO))
        return;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    fflush(stdout);
    shown = fprintf(stderr, "%-*s\r", shown, line) - 1;
}

void progress_clear(void)
{
    if (shown > 0)
        fprintf(stderr, "%*s\r", shown, "");
    shown = 0;
}
