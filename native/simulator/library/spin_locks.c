/* The other ways to take a KSPIN_LOCK. NDIS's own spin locks are macros over these. */
#include "library.h"

void SimCheckAtDispatchLevel(const char *Function)
{
    if (KeGetCurrentIrql() < DISPATCH_LEVEL)
        SimViolation("IrqlTooLow", "%s was called at IRQL %d, below DISPATCH_LEVEL", SimCalledAs(Function),
                     KeGetCurrentIrql());
}

void KeAcquireSpinLockAtDpcLevel(PKSPIN_LOCK Lock)
{
    SIM_REQUIRE_DISPATCH_LEVEL();
    SimAcquireSpinLock(Lock, TRUE);
}

BOOLEAN KeTryToAcquireSpinLockAtDpcLevel(PKSPIN_LOCK Lock)
{
    SIM_REQUIRE_DISPATCH_LEVEL();
    return SimAcquireSpinLock(Lock, FALSE);
}

void KeReleaseSpinLockFromDpcLevel(PKSPIN_LOCK Lock)
{
    SIM_REQUIRE_DISPATCH_LEVEL();
    SimReleaseSpinLock(Lock);
}

BOOLEAN KeTestSpinLock(PKSPIN_LOCK Lock)
{
    return AtomicLoad(Lock) == 0;
}

KIRQL KeAcquireSpinLockForDpc(PKSPIN_LOCK Lock)
{
    return KeAcquireSpinLockRaiseToDpc(Lock);
}

void KeReleaseSpinLockForDpc(PKSPIN_LOCK Lock, KIRQL Irql)
{
    KeReleaseSpinLock(Lock, Irql);
}

void KeAcquireInStackQueuedSpinLock(PKSPIN_LOCK Lock, PKLOCK_QUEUE_HANDLE Handle)
{
    Handle->OldIrql = KeAcquireSpinLockRaiseToDpc(Lock);
    Handle->LockQueue.Lock = Lock;
}

void KeReleaseInStackQueuedSpinLock(PKLOCK_QUEUE_HANDLE Handle)
{
    KeReleaseSpinLock(Handle->LockQueue.Lock, Handle->OldIrql);
}

void KeAcquireInStackQueuedSpinLockAtDpcLevel(PKSPIN_LOCK Lock, PKLOCK_QUEUE_HANDLE Handle)
{
    KeAcquireSpinLockAtDpcLevel(Lock);
    Handle->LockQueue.Lock = Lock;
}

void KeReleaseInStackQueuedSpinLockFromDpcLevel(PKLOCK_QUEUE_HANDLE Handle)
{
    KeReleaseSpinLockFromDpcLevel(Handle->LockQueue.Lock);
}

void KeAcquireInStackQueuedSpinLockForDpc(PKSPIN_LOCK Lock, PKLOCK_QUEUE_HANDLE Handle)
{
    KeAcquireInStackQueuedSpinLock(Lock, Handle);
}

void KeReleaseInStackQueuedSpinLockForDpc(PKLOCK_QUEUE_HANDLE Handle)
{
    KeReleaseInStackQueuedSpinLock(Handle);
}

/* No program can open a foreign driver's device, so the I/O manager never cancels for it, and needs no part in this. */
static KSPIN_LOCK CancelLock;

void IoAcquireCancelSpinLock(PKIRQL Irql)
{
    KeAcquireSpinLock(&CancelLock, Irql);
}

void SimImport_IoReleaseCancelSpinLock(KIRQL Irql)
{
    KeReleaseSpinLock(&CancelLock, Irql);
}
