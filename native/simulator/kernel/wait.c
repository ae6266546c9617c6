/*
 * Waiting. As on Windows, whoever signals an object decides which waiters it releases, so a signal that is cleared or
 * repeated at once is not lost. An object that nobody waits for changes without the lock.
 */
#include "wait.h"

/* State holds the count above this bit. While it is set, State changes only under the lock. */
#define AWAITED 1u
#define ONE 2u

typedef struct WAITER {
    LIST_ENTRY Link;
    struct WAITER *NextReleased;
    PVOID const *Objects;
    ULONG Count;
    BOOLEAN All;
    NTSTATUS Status; /* STATUS_TIMEOUT until it is satisfied */
    volatile int Released;
} WAITER;

C_ASSERT(sizeof(SIM_WAITABLE) <= sizeof(DISPATCHER_HEADER));

static SIM_LOCK Lock;
static LIST_ENTRY Waiters; /* oldest first */

static LONG CountOf(int State)
{
    return (LONG)((unsigned)State / ONE);
}

static int WithCount(int State, LONG Count)
{
    return (int)((unsigned)Count * ONE | ((unsigned)State & AWAITED));
}

void SimInitializeWaitable(void *Object, SIM_WAIT_KIND Kind, LONG Count)
{
    *(SIM_WAITABLE *)Object = (SIM_WAITABLE){.Kind = Kind, .State = WithCount(0, Count)};
}

SIM_WAITABLE *SimWaitable(void *Object)
{
    SIM_WAITABLE *waitable = Object;
    if (waitable == NULL || waitable->Kind < SIM_NOTIFICATION || waitable->Kind > SIM_OWNED_MUTEX)
        SimStop("UninitializedObject", "an event, mutex, semaphore or timer was never initialized, or has been freed");
    return waitable;
}

LONG SimSignalCount(void *Object)
{
    return CountOf(AtomicLoad(&SimWaitable(Object)->State));
}

static BOOLEAN IsMine(SIM_WAITABLE *Object)
{
    return Object->Kind == SIM_OWNED_MUTEX && AtomicLoad(&Object->Owner) == SimThreadId();
}

/* A waiter's list has NULL in the place of a mutex that it owns. */
static BOOLEAN IsReady(SIM_WAITABLE *Object)
{
    return Object == NULL || CountOf(AtomicLoad(&Object->State)) != 0;
}

static void Take(SIM_WAITABLE *Object)
{
    if (Object != NULL && Object->Kind != SIM_NOTIFICATION)
        AtomicAdd(&Object->State, -(int)ONE);
}

static BOOLEAN Satisfy(WAITER *Waiter)
{
    ULONG i = 0;
    while (i < Waiter->Count && IsReady(Waiter->Objects[i]) == Waiter->All)
        i++;
    if ((i == Waiter->Count) != Waiter->All)
        return FALSE;
    Waiter->Status = Waiter->All ? STATUS_SUCCESS : (NTSTATUS)i;
    for (ULONG taken = 0; taken < Waiter->Count; taken++) {
        if (Waiter->All || taken == i)
            Take(Waiter->Objects[taken]);
    }
    return TRUE;
}

static BOOLEAN WaitsFor(const WAITER *Waiter, const void *Object)
{
    for (ULONG i = 0; i < Waiter->Count; i++) {
        if (Waiter->Objects[i] == Object)
            return TRUE;
    }
    return FALSE;
}

static void SetAwaited(SIM_WAITABLE *Object, BOOLEAN Awaited)
{
    for (int old = 0, seen; Object != NULL; old = seen) {
        seen = AtomicCompareExchange(&Object->State, old, WithCount(Awaited, CountOf(old)));
        if (seen == old)
            return;
    }
}

static void Unlist(WAITER *Waiter)
{
    RemoveEntryList(&Waiter->Link);
    for (ULONG i = 0; i < Waiter->Count; i++) {
        BOOLEAN awaited = FALSE;
        SIM_FOR_EACH (entry, &Waiters)
            awaited |= WaitsFor(CONTAINING_RECORD(entry, WAITER, Link), Waiter->Objects[i]);
        if (!awaited)
            SetAwaited(Waiter->Objects[i], FALSE);
    }
}

/* Releases the lock. No waiter runs before the last touch of any object, since it may free them. */
static void ReleaseWaiters(const SIM_WAITABLE *Object)
{
    WAITER *released = NULL;
    SIM_FOR_EACH (entry, &Waiters) {
        WAITER *waiter = CONTAINING_RECORD(entry, WAITER, Link);
        if (WaitsFor(waiter, Object) && Satisfy(waiter)) {
            waiter->NextReleased = released;
            released = waiter;
        }
    }
    for (WAITER *waiter = released; waiter != NULL; waiter = waiter->NextReleased)
        Unlist(waiter);
    SimUnlock(&Lock);
    for (WAITER *waiter = released, *next; waiter != NULL; waiter = next) {
        next = waiter->NextReleased;
        AtomicStore(&waiter->Released, TRUE);
        HostWake(&waiter->Released);
    }
}

LONG SimSignal(void *Object, LONG Count, LONG Limit)
{
    SIM_WAITABLE *object = SimWaitable(Object);
    for (BOOLEAN locked = FALSE;;) {
        int old = AtomicLoad(&object->State);
        LONG before = CountOf(old), after = Count > Limit - before ? Limit : before + Count;
        if (((unsigned)old & AWAITED) && !locked) {
            SimLock(&Lock);
            locked = TRUE;
        } else if (AtomicCompareExchange(&object->State, old, WithCount(old, after)) == old) {
            if (locked)
                ReleaseWaiters(object);
            return before;
        }
    }
}

LONG SimUnsignal(void *Object)
{
    return SimSignal(Object, 0, 0);
}

static BOOLEAN TakeWithoutLock(SIM_WAITABLE *Object)
{
    int old = AtomicLoad(&Object->State);
    return CountOf(old) != 0 && !((unsigned)old & AWAITED) &&
           (Object->Kind == SIM_NOTIFICATION ||
            AtomicCompareExchange(&Object->State, old, WithCount(old, CountOf(old) - 1)) == old);
}

static NTSTATUS Block(ULONG Count, PVOID const *Objects, BOOLEAN All, ULONG64 Deadline)
{
    PVOID needed[MAXIMUM_WAIT_OBJECTS];
    WAITER waiter = {.Objects = needed, .Count = Count, .All = All, .Status = STATUS_TIMEOUT};
    SimLock(&Lock);
    for (ULONG i = 0; i < Count; i++) {
        needed[i] = IsMine(Objects[i]) ? NULL : Objects[i];
        SetAwaited(needed[i], TRUE);
    }
    InsertTailList(SimList(&Waiters), &waiter.Link);
    if (!Satisfy(&waiter)) {
        SimUnlock(&Lock);
        while (!AtomicLoad(&waiter.Released) && (Deadline == HOST_FOREVER || HostNow() < Deadline))
            HostWait(&waiter.Released, FALSE, Deadline);
        SimLock(&Lock);
        if (waiter.Status != STATUS_TIMEOUT) {
            SimUnlock(&Lock);
            while (!AtomicLoad(&waiter.Released))
                HostWait(&waiter.Released, FALSE, HOST_FOREVER);
            return waiter.Status;
        }
    }
    Unlist(&waiter);
    SimUnlock(&Lock);
    return waiter.Status;
}

NTSTATUS SimWait(ULONG Count, PVOID const *Objects, BOOLEAN All, const LARGE_INTEGER *Timeout)
{
    if (SimThread.Frame.Irql >= DISPATCH_LEVEL && (Timeout == NULL || Timeout->QuadPart != 0))
        SimViolation("WaitAtDispatchLevel", "%s was called at IRQL %d", SimCalledAs("KeWaitForSingleObject"),
                     SimThread.Frame.Irql);
    /* Noted now, because any other object may be gone as soon as the wait is over. */
    ULONG64 mutexes = 0;
    for (ULONG i = 0; i < Count; i++)
        mutexes |= (ULONG64)(SimWaitable(Objects[i])->Kind == SIM_OWNED_MUTEX) << i;

    NTSTATUS status = STATUS_SUCCESS;
    if (Count != 1 || !TakeWithoutLock(Objects[0]))
        status = Block(Count, Objects, All, Timeout == NULL ? HOST_FOREVER : SimDeadline(*Timeout));
    for (ULONG i = 0; status != STATUS_TIMEOUT && i < Count; i++) {
        if ((mutexes >> i & 1) && (All || i == (ULONG)status)) {
            SIM_WAITABLE *mutex = Objects[i];
            AtomicStore(&mutex->Owner, SimThreadId());
            mutex->Depth++;
            SimThread.Frame.Mutexes++;
        }
    }
    return status;
}
