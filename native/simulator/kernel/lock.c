/* Spin locks, the drivers' and the simulator's own. */
#include "kernel.h"

#define SPINS_BEFORE_YIELD 50
#define YIELDS_BEFORE_SLEEP 200
#define SLEEP_NS 200000

enum { MUTEX_FREE, MUTEX_HELD, MUTEX_CONTENDED };

/* The holder of a lock can be preempted here, so spinning alone could last a whole time slice. */
void SimBackOff(unsigned *Attempts)
{
    if (*Attempts >= SPINS_BEFORE_YIELD + YIELDS_BEFORE_SLEEP) {
        int never = 0;
        HostWait(&never, 0, HostNow() + SLEEP_NS);
    } else if (++*Attempts > SPINS_BEFORE_YIELD) {
        HostYield();
    }
}

void SimWaitForZero(const volatile int *Count)
{
    for (unsigned attempts = 0; AtomicLoad(Count) != 0;)
        SimBackOff(&attempts);
}

void SimAcquireMutex(SIM_MUTEX *Mutex)
{
    if (AtomicCompareExchange(Mutex, MUTEX_FREE, MUTEX_HELD) == MUTEX_FREE)
        return;
    while (AtomicExchange(Mutex, MUTEX_CONTENDED) != MUTEX_FREE)
        HostWait(Mutex, MUTEX_CONTENDED, HOST_FOREVER);
}

void SimReleaseMutex(SIM_MUTEX *Mutex)
{
    if (AtomicExchange(Mutex, MUTEX_FREE) == MUTEX_CONTENDED)
        HostWake(Mutex);
}

/* A KSPIN_LOCK holds the id of the thread that owns it. Pool's poison reads as a negative one. */
static volatile int *OwnerOf(PKSPIN_LOCK SpinLock)
{
    return (volatile int *)SpinLock;
}

void KeInitializeSpinLock(PKSPIN_LOCK SpinLock)
{
    *SpinLock = 0;
}

BOOLEAN SimAcquireSpinLock(PKSPIN_LOCK SpinLock, BOOLEAN Wait)
{
    int self = SimThreadId(), owner;
    for (unsigned attempts = 0; (owner = AtomicCompareExchange(OwnerOf(SpinLock), 0, self)) != 0;) {
        if (owner < 0)
            SimStop("UninitializedObject", "a spin lock was never initialized, or has been freed");
        if (!Wait)
            return FALSE;
        if (owner == self)
            SimStop("SpinLockRecursion", "a thread acquired a spin lock that it holds");
        SimBackOff(&attempts);
    }
    SimThread.Frame.SpinLocks++;
    return TRUE;
}

void SimReleaseSpinLock(PKSPIN_LOCK SpinLock)
{
    int owner = AtomicLoad(OwnerOf(SpinLock));
    if (owner == SimThreadId()) {
        AtomicStore(OwnerOf(SpinLock), 0);
        SimThread.Frame.SpinLocks--;
    } else if (owner == 0) {
        SimViolation("LockNotOwned", "a thread released a spin lock that was free");
    } else {
        SimStop("LockNotOwned", "a thread released a spin lock that it does not hold");
    }
}

KIRQL KeAcquireSpinLockRaiseToDpc(PKSPIN_LOCK SpinLock)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    SimAcquireSpinLock(SpinLock, TRUE);
    KIRQL old = SimThread.Frame.Irql;
    SimThread.Frame.Irql = DISPATCH_LEVEL;
    return old;
}

void KeReleaseSpinLock(PKSPIN_LOCK SpinLock, KIRQL NewIrql)
{
    SimReleaseSpinLock(SpinLock);
    KeLowerIrql(NewIrql);
}
