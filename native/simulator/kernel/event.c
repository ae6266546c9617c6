/* Events, mutexes and critical regions. */
#include "wait.h"

void KeInitializeEvent(PKEVENT Event, EVENT_TYPE Type, BOOLEAN State)
{
    SimInitializeWaitable(Event, Type == NotificationEvent ? SIM_NOTIFICATION : SIM_SYNCHRONIZATION, State != FALSE);
}

LONG KeSetEvent(PKEVENT Event, KPRIORITY Increment, BOOLEAN Wait)
{
    UNREFERENCED_PARAMETER(Increment);
    SIM_REQUIRE_IRQL(Wait ? APC_LEVEL : DISPATCH_LEVEL);
    return SimSignal(Event, 1, 1);
}

void KeClearEvent(PKEVENT Event)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    SimUnsignal(Event);
}

void KeInitializeMutex(PKMUTEX Mutex, ULONG Level)
{
    UNREFERENCED_PARAMETER(Level);
    SimInitializeWaitable(Mutex, SIM_OWNED_MUTEX, 1);
}

LONG KeReleaseMutex(PKMUTEX Mutex, BOOLEAN Wait)
{
    SIM_REQUIRE_IRQL(Wait ? APC_LEVEL : DISPATCH_LEVEL);
    SIM_WAITABLE *mutex = SimWaitable(Mutex);
    if (AtomicLoad(&mutex->Owner) != SimThreadId())
        SimStop("LockNotOwned", "a thread released a mutex that it does not hold");
    SimLeaveRegion();
    if (--mutex->Depth != 0)
        return -mutex->Depth;
    AtomicStore(&mutex->Owner, 0);
    return SimSignal(mutex, 1, 1);
}

void KeEnterCriticalRegion(void)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    SimThread.Frame.Mutexes++;
}

void KeLeaveCriticalRegion(void)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    if (SimThread.Frame.Mutexes == 0)
        SimViolation("LockNotOwned", "a thread left a critical region that it had not entered");
    SimLeaveRegion();
}

NTSTATUS KeWaitForSingleObject(PVOID Object, KWAIT_REASON WaitReason, KPROCESSOR_MODE WaitMode, BOOLEAN Alertable,
                               PLARGE_INTEGER Timeout)
{
    UNREFERENCED_PARAMETER(WaitReason);
    UNREFERENCED_PARAMETER(WaitMode);
    UNREFERENCED_PARAMETER(Alertable);
    return SimWait(1, &Object, FALSE, Timeout);
}
