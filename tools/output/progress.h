/* One line on a terminal's standard error that tells how far long work has come. */
#ifndef GSER_TOOLS_OUTPUT_PROGRESS_H
#define GSER_TOOLS_OUTPUT_PROGRESS_H

/* The text must be safe to print. The cursor is left at the line's start. */
__attribute__((format(printf, 1, 2))) void progress_show(const char *format, ...);
/* Call this before printing anything else. */
void progress_clear(void);

#endif
