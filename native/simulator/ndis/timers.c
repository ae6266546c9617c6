/* NDIS's timer objects. */
#include "../kernel/timer.h"
#include "adapter.h"

/* The timers' lock guards it. */
typedef struct TIMER {
    SIM_TIMER Timer;
    NDIS_HANDLE Owner;
    NDIS_TIMER_CHARACTERISTICS Characteristics;
    PVOID Context;
    SIM_TOPOLOGY Topology;
} TIMER;

static const char TimerObject[] = "timer";

static void Expire(SIM_TIMER *Expired)
{
    TIMER *timer = CONTAINING_RECORD(Expired, TIMER, Timer);
    NDIS_TIMER_FUNCTION *function = timer->Characteristics.TimerFunction;
    PVOID context = timer->Context;
    SimThread.Topology = timer->Topology;
    SimUnlockTimers();
    SIM_CALL("a timer function", function(NULL, context, NULL, NULL));
}

NDIS_STATUS NdisAllocateTimerObject(NDIS_HANDLE Owner, PNDIS_TIMER_CHARACTERISTICS Characteristics, PNDIS_HANDLE Timer)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    SIM_CHECK_HEADER(Characteristics, NDIS_OBJECT_TYPE_TIMER_CHARACTERISTICS,
                     NDIS_SIZEOF_TIMER_CHARACTERISTICS_REVISION_1);
    TIMER *timer = SimAllocateObject(sizeof(*timer), TimerObject);
    if (timer == NULL)
        return NDIS_STATUS_RESOURCES;
    timer->Owner = Owner;
    timer->Characteristics = *Characteristics;
    *Timer = timer;
    return NDIS_STATUS_SUCCESS;
}

BOOLEAN NdisSetTimerObject(NDIS_HANDLE Timer, LARGE_INTEGER DueTime, LONG PeriodMs, PVOID Context)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    TIMER *timer = SIM_OBJECT(Timer, TimerObject);
    SimLockTimers();
    timer->Context = Context != NULL ? Context : timer->Characteristics.FunctionContext;
    timer->Topology = SimThread.Topology;
    BOOLEAN wasSet = SimSetTimer(&timer->Timer, DueTime, (ULONG)PeriodMs * SIM_NS_PER_MS, Expire);
    SimUnlockTimers();
    return wasSet;
}

BOOLEAN NdisCancelTimerObject(NDIS_HANDLE Timer)
{
    TIMER *timer = SIM_OBJECT(Timer, TimerObject);
    SimLockTimers();
    BOOLEAN periodic = timer->Timer.Period != 0, wasSet = SimCancelTimer(&timer->Timer);
    SimUnlockTimers();
    SIM_REQUIRE_IRQL(periodic ? PASSIVE_LEVEL : DISPATCH_LEVEL);
    /* From a DPC, the flush would wait for itself. */
    if (periodic && KeGetCurrentIrql() == PASSIVE_LEVEL)
        KeFlushQueuedDpcs();
    return wasSet;
}

void NdisFreeTimerObject(NDIS_HANDLE Timer)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    SimCheckNoTimerIn(SIM_OBJECT(Timer, TimerObject), sizeof(TIMER));
    SimFreeObject(Timer);
}

void SimCheckNoLiveTimer(NDIS_HANDLE Owner)
{
    BOOLEAN found = FALSE;
    SimLockTimers();
    for (SIM_TIMER *timer = SimNextTimer(NULL), *next; timer != NULL; timer = next) {
        next = SimNextTimer(timer);
        if (timer->Expire == Expire && CONTAINING_RECORD(timer, TIMER, Timer)->Owner == Owner)
            found = SimCancelTimer(timer);
    }
    SimUnlockTimers();
    if (found)
        SimViolationBy(SimBinaryHost != NULL, "LiveTimer", "an adapter halted with a timer set");
}
