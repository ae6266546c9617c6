/* The kernel's and the executive's timers. None is ever coalesced with another. */
#include "../kernel/timer.h"
#include "library.h"

#define NS_PER_TICK 100

/* What a KTIMER holds here. */
typedef struct TIMER {
    SIM_WAITABLE State;
    SIM_TIMER Timer;
    PKDPC Dpc;
} TIMER;

C_ASSERT(sizeof(TIMER) <= sizeof(KTIMER));

struct _EX_TIMER {
    TIMER Timer;
    PEXT_CALLBACK Callback;
    PVOID Context;
    BOOLEAN HighResolution;
    /* The timers' lock guards these. */
    BOOLEAN Deleted, Calling;
    EXT_DELETE_PARAMETERS Deletion;
};

static const char ExecutiveTimer[] = "executive timer";

/* A KTIMER has no room for this, and the host has one machine. The timers' lock guards it. */
static SIM_TOPOLOGY Topology;

static TIMER *ToTimer(void *Timer)
{
    return CONTAINING_RECORD(SimWaitable(Timer), TIMER, State);
}

static void Expire(SIM_TIMER *Expired)
{
    TIMER *timer = CONTAINING_RECORD(Expired, TIMER, Timer);
    SimThread.Topology = Topology;
    if (timer->Dpc != NULL)
        KeInsertQueueDpc(timer->Dpc, NULL, NULL);
    SimSignal(timer, 1, 1);
    SimUnlockTimers();
}

/* The caller holds the timers' lock. */
static BOOLEAN Set(TIMER *Timer, LARGE_INTEGER DueTime, ULONG64 Period, void (*Expiry)(SIM_TIMER *Timer))
{
    Topology = SimThread.Topology;
    SimUnsignal(Timer);
    return SimSetTimer(&Timer->Timer, DueTime, Period, Expiry);
}

void KeInitializeTimerEx(PKTIMER Timer, TIMER_TYPE Type)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    SimCheckNoTimerIn(Timer, sizeof(*Timer));
    *(TIMER *)Timer = (TIMER){0};
    SimInitializeWaitable(Timer, Type == NotificationTimer ? SIM_NOTIFICATION : SIM_SYNCHRONIZATION, 0);
}

void KeInitializeTimer(PKTIMER Timer)
{
    KeInitializeTimerEx(Timer, NotificationTimer);
}

BOOLEAN KeSetTimerEx(PKTIMER Timer, LARGE_INTEGER DueTime, LONG PeriodMs, PKDPC Dpc)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    TIMER *timer = ToTimer(Timer);
    SimLockTimers();
    timer->Dpc = Dpc;
    BOOLEAN wasSet = Set(timer, DueTime, (ULONG)PeriodMs * SIM_NS_PER_MS, Expire);
    SimUnlockTimers();
    return wasSet;
}

BOOLEAN KeSetTimer(PKTIMER Timer, LARGE_INTEGER DueTime, PKDPC Dpc)
{
    return KeSetTimerEx(Timer, DueTime, 0, Dpc);
}

BOOLEAN KeSetCoalescableTimer(PKTIMER Timer, LARGE_INTEGER DueTime, ULONG PeriodMs, ULONG Tolerance IGNORED, PKDPC Dpc)
{
    return KeSetTimerEx(Timer, DueTime, (LONG)PeriodMs, Dpc);
}

BOOLEAN KeCancelTimer(PKTIMER Timer)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    TIMER *timer = ToTimer(Timer);
    SimLockTimers();
    BOOLEAN wasSet = SimCancelTimer(&timer->Timer);
    SimUnlockTimers();
    return wasSet;
}

BOOLEAN KeReadStateTimer(PKTIMER Timer)
{
    return SimSignalCount(Timer) != 0;
}

BOOLEAN NdisSetCoalescableTimerObject(NDIS_HANDLE Timer, LARGE_INTEGER DueTime, LONG PeriodMs, PVOID Context,
                                      ULONG Tolerance IGNORED)
{
    return NdisSetTimerObject(Timer, DueTime, PeriodMs, Context);
}

/* Releases the timers' lock, and frees a deleted timer that has nothing left to do. */
static void UnlockAndReap(PEX_TIMER Timer)
{
    BOOLEAN over = Timer->Deleted && !Timer->Calling && Timer->Timer.Timer.Link.Flink == NULL;
    SimUnlockTimers();
    if (!over)
        return;
    EXT_DELETE_PARAMETERS deletion = Timer->Deletion;
    SimFreeObject(Timer);
    if (deletion.DeleteCallback != NULL) {
        KIRQL irql = KfRaiseIrql(max(KeGetCurrentIrql(), DISPATCH_LEVEL));
        SIM_CALL("a timer's delete callback", deletion.DeleteCallback(deletion.DeleteContext));
        KeLowerIrql(irql);
    }
}

static void ExpireExecutive(SIM_TIMER *Expired)
{
    PEX_TIMER timer = CONTAINING_RECORD(Expired, struct _EX_TIMER, Timer.Timer);
    timer->Calling = TRUE;
    if (timer->Deleted)
        SimCancelTimer(Expired);
    Expire(Expired);
    if (timer->Callback != NULL)
        SIM_CALL("a timer callback", timer->Callback(timer, timer->Context));
    SimLockTimers();
    timer->Calling = FALSE;
    UnlockAndReap(timer);
}

PEX_TIMER ExAllocateTimer(PEXT_CALLBACK Callback, PVOID Context, ULONG Attributes)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    PEX_TIMER timer = SimAllocateObject(sizeof(*timer), ExecutiveTimer);
    if (timer == NULL)
        return NULL;
    *timer = (struct _EX_TIMER){
        .Callback = Callback, .Context = Context, .HighResolution = (Attributes & EX_TIMER_HIGH_RESOLUTION) != 0};
    SimInitializeWaitable(timer, Attributes & EX_TIMER_NOTIFICATION ? SIM_NOTIFICATION : SIM_SYNCHRONIZATION, 0);
    return timer;
}

BOOLEAN ExSetTimer(PEX_TIMER Timer, LONGLONG DueTime, LONGLONG Period, PEXT_SET_PARAMETERS Parameters IGNORED)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    SIM_OBJECT(Timer, ExecutiveTimer);
    if ((Timer->HighResolution && DueTime > 0) || Period < 0 || Period > MAXLONG)
        SimStop("BadParameter", "ExSetTimer was given a period out of range, or an absolute time at high resolution");
    SimLockTimers();
    BOOLEAN wasSet = !Timer->Deleted && Set(&Timer->Timer, (LARGE_INTEGER){.QuadPart = DueTime},
                                            (ULONG64)Period * NS_PER_TICK, ExpireExecutive);
    SimUnlockTimers();
    return wasSet;
}

BOOLEAN ExCancelTimer(PEX_TIMER Timer, PVOID Parameters IGNORED)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    SIM_OBJECT(Timer, ExecutiveTimer);
    SimLockTimers();
    BOOLEAN wasSet = !Timer->Deleted && SimCancelTimer(&Timer->Timer.Timer);
    SimUnlockTimers();
    return wasSet;
}

BOOLEAN ExDeleteTimer(PEX_TIMER Timer, BOOLEAN Cancel, BOOLEAN Wait, PEXT_DELETE_PARAMETERS Parameters)
{
    SIM_REQUIRE_IRQL(Wait ? APC_LEVEL : DISPATCH_LEVEL);
    SIM_OBJECT(Timer, ExecutiveTimer);
    if (Wait && !Cancel)
        SimStop("BadParameter", "ExDeleteTimer can wait only for a timer that it cancels");
    SimLockTimers();
    if (Timer->Deleted) {
        SimUnlockTimers();
        return FALSE;
    }
    BOOLEAN cancelled = Cancel && SimCancelTimer(&Timer->Timer.Timer);
    Timer->Deleted = TRUE;
    if (Parameters != NULL)
        Timer->Deletion = *Parameters;
    UnlockAndReap(Timer);
    if (Wait)
        SimFlushDpcs();
    return cancelled;
}
