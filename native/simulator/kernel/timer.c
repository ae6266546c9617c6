/* The queue of timers that are set, and its thread. */
#include "timer.h"

static SIM_LOCK Lock;    /* guards these and every timer */
static LIST_ENTRY Queue; /* soonest first */
static HOST_THREAD Thread;
static BOOLEAN Hastened; /* the thread must look again once the lock is free */
static volatile int Changes;

void SimLockTimers(void)
{
    SimLock(&Lock);
}

void SimUnlockTimers(void)
{
    BOOLEAN wake = Hastened;
    Hastened = FALSE;
    SimUnlock(&Lock);
    if (wake)
        HostWake(&Changes);
}

static void Enqueue(SIM_TIMER *Timer)
{
    PLIST_ENTRY before = SimList(&Queue)->Blink;
    while (before != &Queue && CONTAINING_RECORD(before, SIM_TIMER, Link)->Due > Timer->Due)
        before = before->Blink;
    InsertHeadList(before, &Timer->Link);
}

BOOLEAN SimCancelTimer(SIM_TIMER *Timer)
{
    BOOLEAN set = Timer->Link.Flink != NULL;
    if (set)
        RemoveEntryList(&Timer->Link);
    Timer->Link.Flink = NULL;
    return set;
}

SIM_TIMER *SimNextTimer(const SIM_TIMER *Previous)
{
    PLIST_ENTRY next = Previous != NULL ? Previous->Link.Flink : SimList(&Queue)->Flink;
    return next == &Queue ? NULL : CONTAINING_RECORD(next, SIM_TIMER, Link);
}

/* Releases the lock. */
static void Fire(SIM_TIMER *Timer)
{
    SimCancelTimer(Timer);
    if (Timer->Period != 0) {
        Timer->Due = HostNow() + Timer->Period;
        Enqueue(Timer);
    }
    KIRQL irql = KfRaiseIrql(DISPATCH_LEVEL);
    /* Before the unlock, so that a flush after a cancel that came too late waits for the call. */
    SimBeginDpcs();
    Timer->Expire(Timer);
    KeLowerIrql(irql);
}

static void RunTimers(HOST_THREAD *Self)
{
    UNREFERENCED_PARAMETER(Self);
    for (;;) {
        SimLock(&Lock);
        SIM_TIMER *first = SimNextTimer(NULL);
        ULONG64 due = first != NULL ? first->Due : HOST_FOREVER;
        if (first != NULL && due <= HostNow()) {
            Fire(first);
        } else {
            int changes = AtomicLoad(&Changes);
            SimUnlock(&Lock);
            HostWait(&Changes, changes, due);
        }
    }
}

BOOLEAN SimSetTimer(SIM_TIMER *Timer, LARGE_INTEGER DueTime, ULONG64 Period, void (*Expire)(SIM_TIMER *Timer))
{
    BOOLEAN wasSet = SimCancelTimer(Timer);
    *Timer = (SIM_TIMER){.Due = SimDeadline(DueTime), .Period = Period, .Expire = Expire};
    Enqueue(Timer);
    if (Thread.Run == NULL) {
        Thread.Run = RunTimers;
        SimStartThread(&Thread);
    }
    AtomicAdd(&Changes, 1);
    Hastened = TRUE;
    return wasSet;
}

static BOOLEAN CancelTimersIn(const void *Memory, size_t Size)
{
    BOOLEAN found = FALSE;
    SimLock(&Lock);
    for (SIM_TIMER *timer = SimNextTimer(NULL), *next; timer != NULL; timer = next) {
        next = SimNextTimer(timer);
        if ((ULONG_PTR)timer - (ULONG_PTR)Memory < Size)
            found = SimCancelTimer(timer);
    }
    SimUnlock(&Lock);
    return found;
}

void SimCheckNoTimerIn(const void *Memory, size_t Size)
{
    if (CancelTimersIn(Memory, Size))
        SimViolation("LiveTimer", "a timer was freed while it was set");
}

void SimCheckNoTimerAtUnload(void)
{
    if (CancelTimersIn(NULL, (size_t)-1))
        SimViolationBy(TRUE, "LiveTimer", "a driver unloaded with a timer set");
}
