/* Executive resources. An ERESOURCE points to its state, which the leak check sees. */
#include "library.h"

/* The host has no more threads than this. */
#define MAX_OWNERS 64

/* How a reader behaves towards a writer that is waiting. */
typedef enum ACCESS { EXCLUSIVE, SHARED, STARVE_WRITERS, YIELD_TO_WRITERS } ACCESS;

typedef struct OWNER {
    ERESOURCE_THREAD Thread;
    ULONG Count;
} OWNER;

typedef struct RESOURCE {
    SIM_LOCK Lock; /* guards the rest */
    BOOLEAN Exclusive;
    ULONG OwnerCount, WaitingWriters, WaitingReaders;
    OWNER Owners[MAX_OWNERS];
} RESOURCE;

static const char Resource[] = "executive resource";

static ERESOURCE_THREAD Self(void)
{
    return (ERESOURCE_THREAD)KeGetCurrentThread();
}

static RESOURCE *Lock(PERESOURCE Object)
{
    if (Object->Opaque[1] != Object)
        SimStop("UninitializedObject", "a resource was never initialized, or has been deleted or moved");
    RESOURCE *resource = SIM_OBJECT(Object->Opaque[0], Resource);
    SimLock(&resource->Lock);
    return resource;
}

static OWNER *FindOwner(RESOURCE *State, ERESOURCE_THREAD Thread)
{
    for (ULONG i = 0; i < State->OwnerCount; i++) {
        if (State->Owners[i].Thread == Thread)
            return &State->Owners[i];
    }
    return NULL;
}

static BOOLEAN TryAcquire(RESOURCE *State, ACCESS Access)
{
    OWNER *owner = FindOwner(State, Self());
    BOOLEAN mayShare = !State->Exclusive && Access != EXCLUSIVE &&
                       (State->WaitingWriters == 0 || Access == STARVE_WRITERS || (Access == SHARED && owner != NULL));
    BOOLEAN isFree = State->OwnerCount == 0 && Access == EXCLUSIVE;
    if (!isFree && !mayShare && !(State->Exclusive && owner != NULL))
        return FALSE;
    if (owner == NULL) {
        if (State->OwnerCount == MAX_OWNERS)
            SimUnsupported("more than %d threads hold one resource", MAX_OWNERS);
        owner = &State->Owners[State->OwnerCount++];
        *owner = (OWNER){.Thread = Self()};
    }
    owner->Count++;
    State->Exclusive |= isFree;
    return TRUE;
}

static BOOLEAN Acquire(PERESOURCE Object, ACCESS Access, BOOLEAN Wait)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    SimCheckNotSuspendable();
    RESOURCE *state = Lock(Object);
    ULONG *waiting = Access == EXCLUSIVE ? &state->WaitingWriters : &state->WaitingReaders;
    BOOLEAN acquired;
    for (unsigned attempts = 0; !(acquired = TryAcquire(state, Access)) && Wait; --*waiting) {
        if (Access == EXCLUSIVE && FindOwner(state, Self()) != NULL)
            SimStop("SpinLockRecursion", "a thread would wait for exclusive use of a resource that it shares");
        ++*waiting;
        SimUnlock(&state->Lock);
        SimBackOff(&attempts);
        SimLock(&state->Lock);
    }
    SimUnlock(&state->Lock);
    return acquired;
}

NTSTATUS ExInitializeResourceLite(PERESOURCE Object)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    *Object = (ERESOURCE){{SimAllocateRecord(sizeof(RESOURCE), Resource), Object}};
    return STATUS_SUCCESS;
}

NTSTATUS ExReinitializeResourceLite(PERESOURCE Object)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    RESOURCE *state = Lock(Object);
    state->OwnerCount = 0;
    state->Exclusive = FALSE;
    SimUnlock(&state->Lock);
    return STATUS_SUCCESS;
}

NTSTATUS ExDeleteResourceLite(PERESOURCE Object)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    RESOURCE *state = Lock(Object);
    if (state->WaitingReaders + state->WaitingWriters != 0)
        SimStop("LockInUse", "a resource was deleted while a thread waited for it");
    if (state->OwnerCount != 0)
        SimViolation("LockInUse", "a resource was deleted while it was held");
    *Object = (ERESOURCE){0};
    SimFreeObject(state);
    return STATUS_SUCCESS;
}

BOOLEAN ExAcquireResourceExclusiveLite(PERESOURCE Object, BOOLEAN Wait)
{
    return Acquire(Object, EXCLUSIVE, Wait);
}

BOOLEAN ExAcquireResourceSharedLite(PERESOURCE Object, BOOLEAN Wait)
{
    return Acquire(Object, SHARED, Wait);
}

BOOLEAN ExAcquireSharedStarveExclusive(PERESOURCE Object, BOOLEAN Wait)
{
    return Acquire(Object, STARVE_WRITERS, Wait);
}

BOOLEAN ExAcquireSharedWaitForExclusive(PERESOURCE Object, BOOLEAN Wait)
{
    return Acquire(Object, YIELD_TO_WRITERS, Wait);
}

void ExReleaseResourceForThreadLite(PERESOURCE Object, ERESOURCE_THREAD Thread)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    RESOURCE *state = Lock(Object);
    OWNER *owner = FindOwner(state, Thread);
    if (owner == NULL)
        SimStop("LockNotOwned", "a thread released a resource that it does not hold");
    if (--owner->Count == 0) {
        *owner = state->Owners[--state->OwnerCount];
        state->Exclusive = FALSE;
    }
    SimUnlock(&state->Lock);
}

void ExReleaseResourceLite(PERESOURCE Object)
{
    ExReleaseResourceForThreadLite(Object, Self());
}

void ExConvertExclusiveToSharedLite(PERESOURCE Object)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    RESOURCE *state = Lock(Object);
    if (!state->Exclusive || FindOwner(state, Self()) == NULL)
        SimStop("LockNotOwned", "a thread converted a resource that it does not hold exclusively");
    state->Exclusive = FALSE;
    SimUnlock(&state->Lock);
}

/* Exclusive use counts as shared use too. */
ULONG ExIsResourceAcquiredSharedLite(PERESOURCE Object)
{
    RESOURCE *state = Lock(Object);
    const OWNER *owner = FindOwner(state, Self());
    ULONG count = owner != NULL ? owner->Count : 0;
    SimUnlock(&state->Lock);
    return count;
}

BOOLEAN ExIsResourceAcquiredExclusiveLite(PERESOURCE Object)
{
    RESOURCE *state = Lock(Object);
    BOOLEAN held = state->Exclusive && FindOwner(state, Self()) != NULL;
    SimUnlock(&state->Lock);
    return held;
}

static ULONG CountWaiters(PERESOURCE Object, BOOLEAN Writers)
{
    RESOURCE *state = Lock(Object);
    ULONG count = Writers ? state->WaitingWriters : state->WaitingReaders;
    SimUnlock(&state->Lock);
    return count;
}

ULONG ExGetExclusiveWaiterCount(PERESOURCE Object)
{
    return CountWaiters(Object, TRUE);
}

ULONG ExGetSharedWaiterCount(PERESOURCE Object)
{
    return CountWaiters(Object, FALSE);
}

/* These two give the thread's Win32 state, which a system thread lacks. */
PVOID ExEnterCriticalRegionAndAcquireResourceExclusive(PERESOURCE Object)
{
    KeEnterCriticalRegion();
    Acquire(Object, EXCLUSIVE, TRUE);
    return NULL;
}

PVOID ExEnterCriticalRegionAndAcquireResourceShared(PERESOURCE Object)
{
    KeEnterCriticalRegion();
    Acquire(Object, SHARED, TRUE);
    return NULL;
}

void ExReleaseResourceAndLeaveCriticalRegion(PERESOURCE Object)
{
    ExReleaseResourceLite(Object);
    KeLeaveCriticalRegion();
}
