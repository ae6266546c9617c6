/* Which of the kernel's rules a foreign driver survives. */
#include "cases.h"

static void StayRaised(void)
{
    SimThread.Foreign = TRUE;
    KfRaiseIrql(DISPATCH_LEVEL);
}

static void KeepLock(PKSPIN_LOCK Lock)
{
    SimThread.Foreign = TRUE;
    KeAcquireSpinLockRaiseToDpc(Lock);
}

CASE(FindingsAreOnlyForForeignCode)
{
    FINDS("BadPoolRequest: asked for executable pool, tagged 'Test';",
          ExFreePool(ExAllocatePoolWithTag(NonPagedPoolExecute, 1, TAG)));
    STOPS("BadPoolRequest", SIM_CALL("our driver", ExAllocatePoolWithTag(NonPagedPoolExecute, 1, TAG)));
    SIM_CALL("our driver", CHECK(!SimThread.Foreign));
    CHECK(SimThread.Foreign);
}

CASE(AThreadIsPutRightAfterAFinding)
{
    KSPIN_LOCK lock = 0;
    FINDS("UnbalancedIrql", SIM_CALL("a routine", StayRaised()));
    CHECK(KeGetCurrentIrql() == PASSIVE_LEVEL);
    STOPS("UnbalancedLock", SIM_CALL("a routine", KeepLock(&lock)));
    FINDS("LockNotOwned", KeReleaseSpinLock(&lock, PASSIVE_LEVEL));
    FINDS("LockNotOwned", KeLeaveCriticalRegion());
    KIRQL irql = KfRaiseIrql(DISPATCH_LEVEL);
    SimThread.Import = "NdisMSleep";
    FINDS("WaitAtDispatchLevel: NdisMSleep was called at IRQL 2;", NdisMSleep(1));
    FINDS("IrqlTooHigh", KeFlushQueuedDpcs());
    KeLowerIrql(irql);
}

CASE(LeaksAreReportedOnceByKindAndTag)
{
    void *first = ExAllocatePoolWithTag(NonPagedPoolNx, 3, TAG);
    ExAllocatePoolWithTag(NonPagedPoolNx, 4, TAG);
    NdisAllocateRWLock(NULL);
    SimCheckForLeaks();
    CHECK(WasFound(
        "LeakAtUnload: 2 pool blocks of 7 bytes, tagged 'Test', are left;LeakAtUnload: 1 read/write lock is left;", 2));
    ExFreePool(first);
    STOPS("LeakAtUnload", SIM_CALL("our driver", ExAllocatePoolWithTag(NonPagedPoolNx, 1, TAG)); SimCheckForLeaks());
}

CASE(OnlyForeignCallsAreFailedForIt)
{
    SimFailForeignCall(1);
    SIM_CALL("our driver", ExFreePool(ExAllocatePoolWithTag(NonPagedPoolNx, 1, TAG)));
    CHECK(SimFailedImport() == NULL);
    SimThread.Import = "NdisAllocateRWLock";
    CHECK(NdisAllocateRWLock(NULL) == NULL && strcmp(SimFailedImport(), "NdisAllocateRWLock") == 0);
}

CASE(BugChecksAndHardwareStop)
{
    void SimImport_NdisMMapIoSpace(void);
    STOPS("BugCheck", KeBugCheck(0xD1));
    STOPS("BugCheck", RtlAssert("x", "file.c", 1, NULL));
    STOPS("Unsupported", SimImport_NdisMMapIoSpace());
    STOPS("Unsupported", MmAllocateContiguousMemory(1, (PHYSICAL_ADDRESS){.QuadPart = MAXULONG}));
}
