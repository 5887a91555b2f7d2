#include "slapd/slapd.h"

#include "slapd/log.h"

#include <stdarg.h>
#include <syslog.h>

void log_always(const char *format, ...)
{
    char line[1024];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    Debug(LDAP_DEBUG_ANY, "%s\n", line);
    if (!ldap_debug)
        (void)fprintf(stderr, "%s\n", line);
    if (!ldap_syslog && (slapMode & SLAP_SERVER_MODE))
        syslog(LOG_WARNING, "%s", line);
}
