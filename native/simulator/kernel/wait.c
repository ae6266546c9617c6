/* Events, mutexes and critical regions. */
#include "kernel.h"

enum { NOTIFICATION_EVENT = 0x4E746645, SYNCHRONIZATION_EVENT, MUTEX };

/* Bits of State. One word holds both, so that signalling is the last touch of an object that the waiter then frees. */
enum { SIGNALLED = 1, AWAITED = 2 };

/* What a KEVENT or KMUTEX holds here. A mutex is signalled while it is free. */
typedef struct WAITABLE {
    int Kind;
    volatile int State;
    volatile int Owner;
    int Depth;
} WAITABLE;

C_ASSERT(sizeof(WAITABLE) <= sizeof(KEVENT) && sizeof(WAITABLE) <= sizeof(KMUTEX));

static WAITABLE *ToWaitable(void *Object)
{
    WAITABLE *waitable = Object;
    if (waitable->Kind < NOTIFICATION_EVENT || waitable->Kind > MUTEX)
        SimStop("UninitializedObject", "an event or mutex was never initialized, or has been freed");
    return waitable;
}

static LONG Signal(WAITABLE *Object)
{
    int old = AtomicExchange(&Object->State, SIGNALLED);
    if (old & AWAITED)
        HostWake(&Object->State);
    return old & SIGNALLED;
}

static BOOLEAN Await(WAITABLE *Object, ULONG64 Deadline)
{
    for (;;) {
        if (AtomicLoad(&Object->State) == SIGNALLED) {
            if (Object->Kind == NOTIFICATION_EVENT || AtomicCompareExchange(&Object->State, SIGNALLED, 0) == SIGNALLED)
                return TRUE;
        } else if (Deadline != HOST_FOREVER && HostNow() >= Deadline) {
            return FALSE;
        } else if (AtomicCompareExchange(&Object->State, 0, AWAITED) != SIGNALLED) {
            HostWait(&Object->State, AWAITED, Deadline);
        }
    }
}

void KeInitializeEvent(PKEVENT Event, EVENT_TYPE Type, BOOLEAN State)
{
    *(WAITABLE *)Event = (WAITABLE){
        .Kind = Type == NotificationEvent ? NOTIFICATION_EVENT : SYNCHRONIZATION_EVENT,
        .State = State ? SIGNALLED : 0,
    };
}

LONG KeSetEvent(PKEVENT Event, KPRIORITY Increment, BOOLEAN Wait)
{
    UNREFERENCED_PARAMETER(Increment);
    SIM_REQUIRE_IRQL(Wait ? APC_LEVEL : DISPATCH_LEVEL);
    return Signal(ToWaitable(Event));
}

void KeClearEvent(PKEVENT Event)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    (void)AtomicCompareExchange(&ToWaitable(Event)->State, SIGNALLED, 0);
}

void KeInitializeMutex(PKMUTEX Mutex, ULONG Level)
{
    UNREFERENCED_PARAMETER(Level);
    *(WAITABLE *)Mutex = (WAITABLE){.Kind = MUTEX, .State = SIGNALLED};
}

LONG KeReleaseMutex(PKMUTEX Mutex, BOOLEAN Wait)
{
    SIM_REQUIRE_IRQL(Wait ? APC_LEVEL : DISPATCH_LEVEL);
    WAITABLE *mutex = ToWaitable(Mutex);
    if (AtomicLoad(&mutex->Owner) != SimThreadId())
        SimStop("LockNotOwned", "a thread released a mutex that it does not hold");
    SimThread.Frame.Mutexes--;
    if (--mutex->Depth != 0)
        return -mutex->Depth;
    AtomicStore(&mutex->Owner, 0);
    return Signal(mutex);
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
    else
        SimThread.Frame.Mutexes--;
}

NTSTATUS KeWaitForSingleObject(PVOID Object, KWAIT_REASON WaitReason, KPROCESSOR_MODE WaitMode, BOOLEAN Alertable,
                               PLARGE_INTEGER Timeout)
{
    UNREFERENCED_PARAMETER(WaitReason);
    UNREFERENCED_PARAMETER(WaitMode);
    UNREFERENCED_PARAMETER(Alertable);
    if (SimThread.Frame.Irql >= DISPATCH_LEVEL && (Timeout == NULL || Timeout->QuadPart != 0))
        SimViolation("WaitAtDispatchLevel", "KeWaitForSingleObject was called at IRQL %d", SimThread.Frame.Irql);

    WAITABLE *object = ToWaitable(Object);
    BOOLEAN owned = object->Kind == MUTEX && AtomicLoad(&object->Owner) == SimThreadId();
    if (!owned && !Await(object, Timeout == NULL ? HOST_FOREVER : SimDeadline(*Timeout)))
        return STATUS_TIMEOUT;
    if (object->Kind == MUTEX) {
        AtomicStore(&object->Owner, SimThreadId());
        object->Depth++;
        SimThread.Frame.Mutexes++;
    }
    return STATUS_SUCCESS;
}
