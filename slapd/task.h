/* Work in the background of a running server, which gives way to pauses. */
#ifndef GSER_SLAPD_TASK_H
#define GSER_SLAPD_TASK_H

#include "slapd/slapd.h"

#include <stdbool.h>

enum task_outcome {
    TASK_DONE,
    TASK_HAS_MORE,
    TASK_FAILED, /* it is tried again after some seconds */
};

struct task {
    const char *name;
    /* slapd may pause between two steps, and take a database away. */
    enum task_outcome (*step)(void);
    /* Both are guarded by the run queue's mutex. */
    struct re_s *entry;
    bool is_wanted_again;
};

/* Safe on any thread. It does nothing in the offline tools. */
void task_wake(struct task *task);
/* Does slapd want to pause or stop? */
bool task_must_yield(void);

#endif
