/* For the few warnings that must be seen even with "loglevel 0". */
#ifndef GSER_SLAPD_LOG_H
#define GSER_SLAPD_LOG_H

/* Takes a line without its end. */
__attribute__((format(printf, 1, 2))) void log_always(const char *format, ...);

#endif
