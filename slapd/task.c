#include "slapd/task.h"

#include <ldap_rq.h>

enum {
    SECONDS_BEFORE_RETRY = 10
};

bool task_must_yield(void)
{
    return slapd_shutdown || ldap_pvt_thread_pool_pausing(&connection_pool);
}

static void end_run(struct task *task, enum task_outcome outcome)
{
    ldap_pvt_thread_mutex_lock(&slapd_rq.rq_mutex);
    ldap_pvt_runqueue_stoptask(&slapd_rq, task->entry);
    if (outcome != TASK_DONE || task->is_wanted_again) {
        task->entry->interval.tv_sec = outcome == TASK_FAILED ? SECONDS_BEFORE_RETRY : 0;
        ldap_pvt_runqueue_resched(&slapd_rq, task->entry, 0);
        task->entry->interval.tv_sec = SECONDS_BEFORE_RETRY;
    } else {
        ldap_pvt_runqueue_remove(&slapd_rq, task->entry);
        task->entry = NULL;
    }
    task->is_wanted_again = false;
    ldap_pvt_thread_mutex_unlock(&slapd_rq.rq_mutex);
    slap_wake_listener();
}

static void *run(void *context, void *entry)
{
    struct task *task = ((struct re_s *)entry)->arg;
    enum task_outcome outcome;
    (void)context;
    do
        outcome = task->step();
    while (outcome == TASK_HAS_MORE && !task_must_yield());
    end_run(task, outcome);
    return NULL;
}

void task_wake(struct task *task)
{
    if (!(slapMode & SLAP_SERVER_MODE))
        return;
    ldap_pvt_thread_mutex_lock(&slapd_rq.rq_mutex);
    bool is_new = !task->entry;
    if (is_new)
        task->entry = ldap_pvt_runqueue_insert(&slapd_rq, SECONDS_BEFORE_RETRY, run, task,
                                               (char *)task->name, "gser");
    else
        task->is_wanted_again = true;
    ldap_pvt_thread_mutex_unlock(&slapd_rq.rq_mutex);
    if (is_new && (slapMode & SLAP_SERVER_RUNNING))
        slap_wake_listener();
}
