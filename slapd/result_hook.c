#include "slapd/result_hook.h"

#include "base/error.h"

static const char *(*reason_for)(const Operation *op);

static void send_result_with_reason(Operation *op, SlapReply *rs)
{
    const char *own_text = rs->sr_text, *reason = NULL;
    char text[SLAP_TEXT_BUFLEN + sizeof(struct error_text)];
    if (rs->sr_err == LDAP_INVALID_SYNTAX)
        reason = reason_for(op);
    if (reason) {
        (void)snprintf(text, sizeof text, "%s%s%s", own_text ? own_text : "", own_text ? ": " : "",
                       reason);
        rs->sr_text = text;
    }
    slap_send_ldap_result(op, rs);
    if (rs->sr_text == text)
        rs->sr_text = own_text;
}

void result_intercept(Connection *connection)
{
    if (connection->c_send_ldap_result == slap_send_ldap_result)
        connection->c_send_ldap_result = send_result_with_reason;
}

void result_hook_start(const char *(*reason)(const Operation *op))
{
    reason_for = reason;
}
