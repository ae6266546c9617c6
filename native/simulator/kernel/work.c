/* Worker threads, and the work items that drivers queue to them. */
#include <stdio.h>
#include <stdlib.h>

#include "kernel.h"

#define MAX_PARALLEL_THREADS 16
#define THREAD_GRACE_NS 1000000000

volatile int SimDriverThreads;

static struct HOST_CACHE_ALIGNED {
    SIM_WORK_QUEUE Queue;
} SystemQueues[SIM_SHARDS];

void SimStartThread(HOST_THREAD *Thread)
{
    /* Queueing work cannot fail on Windows, so there is nobody to tell. */
    if (!HostStartThread(Thread)) {
        (void)fputs("ndis-oid simulator: the system refused to start a thread\n", stderr);
        abort();
    }
}

/* Returns NULL when the queue has stopped. */
static SIM_WORK *TakeWork(SIM_WORK_QUEUE *Queue)
{
    SimLock(&Queue->Lock);
    while (IsListEmpty(&Queue->Waiting) && !Queue->Stopping) {
        int signal = AtomicLoad(&Queue->Signal);
        Queue->Sleepers++;
        SimUnlock(&Queue->Lock);
        HostWait(&Queue->Signal, signal, HOST_FOREVER);
        SimLock(&Queue->Lock);
        Queue->Sleepers--;
    }
    SIM_WORK *work = Queue->Stopping ? NULL : CONTAINING_RECORD(RemoveHeadList(&Queue->Waiting), SIM_WORK, Link);
    SimUnlock(&Queue->Lock);
    return work;
}

static void RunWorker(HOST_THREAD *Thread)
{
    SIM_WORK_QUEUE *queue = CONTAINING_RECORD(Thread, SIM_WORK_QUEUE, Thread);
    SimThread.IsWorker = TRUE;
    for (SIM_WORK *work; (work = TakeWork(queue)) != NULL;) {
        SimThread.Topology = work->Topology;
        work->Run(work);
        AtomicAdd(&queue->Unfinished, -1);
    }
    AtomicAdd(&queue->Threads, -1);
}

static void UnlockAndWake(SIM_WORK_QUEUE *Queue)
{
    BOOLEAN sleepers = Queue->Sleepers != 0;
    AtomicAdd(&Queue->Signal, 1);
    SimUnlock(&Queue->Lock);
    if (sleepers)
        HostWake(&Queue->Signal);
}

static void QueueWork(SIM_WORK_QUEUE *Queue, SIM_WORK *Work, void (*Run)(SIM_WORK *Work), int MaxThreads)
{
    Work->Run = Run;
    Work->Topology = SimThread.Topology;
    SimLock(&Queue->Lock);
    InsertTailList(SimList(&Queue->Waiting), &Work->Link);
    int threads = AtomicLoad(&Queue->Threads);
    if (AtomicAdd(&Queue->Unfinished, 1) >= threads && threads < MaxThreads) {
        if (AtomicAdd(&Queue->Threads, 1) == 0)
            Queue->Thread.Run = RunWorker;
        SimStartThread(&Queue->Thread);
    }
    UnlockAndWake(Queue);
}

void SimQueueWork(SIM_WORK_QUEUE *Queue, SIM_WORK *Work, void (*Run)(SIM_WORK *Work))
{
    QueueWork(Queue, Work, Run, 1);
}

void SimQueueSystemWork(SIM_WORK *Work, void (*Run)(SIM_WORK *Work))
{
    QueueWork(&SystemQueues[SimThreadId() % SIM_SHARDS].Queue, Work, Run, MAX_PARALLEL_THREADS);
}

void SimStopWorkQueue(SIM_WORK_QUEUE *Queue)
{
    SimWaitForZero(&Queue->Unfinished);
    SimLock(&Queue->Lock);
    Queue->Stopping = TRUE;
    UnlockAndWake(Queue);
    SimWaitForZero(&Queue->Threads);
}

void SimFlushWorkItems(void)
{
    if (AtomicLoad(&SimDriverThreads) != 0) {
        ULONG64 deadline = HostNow() + THREAD_GRACE_NS;
        for (unsigned attempts = 0; AtomicLoad(&SimDriverThreads) != 0 && HostNow() < deadline;)
            SimBackOff(&attempts);
    }
    /* A work item can queue another to a shard that has been looked at. */
    for (int shard = 0; shard < SIM_SHARDS; shard++) {
        if (AtomicLoad(&SystemQueues[shard].Queue.Unfinished) != 0) {
            SimWaitForZero(&SystemQueues[shard].Queue.Unfinished);
            shard = -1;
        }
    }
}

void SimQueueWorkItem(SIM_WORK_ITEM *Item, void (*Routine)(void), PVOID Context, void (*Run)(SIM_WORK *Work))
{
    int queued = AtomicExchange(&Item->Queued, TRUE);
    if (queued == TRUE)
        SimStop("WorkItemQueued", "a work item was queued twice");
    if (queued != FALSE)
        SimStop("UninitializedObject", "a work item was never initialized, or has been freed");
    Item->Routine = Routine;
    Item->Context = Context;
    SimQueueSystemWork(&Item->Work, Run);
}

SIM_WORK_ITEM SimStartWorkItem(SIM_WORK *Work)
{
    SIM_WORK_ITEM *item = CONTAINING_RECORD(Work, SIM_WORK_ITEM, Work);
    SIM_WORK_ITEM copy = {.Owner = item->Owner, .Routine = item->Routine, .Context = item->Context};
    AtomicStore(&item->Queued, FALSE);
    return copy;
}

void SimCheckNotQueued(SIM_WORK_ITEM *Item)
{
    if (AtomicLoad(&Item->Queued) == TRUE)
        SimStop("WorkItemQueued", "a queued work item was freed");
}

PIO_WORKITEM IoAllocateWorkItem(PDEVICE_OBJECT DeviceObject)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    SIM_WORK_ITEM *item = SimAllocateObject(sizeof(*item), "work item");
    if (item != NULL)
        item->Owner = DeviceObject;
    return (PIO_WORKITEM)item;
}

static void RunWorkItem(SIM_WORK *Work)
{
    SIM_WORK_ITEM item = SimStartWorkItem(Work);
    SIM_CALL("a work item", ((PIO_WORKITEM_ROUTINE)item.Routine)(item.Owner, item.Context));
}

void IoQueueWorkItem(PIO_WORKITEM IoWorkItem, PIO_WORKITEM_ROUTINE WorkerRoutine, WORK_QUEUE_TYPE QueueType,
                     PVOID Context)
{
    UNREFERENCED_PARAMETER(QueueType);
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    SimQueueWorkItem((SIM_WORK_ITEM *)IoWorkItem, (void (*)(void))WorkerRoutine, Context, RunWorkItem);
}

void IoFreeWorkItem(PIO_WORKITEM IoWorkItem)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    SimCheckNotQueued((SIM_WORK_ITEM *)IoWorkItem);
    SimFreeObject(IoWorkItem);
}
