/* Waits, threads, objects, timers, DPCs and work items. */
#include "cases.h"

extern POBJECT_TYPE SimImport_PsThreadType, SimImport_ExEventObjectType;

static KEVENT Done;
static volatile int Calls;
static void *Seen[2];

static NTSTATUS Poll(WAIT_TYPE Type, ULONG Count, PVOID *Objects)
{
    return KeWaitForMultipleObjects(Count, Objects, Type, Executive, KernelMode, FALSE, &IN_MS(0), NULL);
}

CASE(AWaitForAllTakesAllOrNothing)
{
    KEVENT event;
    KSEMAPHORE semaphore;
    KMUTEX mutex;
    PVOID objects[] = {&event, &semaphore, &mutex, &mutex};
    KeInitializeEvent(&event, SynchronizationEvent, FALSE);
    KeInitializeSemaphore(&semaphore, 2, 3);
    KeInitializeMutex(&mutex, 0);
    CHECK(Poll(WaitAll, 3, objects) == STATUS_TIMEOUT && KeReadStateSemaphore(&semaphore) == 2 &&
          KeReadStateMutex(&mutex));
    CHECK(Poll(WaitAny, 3, objects) == 1 && KeReadStateSemaphore(&semaphore) == 1);
    CHECK(KeSetEvent(&event, 0, FALSE) == 0 && Poll(WaitAll, 3, objects) == STATUS_SUCCESS);
    CHECK(!KeReadStateEvent(&event) && !KeReadStateSemaphore(&semaphore) && !KeReadStateMutex(&mutex));
    CHECK(Poll(WaitAny, 3, objects) == 2 && KeReleaseMutex(&mutex, FALSE) != 0 && KeReleaseMutex(&mutex, FALSE) == 0);
    CHECK(KeReleaseSemaphore(&semaphore, 0, 3, FALSE) == 0);
    STOPS("BadParameter", KeReleaseSemaphore(&semaphore, 0, 1, FALSE));
    STOPS("BadParameter", Poll(WaitAny, 4, objects));
    STOPS("BadParameter", Poll(WaitAll, 2, objects + 2));
}

static void Await(void *Event)
{
    CHECK(WaitFor(Event, 10000) == STATUS_SUCCESS);
}

CASE(APulseReleasesAWaiterAndIsGone)
{
    KEVENT event;
    KeInitializeEvent(&event, NotificationEvent, FALSE);
    void *thread = Spawn(Await, &event);
    while (AtomicLoad(&SimWaitable(&event)->State) == 0)
        HostYield();
    CHECK(KePulseEvent(&event, 0, FALSE) == 0 && !KeReadStateEvent(&event));
    Join(thread);
}

CASE(WaitsLastAsLongAsTheyAreTold)
{
    NDIS_EVENT event;
    LARGE_INTEGER time;
    NdisInitializeEvent(&event);
    ULONG64 start = HostNow();
    KeQuerySystemTimePrecise(&time);
    time.QuadPart += 50000;
    KeDelayExecutionThread(KernelMode, FALSE, &time);
    NdisMSleep(2000);
    KeStallExecutionProcessor(1000);
    CHECK(!NdisWaitEvent(&event, 2) && HostNow() - start >= 9900000);
    NdisSetEvent(&event);
    CHECK(NdisWaitEvent(&event, 0) && NdisWaitEvent(&event, 0) && KeResetEvent(&event.Event) != 0);
}

static void Terminate(void *Context IGNORED)
{
    Seen[0] = KeGetCurrentThread();
    Seen[1] = PsGetCurrentThreadId();
    PsTerminateSystemThread(STATUS_CANCELLED);
    Calls++;
}

CASE(AThreadOutlivesItsHandleWhileItIsReferenced)
{
    HANDLE handle;
    CLIENT_ID client;
    PVOID thread;
    STOPS("BadParameter", PsTerminateSystemThread(0));
    CHECK(NT_SUCCESS(PsCreateSystemThread(&handle, 0, NULL, NULL, &client, Terminate, NULL)));
    CHECK(ZwWaitForSingleObject(handle, FALSE, NULL) == STATUS_SUCCESS && Calls == 0);
    CHECK(ObReferenceObjectByHandle(handle, 0, SimImport_ExEventObjectType, KernelMode, &thread, NULL) ==
          STATUS_OBJECT_TYPE_MISMATCH);
    CHECK(ObReferenceObjectByHandle(handle, 0, NULL, UserMode, &thread, NULL) == STATUS_INVALID_HANDLE);
    CHECK(NT_SUCCESS(ObReferenceObjectByHandle(handle, 0, SimImport_PsThreadType, KernelMode, &thread, NULL)));
    CHECK(NT_SUCCESS(ObCloseHandle(handle, KernelMode)));
    FINDS("BadHandle", CHECK(ObCloseHandle(handle, KernelMode) == STATUS_INVALID_HANDLE));
    CHECK(thread == Seen[0] && client.UniqueThread == Seen[1] && PsGetThreadExitStatus(thread) == STATUS_CANCELLED);
    CHECK(KeSetPriorityThread(thread, 16) == 8 && KeQueryPriorityThread(thread) == 16);
    SimFlushWorkItems();
    STOPS("BadHandle", ObfDereferenceObject(thread); ObfDereferenceObject(thread));
    FINDS("LeakAtUnload: 1 thread reference is left;", SimCheckForLeaks());
}

CASE(EventsOfOneNameAreOne)
{
    HANDLE first, second;
    PKEVENT event = IoCreateNotificationEvent(TEXT_OF(L"\\BaseNamedObjects\\A"), &first);
    CHECK(KeResetEvent(event) != 0 && IoCreateNotificationEvent(TEXT_OF(L"\\basenamedobjects\\a"), &second) == event);
    ObCloseHandle(first, KernelMode);
    CHECK(!KeReadStateEvent(event));
    ObCloseHandle(second, KernelMode);
    CHECK(KeReadStateEvent(IoCreateSynchronizationEvent(TEXT_OF(L"\\BaseNamedObjects\\A"), &first)));
    FINDS("LeakAtUnload: 1 event handle is left;", SimCheckForLeaks());
}

static void Tick(PKDPC Dpc IGNORED, PVOID Context IGNORED, PVOID First IGNORED, PVOID Second IGNORED)
{
    CHECK(KeGetCurrentIrql() == DISPATCH_LEVEL && KeGetCurrentProcessorNumberEx(NULL) == 5);
    if (++Calls == 3)
        KeSetEvent(&Done, 0, FALSE);
}

CASE(KernelTimersSignalAndRepeat)
{
    KDPC dpc;
    PKTIMER timer = ExAllocatePoolWithTag(NonPagedPoolNx, sizeof(KTIMER), TAG);
    STOPS("UninitializedObject", KeCancelTimer(timer));
    KeInitializeEvent(&Done, NotificationEvent, FALSE);
    KeInitializeDpc(&dpc, Tick, NULL);
    KeSetTargetProcessorDpc(&dpc, 5);
    KeInitializeTimer(timer);
    CHECK(!KeSetTimer(timer, IN_MS(100000), NULL) && !KeReadStateTimer(timer) &&
          KeSetTimerEx(timer, IN_MS(1), 1, &dpc));
    CHECK(WaitFor(timer, 10000) == STATUS_SUCCESS && WaitFor(&Done, 10000) == STATUS_SUCCESS);
    CHECK(KeCancelTimer(timer) && !KeCancelTimer(timer));
    KeFlushQueuedDpcs();
    KeSetTimer(timer, IN_MS(100000), NULL);
    FINDS("LiveTimer", ExFreePool(timer));

    static KTIMER global;
    KeInitializeTimer(&global);
    KeSetTimer(&global, IN_MS(100000), NULL);
    FINDS("LiveTimer: a driver unloaded", SimCheckForLeaks());
}

static void Expired(PEX_TIMER Timer IGNORED, PVOID Context)
{
    Seen[0] = Context;
    Calls++;
}

static void Deleted(PVOID Context)
{
    KeSetEvent(Context, 0, FALSE);
}

CASE(AnExecutiveTimerIsDeletedAfterItsLastCall)
{
    EXT_DELETE_PARAMETERS deletion = {.DeleteCallback = Deleted, .DeleteContext = &Done};
    KeInitializeEvent(&Done, SynchronizationEvent, FALSE);
    PEX_TIMER timer = ExAllocateTimer(Expired, &deletion, 0);
    STOPS("BadParameter", ExDeleteTimer(timer, FALSE, TRUE, NULL));
    CHECK(!ExSetTimer(timer, IN_MS(100000).QuadPart, 0, NULL) && ExDeleteTimer(timer, TRUE, TRUE, &deletion));
    CHECK(WaitFor(&Done, 0) == STATUS_SUCCESS && Calls == 0);

    timer = ExAllocateTimer(Expired, &deletion, EX_TIMER_HIGH_RESOLUTION);
    ExSetTimer(timer, IN_MS(5).QuadPart, MAXLONG, NULL);
    CHECK(!ExDeleteTimer(timer, FALSE, FALSE, &deletion));
    CHECK(WaitFor(&Done, 10000) == STATUS_SUCCESS && Calls == 1 && Seen[0] == &deletion);
}

static void Note(PKDPC Dpc, PVOID Context IGNORED, PVOID First IGNORED, PVOID Second IGNORED)
{
    Seen[Calls++] = Dpc;
}

static void Flush(PKDPC Dpc IGNORED, PVOID Context IGNORED, PVOID First IGNORED, PVOID Second IGNORED)
{
    SimThread.Foreign = TRUE;
    KeFlushQueuedDpcs();
}

CASE(DpcsCanBeRemovedOrJumpTheQueue)
{
    KDPC dpcs[3];
    KIRQL irql = KfRaiseIrql(DISPATCH_LEVEL);
    for (int i = 0; i < 3; i++) {
        KeInitializeThreadedDpc(&dpcs[i], Note, NULL);
        KeSetImportanceDpc(&dpcs[i], i == 2 ? HighImportance : MediumImportance);
        CHECK(KeInsertQueueDpc(&dpcs[i], NULL, NULL));
    }
    CHECK(KeRemoveQueueDpc(&dpcs[1]) && !KeRemoveQueueDpc(&dpcs[1]));
    STOPS("UninitializedObject", SimPoison(&dpcs[2], sizeof(KDPC)); KeLowerIrql(irql));
    KeLowerIrql(irql);
    CHECK(Calls == 2 && Seen[0] == &dpcs[2] && Seen[1] == &dpcs[0]);
    CHECK(KeSetTargetProcessorDpcEx(dpcs, &(PROCESSOR_NUMBER){.Number = 8}) == STATUS_INVALID_PARAMETER);
    STOPS("IrqlTooHigh", KeInitializeDpc(dpcs, Flush, NULL); KeInsertQueueDpc(dpcs, NULL, NULL));
}

static void FreeItself(PVOID Context, NDIS_HANDLE Item)
{
    NdisFreeIoWorkItem(Item);
    AtomicAdd((volatile int *)Context, 1);
}

static void Extended(PVOID Owner, PVOID Context, PIO_WORKITEM Item)
{
    CHECK(Owner == &Done && KeGetCurrentIrql() == PASSIVE_LEVEL);
    IoUninitializeWorkItem(Item);
    ExFreePool(Item);
    AtomicAdd((volatile int *)Context, 10);
}

static void AddHundred(PVOID Context)
{
    AtomicAdd((volatile int *)Context, 100);
}

CASE(EachKindOfWorkItemRuns)
{
    PIO_WORKITEM item = ExAllocatePoolWithTag(NonPagedPoolNx, IoSizeofWorkItem(), TAG);
    STOPS("UninitializedObject", IoQueueWorkItemEx(item, Extended, DelayedWorkQueue, NULL));
    IoInitializeWorkItem(&Done, item);
    IoQueueWorkItemEx(item, Extended, DelayedWorkQueue, (void *)&Calls);
    NdisQueueIoWorkItem(NdisAllocateIoWorkItem(&Done), FreeItself, (void *)&Calls);
    WORK_QUEUE_ITEM old = {.WorkerRoutine = AddHundred, .Parameter = (void *)&Calls};
    STOPS("WorkItemQueued", old.List.Flink = &old.List; ExQueueWorkItem(&old, DelayedWorkQueue));
    for (int round = 1; round <= 2; round++) {
        ExQueueWorkItem(&old, DelayedWorkQueue);
        SimFlushWorkItems();
        CHECK(Calls == 11 + 100 * round);
    }
}
