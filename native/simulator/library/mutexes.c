/* Fast and guarded mutexes, which are one thing, guarded regions and push locks. */
#include "library.h"

static HOST_THREAD_LOCAL int GuardedRegions;

/* ExInitializeFastMutex is inline, and leaves Count as FM_LOCK_BIT and Contention as zero. */
static volatile int *WordOf(PFAST_MUTEX Mutex)
{
    if (Mutex->Count != FM_LOCK_BIT)
        SimStop("UninitializedObject", "a fast mutex was never initialized, or has been freed");
    return (volatile int *)&Mutex->Contention;
}

static BOOLEAN Acquire(PFAST_MUTEX Mutex, BOOLEAN Wait)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    if (!SimAcquireShared(WordOf(Mutex), TRUE, Wait))
        return FALSE;
    Mutex->OldIrql = KfRaiseIrql(max(KeGetCurrentIrql(), APC_LEVEL));
    return TRUE;
}

void ExAcquireFastMutex(PFAST_MUTEX Mutex)
{
    Acquire(Mutex, TRUE);
}

BOOLEAN ExTryToAcquireFastMutex(PFAST_MUTEX Mutex)
{
    return Acquire(Mutex, FALSE);
}

void ExReleaseFastMutex(PFAST_MUTEX Mutex)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    KIRQL irql = (KIRQL)Mutex->OldIrql;
    SimReleaseShared(WordOf(Mutex), TRUE);
    KeLowerIrql(irql);
}

static void AcquireInRegion(volatile int *Word, BOOLEAN Exclusive)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    SimCheckNotSuspendable();
    SimAcquireShared(Word, Exclusive, TRUE);
}

void SimCheckNotSuspendable(void)
{
    if (!KeAreApcsDisabled() && KeGetCurrentIrql() == PASSIVE_LEVEL && !PsIsSystemThread(KeGetCurrentThread()))
        SimViolation("SuspendableLock", "%s was called outside a critical region", SimCalledAs("a function"));
}

void ExAcquireFastMutexUnsafe(PFAST_MUTEX Mutex)
{
    AcquireInRegion(WordOf(Mutex), TRUE);
}

void ExReleaseFastMutexUnsafe(PFAST_MUTEX Mutex)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    SimReleaseShared(WordOf(Mutex), TRUE);
}

void KeInitializeGuardedMutex(PFAST_MUTEX Mutex)
{
    *Mutex = (FAST_MUTEX){.Count = FM_LOCK_BIT};
}

void KeAcquireGuardedMutex(PFAST_MUTEX Mutex)
{
    ExAcquireFastMutex(Mutex);
}

BOOLEAN KeTryToAcquireGuardedMutex(PFAST_MUTEX Mutex)
{
    return ExTryToAcquireFastMutex(Mutex);
}

void KeReleaseGuardedMutex(PFAST_MUTEX Mutex)
{
    ExReleaseFastMutex(Mutex);
}

void KeAcquireGuardedMutexUnsafe(PFAST_MUTEX Mutex)
{
    ExAcquireFastMutexUnsafe(Mutex);
}

void KeReleaseGuardedMutexUnsafe(PFAST_MUTEX Mutex)
{
    ExReleaseFastMutexUnsafe(Mutex);
}

void KeEnterGuardedRegion(void)
{
    KeEnterCriticalRegion();
    GuardedRegions++;
}

void KeLeaveGuardedRegion(void)
{
    KeLeaveCriticalRegion();
    GuardedRegions -= GuardedRegions != 0;
}

BOOLEAN KeAreApcsDisabled(void)
{
    return SimThread.Frame.Mutexes != 0;
}

BOOLEAN KeAreAllApcsDisabled(void)
{
    return (GuardedRegions != 0 && KeAreApcsDisabled()) || KeGetCurrentIrql() >= APC_LEVEL;
}

void ExInitializePushLock(PULONG_PTR Lock)
{
    *Lock = 0;
}

void ExAcquirePushLockExclusiveEx(PULONG_PTR Lock, ULONG Flags IGNORED)
{
    AcquireInRegion((volatile int *)Lock, TRUE);
}

void ExAcquirePushLockSharedEx(PULONG_PTR Lock, ULONG Flags IGNORED)
{
    AcquireInRegion((volatile int *)Lock, FALSE);
}

void ExReleasePushLockExclusiveEx(PULONG_PTR Lock, ULONG Flags IGNORED)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    SimReleaseShared((volatile int *)Lock, TRUE);
}

void ExReleasePushLockSharedEx(PULONG_PTR Lock, ULONG Flags IGNORED)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    SimReleaseShared((volatile int *)Lock, FALSE);
}
