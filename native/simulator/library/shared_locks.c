/* Reader/writer spin locks: the executive's, and NDIS's old and new ones. */
#include "library.h"

/* A word counts its readers, or holds its writer's thread id negated. Beyond this, it is poison or rubbish. */
#define MAX_WORD (1 << 24)

/* What a LOCK_STATE remembers. A writer may take an NDIS lock again, in either way. */
enum { READING = 0x51, WRITING, NESTED };

static const char ReadWriteLock[] = "read/write lock";

BOOLEAN SimAcquireShared(volatile int *Word, BOOLEAN Exclusive, BOOLEAN Wait)
{
    for (unsigned attempts = 0;;) {
        int old = AtomicLoad(Word);
        if (old < -MAX_WORD || old > MAX_WORD)
            SimStop("UninitializedObject", "a lock was never initialized, or has been freed");
        if (Exclusive ? old == 0 : old >= 0) {
            if (AtomicCompareExchange(Word, old, Exclusive ? -SimThreadId() : old + 1) == old)
                return TRUE;
        } else if (!Wait) {
            return FALSE;
        } else if (old == -SimThreadId()) {
            SimStop("SpinLockRecursion", "%s would wait for a lock that its own thread holds",
                    SimCalledAs("a function"));
        } else {
            SimBackOff(&attempts);
        }
    }
}

void SimReleaseShared(volatile int *Word, BOOLEAN Exclusive)
{
    if (Exclusive ? AtomicExchange(Word, 0) != -SimThreadId() : AtomicAdd(Word, -1) <= 0)
        SimStop("LockNotOwned", "%s released a lock that the thread does not hold in that way",
                SimCalledAs("a function"));
}

static BOOLEAN Spin(volatile int *Word, BOOLEAN Exclusive, BOOLEAN Wait)
{
    SIM_REQUIRE_DISPATCH_LEVEL();
    BOOLEAN acquired = SimAcquireShared(Word, Exclusive, Wait);
    SimThread.Frame.SpinLocks += acquired;
    return acquired;
}

static void Unspin(volatile int *Word, BOOLEAN Exclusive)
{
    SimReleaseShared(Word, Exclusive);
    SimThread.Frame.SpinLocks--;
}

static KIRQL Raise(void)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    return KfRaiseIrql(max(KeGetCurrentIrql(), DISPATCH_LEVEL));
}

KIRQL ExAcquireSpinLockShared(PEX_SPIN_LOCK Lock)
{
    KIRQL irql = Raise();
    Spin(Lock, FALSE, TRUE);
    return irql;
}

KIRQL ExAcquireSpinLockExclusive(PEX_SPIN_LOCK Lock)
{
    KIRQL irql = Raise();
    Spin(Lock, TRUE, TRUE);
    return irql;
}

void ExAcquireSpinLockSharedAtDpcLevel(PEX_SPIN_LOCK Lock)
{
    Spin(Lock, FALSE, TRUE);
}

void ExAcquireSpinLockExclusiveAtDpcLevel(PEX_SPIN_LOCK Lock)
{
    Spin(Lock, TRUE, TRUE);
}

LOGICAL ExTryAcquireSpinLockSharedAtDpcLevel(PEX_SPIN_LOCK Lock)
{
    return Spin(Lock, FALSE, FALSE);
}

LOGICAL ExTryAcquireSpinLockExclusiveAtDpcLevel(PEX_SPIN_LOCK Lock)
{
    return Spin(Lock, TRUE, FALSE);
}

LOGICAL ExTryConvertSharedSpinLockExclusive(PEX_SPIN_LOCK Lock)
{
    int old = AtomicCompareExchange(Lock, 1, -SimThreadId());
    if (old <= 0)
        SimStop("LockNotOwned", "a spin lock was converted that is not held for reading");
    return old == 1;
}

void ExReleaseSpinLockShared(PEX_SPIN_LOCK Lock, KIRQL Irql)
{
    Unspin(Lock, FALSE);
    KeLowerIrql(Irql);
}

void ExReleaseSpinLockExclusive(PEX_SPIN_LOCK Lock, KIRQL Irql)
{
    Unspin(Lock, TRUE);
    KeLowerIrql(Irql);
}

void ExReleaseSpinLockSharedFromDpcLevel(PEX_SPIN_LOCK Lock)
{
    Unspin(Lock, FALSE);
}

void ExReleaseSpinLockExclusiveFromDpcLevel(PEX_SPIN_LOCK Lock)
{
    Unspin(Lock, TRUE);
}

static UCHAR Enter(volatile int *Word, BOOLEAN Write)
{
    if (AtomicLoad(Word) == -SimThreadId())
        return NESTED;
    Spin(Word, Write, TRUE);
    return Write ? WRITING : READING;
}

static void Leave(volatile int *Word, USHORT State)
{
    if (State < READING || State > NESTED)
        SimStop("LockNotOwned", "a read/write lock was released with a state that no acquisition had filled in");
    if (State != NESTED)
        Unspin(Word, State == WRITING);
}

PNDIS_RW_LOCK_EX NdisAllocateRWLock(NDIS_HANDLE Handle IGNORED)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    return SimAllocateObject(sizeof(int), ReadWriteLock);
}

void NdisFreeRWLock(PNDIS_RW_LOCK_EX Lock)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    if (AtomicLoad((volatile int *)SIM_OBJECT(Lock, ReadWriteLock)) != 0)
        SimStop("LockInUse", "a read/write lock was freed while it was held");
    SimFreeObject(Lock);
}

static void Acquire(PNDIS_RW_LOCK_EX Lock, PLOCK_STATE_EX State, UCHAR Flags, BOOLEAN Write)
{
    if (Flags & NDIS_RWL_AT_DISPATCH_LEVEL)
        SIM_REQUIRE_DISPATCH_LEVEL();
    KIRQL irql = Raise();
    *State =
        (LOCK_STATE_EX){.OldIrql = irql, .LockState = Enter(SIM_OBJECT(Lock, ReadWriteLock), Write), .Flags = Flags};
}

void NdisAcquireRWLockRead(PNDIS_RW_LOCK_EX Lock, PLOCK_STATE_EX State, UCHAR Flags)
{
    Acquire(Lock, State, Flags, FALSE);
}

void NdisAcquireRWLockWrite(PNDIS_RW_LOCK_EX Lock, PLOCK_STATE_EX State, UCHAR Flags)
{
    Acquire(Lock, State, Flags, TRUE);
}

void NdisReleaseRWLock(PNDIS_RW_LOCK_EX Lock, PLOCK_STATE_EX State)
{
    /* The state may lie in what the lock guards. */
    LOCK_STATE_EX state = *State;
    State->LockState = 0;
    Leave(SIM_OBJECT(Lock, ReadWriteLock), state.LockState);
    KeLowerIrql(state.OldIrql);
}

void NdisInitializeReadWriteLock(PNDIS_RW_LOCK Lock)
{
    *(volatile int *)Lock = 0;
}

void NdisDprAcquireReadWriteLock(PNDIS_RW_LOCK Lock, BOOLEAN Write, PLOCK_STATE State)
{
    State->LockState = Enter((volatile int *)Lock, Write);
}

void NdisDprReleaseReadWriteLock(PNDIS_RW_LOCK Lock, PLOCK_STATE State)
{
    Leave((volatile int *)Lock, AtomicExchange(&State->LockState, 0));
}

void NdisAcquireReadWriteLock(PNDIS_RW_LOCK Lock, BOOLEAN Write, PLOCK_STATE State)
{
    KIRQL irql = Raise();
    NdisDprAcquireReadWriteLock(Lock, Write, State);
    State->OldIrql = irql;
}

void NdisReleaseReadWriteLock(PNDIS_RW_LOCK Lock, PLOCK_STATE State)
{
    KIRQL irql = State->OldIrql;
    NdisDprReleaseReadWriteLock(Lock, State);
    KeLowerIrql(irql);
}
