/* Rundown protection, and remove locks, which are the same with a status. */
#include "library.h"

/* Count holds the references above this bit. */
#define RUN_DOWN 1ull
#define ONE 2ull

void ExInitializeRundownProtection(PEX_RUNDOWN_REF Rundown)
{
    AtomicStore(&Rundown->Count, 0);
}

void ExReInitializeRundownProtection(PEX_RUNDOWN_REF Rundown)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    if (AtomicExchange(&Rundown->Count, 0) >= ONE)
        SimViolation("LockInUse", "rundown protection was initialized again while it was held");
}

BOOLEAN ExAcquireRundownProtectionEx(PEX_RUNDOWN_REF Rundown, ULONG Count)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    for (;;) {
        ULONG_PTR old = AtomicLoad(&Rundown->Count);
        if (old & RUN_DOWN)
            return FALSE;
        if (AtomicCompareExchange(&Rundown->Count, old, old + Count * ONE) == old)
            return TRUE;
    }
}

BOOLEAN ExAcquireRundownProtection(PEX_RUNDOWN_REF Rundown)
{
    return ExAcquireRundownProtectionEx(Rundown, 1);
}

void ExReleaseRundownProtectionEx(PEX_RUNDOWN_REF Rundown, ULONG Count)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    if (AtomicAdd(&Rundown->Count, 0 - Count * ONE) / ONE < Count)
        SimStop("LockNotOwned", "%s released more than was acquired", SimCalledAs(__func__));
}

void ExReleaseRundownProtection(PEX_RUNDOWN_REF Rundown)
{
    ExReleaseRundownProtectionEx(Rundown, 1);
}

void ExWaitForRundownProtectionRelease(PEX_RUNDOWN_REF Rundown)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    for (unsigned attempts = 0; __atomic_or_fetch(&Rundown->Count, RUN_DOWN, __ATOMIC_SEQ_CST) != RUN_DOWN;)
        SimBackOff(&attempts);
}

void ExRundownCompleted(PEX_RUNDOWN_REF Rundown)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    if (AtomicExchange(&Rundown->Count, RUN_DOWN) != RUN_DOWN)
        SimViolation("LockInUse", "a rundown was called complete before it had been waited for");
}

SIZE_T ExSizeOfRundownProtectionCacheAware(void)
{
    return sizeof(EX_RUNDOWN_REF);
}

void ExInitializeRundownProtectionCacheAware(PEX_RUNDOWN_REF_CACHE_AWARE Rundown, SIZE_T Size)
{
    if (Size < sizeof(EX_RUNDOWN_REF))
        SimStop("BadParameter", "cache-aware rundown protection was given too little memory");
    ExInitializeRundownProtection((PEX_RUNDOWN_REF)Rundown);
}

PEX_RUNDOWN_REF_CACHE_AWARE ExAllocateCacheAwareRundownProtection(POOL_TYPE Type, ULONG Tag)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    return ExAllocatePoolWithTag(Type | POOL_ZERO_ALLOCATION, sizeof(EX_RUNDOWN_REF), Tag);
}

void ExFreeCacheAwareRundownProtection(PEX_RUNDOWN_REF_CACHE_AWARE Rundown)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    ExFreePool(Rundown);
}

BOOLEAN ExAcquireRundownProtectionCacheAware(PEX_RUNDOWN_REF_CACHE_AWARE Rundown)
{
    return ExAcquireRundownProtection((PEX_RUNDOWN_REF)Rundown);
}

BOOLEAN ExAcquireRundownProtectionCacheAwareEx(PEX_RUNDOWN_REF_CACHE_AWARE Rundown, ULONG Count)
{
    return ExAcquireRundownProtectionEx((PEX_RUNDOWN_REF)Rundown, Count);
}

void ExReleaseRundownProtectionCacheAware(PEX_RUNDOWN_REF_CACHE_AWARE Rundown)
{
    ExReleaseRundownProtection((PEX_RUNDOWN_REF)Rundown);
}

void ExReleaseRundownProtectionCacheAwareEx(PEX_RUNDOWN_REF_CACHE_AWARE Rundown, ULONG Count)
{
    ExReleaseRundownProtectionEx((PEX_RUNDOWN_REF)Rundown, Count);
}

void ExWaitForRundownProtectionReleaseCacheAware(PEX_RUNDOWN_REF_CACHE_AWARE Rundown)
{
    ExWaitForRundownProtectionRelease((PEX_RUNDOWN_REF)Rundown);
}

void ExReInitializeRundownProtectionCacheAware(PEX_RUNDOWN_REF_CACHE_AWARE Rundown)
{
    ExReInitializeRundownProtection((PEX_RUNDOWN_REF)Rundown);
}

void ExRundownCompletedCacheAware(PEX_RUNDOWN_REF_CACHE_AWARE Rundown)
{
    ExRundownCompleted((PEX_RUNDOWN_REF)Rundown);
}

void IoInitializeRemoveLockEx(PIO_REMOVE_LOCK Lock, ULONG Tag IGNORED, ULONG Minutes IGNORED, ULONG Most IGNORED,
                              ULONG Size IGNORED)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    ExInitializeRundownProtection((PEX_RUNDOWN_REF)Lock);
}

NTSTATUS IoAcquireRemoveLockEx(PIO_REMOVE_LOCK Lock, PVOID Tag IGNORED, const CHAR *File IGNORED, ULONG Line IGNORED,
                               ULONG Size IGNORED)
{
    return ExAcquireRundownProtection((PEX_RUNDOWN_REF)Lock) ? STATUS_SUCCESS : STATUS_DELETE_PENDING;
}

void IoReleaseRemoveLockEx(PIO_REMOVE_LOCK Lock, PVOID Tag IGNORED, ULONG Size IGNORED)
{
    ExReleaseRundownProtection((PEX_RUNDOWN_REF)Lock);
}

void IoReleaseRemoveLockAndWaitEx(PIO_REMOVE_LOCK Lock, PVOID Tag IGNORED, ULONG Size IGNORED)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    ExReleaseRundownProtection((PEX_RUNDOWN_REF)Lock);
    ExWaitForRundownProtectionRelease((PEX_RUNDOWN_REF)Lock);
}
