/* Every kind of lock. */
#include "cases.h"

#define ROUNDS 300

static KSPIN_LOCK SpinLock;
static EX_SPIN_LOCK SharedSpinLock;
static PNDIS_RW_LOCK_EX ReadWriteLock;
static FAST_MUTEX FastMutex;
static ULONG_PTR PushLock;
static ERESOURCE Resource;
static KMUTEX Mutex;
static volatile int Counts[7];

/* Loses counts unless something excludes the other threads. */
static void Count(int Index)
{
    int before = Counts[Index];
    HostYield();
    Counts[Index] = before + 1;
}

static void CountUnderEachLock(void *Context IGNORED)
{
    for (int i = 0; i < ROUNDS; i++) {
        KLOCK_QUEUE_HANDLE handle;
        KeAcquireInStackQueuedSpinLock(&SpinLock, &handle);
        Count(0);
        KeReleaseInStackQueuedSpinLock(&handle);
        KIRQL irql = ExAcquireSpinLockExclusive(&SharedSpinLock);
        Count(1);
        ExReleaseSpinLockExclusive(&SharedSpinLock, irql);
        LOCK_STATE_EX state;
        NdisAcquireRWLockWrite(ReadWriteLock, &state, 0);
        Count(2);
        NdisReleaseRWLock(ReadWriteLock, &state);
        ExAcquireFastMutex(&FastMutex);
        Count(3);
        ExReleaseFastMutex(&FastMutex);
        ExAcquirePushLockExclusiveEx(&PushLock, 0);
        Count(4);
        ExReleasePushLockExclusiveEx(&PushLock, 0);
        ExEnterCriticalRegionAndAcquireResourceExclusive(&Resource);
        Count(5);
        ExReleaseResourceAndLeaveCriticalRegion(&Resource);
        CHECK(WaitFor(&Mutex, 10000) == STATUS_SUCCESS);
        Count(6);
        KeReleaseMutex(&Mutex, FALSE);
    }
}

CASE(EachLockExcludesOtherThreads)
{
    ReadWriteLock = NdisAllocateRWLock(NULL);
    KeInitializeGuardedMutex(&FastMutex);
    ExInitializeResourceLite(&Resource);
    KeInitializeMutex(&Mutex, 0);
    void *threads[] = {Spawn(CountUnderEachLock, NULL), Spawn(CountUnderEachLock, NULL),
                       Spawn(CountUnderEachLock, NULL)};
    for (size_t i = 0; i < ARRAYSIZE(threads); i++)
        Join(threads[i]);
    for (size_t i = 0; i < ARRAYSIZE(Counts); i++)
        CHECK(Counts[i] == 3 * ROUNDS);
    NdisFreeRWLock(ReadWriteLock);
    ExDeleteResourceLite(&Resource);
}

CASE(SpinLocksKnowTheirIrql)
{
    FINDS("IrqlTooLow", KeAcquireSpinLockAtDpcLevel(&SpinLock));
    KIRQL irql = KfRaiseIrql(DISPATCH_LEVEL);
    CHECK(!KeTestSpinLock(&SpinLock) && !KeTryToAcquireSpinLockAtDpcLevel(&SpinLock));
    KeReleaseSpinLockFromDpcLevel(&SpinLock);

    ExAcquireSpinLockSharedAtDpcLevel(&SharedSpinLock);
    CHECK(ExTryAcquireSpinLockSharedAtDpcLevel(&SharedSpinLock) &&
          !ExTryConvertSharedSpinLockExclusive(&SharedSpinLock));
    ExReleaseSpinLockSharedFromDpcLevel(&SharedSpinLock);
    CHECK(!ExTryAcquireSpinLockExclusiveAtDpcLevel(&SharedSpinLock) &&
          ExTryConvertSharedSpinLockExclusive(&SharedSpinLock));
    STOPS("SpinLockRecursion", ExAcquireSpinLockShared(&SharedSpinLock));
    STOPS("LockNotOwned", ExReleaseSpinLockShared(&SharedSpinLock, irql));
    ExReleaseSpinLockExclusive(&SharedSpinLock, irql);
    STOPS("UninitializedObject", ExAcquireSpinLockShared(ExAllocatePool(PagedPool, 4)));
}

CASE(NdisLocksNestUnderAWriter)
{
    LOCK_STATE_EX outer, inner;
    PNDIS_RW_LOCK_EX lock = NdisAllocateRWLock(NULL);
    NdisAcquireRWLockWrite(lock, &outer, 0);
    NdisAcquireRWLockRead(lock, &inner, NDIS_RWL_AT_DISPATCH_LEVEL);
    NdisReleaseRWLock(lock, &inner);
    CHECK(KeGetCurrentIrql() == DISPATCH_LEVEL);
    STOPS("LockInUse", NdisFreeRWLock(lock));
    STOPS("LockNotOwned", NdisReleaseRWLock(lock, &inner));
    NdisReleaseRWLock(lock, &outer);
    NdisFreeRWLock(lock);
    STOPS("BadHandle", NdisAcquireRWLockRead(lock, &outer, 0));

    ULONG64 old[130];
    LOCK_STATE first, second;
    NdisInitializeReadWriteLock((void *)old);
    NdisAcquireReadWriteLock((void *)old, FALSE, &first);
    NdisDprAcquireReadWriteLock((void *)old, FALSE, &second);
    NdisDprReleaseReadWriteLock((void *)old, &second);
    CHECK(KeGetCurrentIrql() == DISPATCH_LEVEL);
    NdisReleaseReadWriteLock((void *)old, &first);
}

CASE(MutexesAndPushLocksKeepAThreadFromSuspension)
{
    STOPS("UninitializedObject", ExAcquireFastMutex(&FastMutex));
    KeInitializeGuardedMutex(&FastMutex);
    CHECK(ExTryToAcquireFastMutex(&FastMutex) && !KeTryToAcquireGuardedMutex(&FastMutex));
    CHECK(KeGetCurrentIrql() == APC_LEVEL && KeAreAllApcsDisabled());
    ExReleaseFastMutex(&FastMutex);
    SimThread.IsWorker = FALSE;
    FINDS("SuspendableLock", ExAcquirePushLockSharedEx(&PushLock, 0));
    KeEnterGuardedRegion();
    ExAcquirePushLockSharedEx(&PushLock, 0);
    CHECK(KeAreApcsDisabled() && KeAreAllApcsDisabled());
    KeLeaveGuardedRegion();
    CHECK(!KeAreApcsDisabled() && !KeAreAllApcsDisabled());
}

static void Write(void *Context IGNORED)
{
    ExAcquireResourceExclusiveLite(&Resource, TRUE);
    ExReleaseResourceLite(&Resource);
}

static void TryToRead(void *Context IGNORED)
{
    CHECK(!ExAcquireResourceSharedLite(&Resource, FALSE) && ExAcquireSharedStarveExclusive(&Resource, FALSE));
    ExReleaseResourceLite(&Resource);
}

CASE(ResourcesTreatAWaitingWriterInThreeWays)
{
    ExInitializeResourceLite(&Resource);
    CHECK(ExAcquireResourceExclusiveLite(&Resource, FALSE) && ExAcquireResourceSharedLite(&Resource, FALSE));
    CHECK(ExIsResourceAcquiredExclusiveLite(&Resource) && ExIsResourceAcquiredSharedLite(&Resource) == 2);
    ExConvertExclusiveToSharedLite(&Resource);
    CHECK(!ExIsResourceAcquiredExclusiveLite(&Resource) && !ExAcquireResourceExclusiveLite(&Resource, FALSE));
    STOPS("SpinLockRecursion", ExAcquireResourceExclusiveLite(&Resource, TRUE));

    void *writer = Spawn(Write, NULL);
    while (ExGetExclusiveWaiterCount(&Resource) == 0)
        HostYield();
    Join(Spawn(TryToRead, NULL));
    CHECK(!ExAcquireSharedWaitForExclusive(&Resource, FALSE) && ExAcquireResourceSharedLite(&Resource, FALSE));
    for (int i = 0; i < 3; i++)
        ExReleaseResourceLite(&Resource);
    Join(writer);
    ExAcquireResourceSharedLite(&Resource, TRUE);
    FINDS("LockInUse", ExDeleteResourceLite(&Resource));
}

static void RunDown(void *Rundown)
{
    ExWaitForRundownProtectionRelease(Rundown);
}

CASE(RundownWaitsAndThenRefuses)
{
    EX_RUNDOWN_REF rundown;
    ExInitializeRundownProtection(&rundown);
    STOPS("LockNotOwned", ExReleaseRundownProtection(&rundown));
    CHECK(ExAcquireRundownProtectionEx(&rundown, 2));
    void *thread = Spawn(RunDown, &rundown);
    while (ExAcquireRundownProtection(&rundown))
        ExReleaseRundownProtection(&rundown);
    ExReleaseRundownProtection(&rundown);
    CHECK(WaitFor(thread, 5) == STATUS_TIMEOUT);
    ExReleaseRundownProtection(&rundown);
    Join(thread);
    ExRundownCompleted(&rundown);
    ExReInitializeRundownProtection(&rundown);
    CHECK(ExAcquireRundownProtection(&rundown));

    IO_REMOVE_LOCK lock;
    IoInitializeRemoveLockEx(&lock, TAG, 0, 0, sizeof(lock));
    CHECK(IoAcquireRemoveLockEx(&lock, NULL, "", 0, sizeof(lock)) == STATUS_SUCCESS);
    IoReleaseRemoveLockAndWaitEx(&lock, NULL, sizeof(lock));
    CHECK(IoAcquireRemoveLockEx(&lock, NULL, "", 0, sizeof(lock)) == STATUS_DELETE_PENDING);
}
