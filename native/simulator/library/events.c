/* Events, semaphores, and the other ways to wait. */
#include "library.h"

#define TICKS_PER_US 10
#define TICKS_PER_MS 10000
#define NS_PER_US 1000ull

typedef struct NAMED_EVENT {
    KEVENT Event;
    LIST_ENTRY Link;
    UNICODE_STRING Name;
} NAMED_EVENT;

static SIM_LOCK Lock;
static LIST_ENTRY NamedEvents;

static void DeleteNamedEvent(void *Object)
{
    SimLock(&Lock);
    RemoveEntryList(&((NAMED_EVENT *)Object)->Link);
    SimUnlock(&Lock);
}

static struct _OBJECT_TYPE EventType = {"event handle", "event reference", DeleteNamedEvent};
POBJECT_TYPE SimImport_ExEventObjectType = &EventType;

LONG KeResetEvent(PKEVENT Event)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    return SimUnsignal(Event);
}

LONG KeReadStateEvent(PKEVENT Event)
{
    return SimSignalCount(Event);
}

LONG KePulseEvent(PKEVENT Event, KPRIORITY Increment, BOOLEAN Wait)
{
    LONG before = KeSetEvent(Event, Increment, Wait);
    SimUnsignal(Event);
    return before;
}

LONG KeReadStateMutex(PKMUTEX Mutex)
{
    return SimSignalCount(Mutex);
}

void KeInitializeSemaphore(PKSEMAPHORE Semaphore, LONG Count, LONG Limit)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    if (Limit <= 0 || Count < 0 || Count > Limit)
        SimViolation("BadParameter", "a semaphore needs a positive limit, and a count from zero to that");
    Semaphore->Limit = max(Limit, 0);
    SimInitializeWaitable(Semaphore, SIM_SEMAPHORE, max(Count, 0));
}

LONG KeReleaseSemaphore(PKSEMAPHORE Semaphore, KPRIORITY Increment IGNORED, LONG Count, BOOLEAN Wait)
{
    SIM_REQUIRE_IRQL(Wait ? PASSIVE_LEVEL : DISPATCH_LEVEL);
    LONG limit = Semaphore->Limit, before = Count > 0 ? SimSignal(Semaphore, Count, limit) : 0;
    if (Count <= 0 || Count > limit - before)
        SimStop("BadParameter", "a semaphore was released by nothing, or beyond its limit");
    return before;
}

LONG KeReadStateSemaphore(PKSEMAPHORE Semaphore)
{
    return SimSignalCount(Semaphore);
}

NTSTATUS KeWaitForMultipleObjects(ULONG Count, PVOID *Objects, WAIT_TYPE Type, KWAIT_REASON Reason IGNORED,
                                  KPROCESSOR_MODE Mode IGNORED, BOOLEAN Alertable IGNORED, PLARGE_INTEGER Timeout,
                                  PKWAIT_BLOCK Blocks)
{
    if (Count == 0 || Count > (Blocks != NULL ? MAXIMUM_WAIT_OBJECTS : THREAD_WAIT_OBJECTS))
        SimStop("BadParameter", "a wait for %u objects, %s wait blocks", Count, Blocks != NULL ? "with" : "without");
    for (ULONG i = 0; Type == WaitAll && i < Count; i++) {
        for (ULONG j = 0; j < i; j++) {
            if (Objects[i] == Objects[j])
                SimStop("BadParameter", "a wait for all names an object twice");
        }
    }
    return SimWait(Count, Objects, Type == WaitAll, Timeout);
}

NTSTATUS ZwWaitForSingleObject(HANDLE Handle, BOOLEAN Alertable IGNORED, PLARGE_INTEGER Timeout)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    void *object;
    NTSTATUS status = SimObjectOfHandle(Handle, NULL, &object);
    if (NT_SUCCESS(status)) {
        status = SimWait(1, &object, FALSE, Timeout);
        SimReleaseObject(object);
    }
    return status;
}

NTSTATUS KeDelayExecutionThread(KPROCESSOR_MODE Mode IGNORED, BOOLEAN Alertable IGNORED, PLARGE_INTEGER Interval)
{
    KEVENT never;
    KeInitializeEvent(&never, NotificationEvent, FALSE);
    HostYield();
    SimWait(1, &(PVOID){&never}, FALSE, Interval);
    return STATUS_SUCCESS;
}

NTSTATUS SimImport_ZwYieldExecution(void)
{
    HostYield();
    return STATUS_SUCCESS;
}

void KeStallExecutionProcessor(ULONG Microseconds)
{
    for (ULONG64 end = HostNow() + Microseconds * NS_PER_US; HostNow() < end;)
        HostYield();
}

void NdisMSleep(ULONG Microseconds)
{
    KeDelayExecutionThread(KernelMode, FALSE, &(LARGE_INTEGER){.QuadPart = -(LONGLONG)Microseconds * TICKS_PER_US});
}

void NdisInitializeEvent(PNDIS_EVENT Event)
{
    KeInitializeEvent(&Event->Event, NotificationEvent, FALSE);
}

void NdisSetEvent(PNDIS_EVENT Event)
{
    KeSetEvent(&Event->Event, IO_NO_INCREMENT, FALSE);
}

void NdisResetEvent(PNDIS_EVENT Event)
{
    KeClearEvent(&Event->Event);
}

BOOLEAN NdisWaitEvent(PNDIS_EVENT Event, UINT Milliseconds)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    LARGE_INTEGER timeout = {.QuadPart = -(LONGLONG)Milliseconds * TICKS_PER_MS};
    return SimWait(1, &(PVOID){Event}, FALSE, Milliseconds != 0 ? &timeout : NULL) == STATUS_SUCCESS;
}

/* A new event is signalled. One that exists is opened as it is. */
static PKEVENT OpenNamedEvent(const UNICODE_STRING *Name, EVENT_TYPE Type, PHANDLE Handle)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    NAMED_EVENT *fresh = SimCreateObject(&EventType, sizeof(*fresh) + Name->Length), *event = NULL;
    if (fresh == NULL)
        return NULL;
    KeInitializeEvent(&fresh->Event, Type, TRUE);
    fresh->Name = (UNICODE_STRING){Name->Length, Name->Length, memcpy(fresh + 1, Name->Buffer, Name->Length)};
    SimLock(&Lock);
    InsertTailList(SimList(&NamedEvents), &fresh->Link);
    for (PLIST_ENTRY entry = NamedEvents.Flink; event == NULL; entry = entry->Flink) {
        NAMED_EVENT *candidate = CONTAINING_RECORD(entry, NAMED_EVENT, Link);
        if (SimCompareText(&candidate->Name, Name, TRUE) == 0 && SimRetainObject(candidate))
            event = candidate;
    }
    SimUnlock(&Lock);
    *Handle = SimOpenHandle(event, GENERIC_ALL);
    SimReleaseObject(event);
    SimReleaseObject(fresh);
    return &event->Event;
}

PKEVENT IoCreateNotificationEvent(PUNICODE_STRING Name, PHANDLE Handle)
{
    return OpenNamedEvent(Name, NotificationEvent, Handle);
}

PKEVENT IoCreateSynchronizationEvent(PUNICODE_STRING Name, PHANDLE Handle)
{
    return OpenNamedEvent(Name, SynchronizationEvent, Handle);
}
