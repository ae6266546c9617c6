/* DPCs. Each runs on the thread that queued it, as soon as that thread's IRQL drops below DISPATCH_LEVEL. */
#include "kernel.h"

#define DPC_KIND 0x63704453

C_ASSERT(sizeof(SIM_DPC) <= sizeof(KDPC));

/* The threads that have DPCs to run, oldest ticket first. The lock also guards their queues. */
typedef struct HOST_CACHE_ALIGNED SHARD {
    SIM_LOCK Lock;
    LIST_ENTRY Threads;
    ULONG64 LastTicket;
} SHARD;

static SHARD Shards[SIM_SHARDS];

void SimBeginDpcs(void)
{
    if (SimThread.DpcTicket != 0)
        return;
    SHARD *shard = &Shards[SimThreadId() % SIM_SHARDS];
    SimLock(&shard->Lock);
    SimThread.DpcTicket = ++shard->LastTicket;
    InsertTailList(SimList(&shard->Threads), &SimThread.DpcLink);
    SimUnlock(&shard->Lock);
}

static void Unlink(SIM_DPC *Dpc)
{
    SIM_DPC *previous = NULL, **link = &Dpc->Thread->FirstDpc;
    for (; *link != Dpc; link = &previous->Next)
        previous = *link;
    *link = Dpc->Next;
    if (Dpc->Next == NULL)
        Dpc->Thread->LastDpc = previous;
    AtomicStore(&Dpc->Shard, 0);
}

/* Gives a copy, as the DPC may be queued again or freed at once. */
static SIM_DPC *TakeFirst(SIM_DPC *Copy)
{
    SHARD *shard = &Shards[SimThreadId() % SIM_SHARDS];
    SimLock(&shard->Lock);
    SIM_DPC *dpc = SimThread.FirstDpc;
    if (dpc != NULL && dpc->Kind != DPC_KIND)
        SimStop("UninitializedObject", "a DPC was freed while it was queued");
    if (dpc != NULL) {
        memcpy(Copy, dpc, offsetof(SIM_DPC, Shard));
        Unlink(dpc);
    }
    SimUnlock(&shard->Lock);
    return dpc;
}

void SimRunDpcs(void)
{
    SimThread.DpcWork = 1;
    PROCESSOR_NUMBER home = SimThread.Processor;
    for (SIM_DPC call, *dpc; (dpc = TakeFirst(&call)) != NULL; SimThread.Processor = home) {
        if (call.Target.Reserved)
            SimThread.Processor = (PROCESSOR_NUMBER){.Group = call.Target.Group, .Number = call.Target.Number};
        SIM_CALL("a DPC", call.Routine((PKDPC)dpc, call.Context, call.Arguments[0], call.Arguments[1]));
    }
    SimThread.DpcWork = 0;
    SHARD *shard = &Shards[SimThreadId() % SIM_SHARDS];
    SimLock(&shard->Lock);
    RemoveEntryList(&SimThread.DpcLink);
    SimThread.DpcTicket = 0;
    SimUnlock(&shard->Lock);
}

void SimCountDpcWork(void)
{
    if (SimThread.DpcWork != 0 && SimThread.DpcWork++ > SIM_MAX_DPC_WORK)
        SimStop("DpcWatchdog", "DPCs made more than %d indications without letting the IRQL drop", SIM_MAX_DPC_WORK);
}

void KeInitializeDpc(PRKDPC Dpc, PKDEFERRED_ROUTINE DeferredRoutine, PVOID DeferredContext)
{
    *(SIM_DPC *)Dpc = (SIM_DPC){.Kind = DPC_KIND, .Routine = DeferredRoutine, .Context = DeferredContext};
}

static SIM_DPC *ToDpc(PRKDPC Dpc)
{
    if (((SIM_DPC *)Dpc)->Kind != DPC_KIND)
        SimStop("UninitializedObject", "a DPC was never initialized, or has been freed");
    return (SIM_DPC *)Dpc;
}

BOOLEAN KeInsertQueueDpc(PRKDPC Dpc, PVOID SystemArgument1, PVOID SystemArgument2)
{
    SIM_DPC *dpc = ToDpc(Dpc);
    KIRQL irql = SimThread.Frame.Irql;
    if (irql < DISPATCH_LEVEL)
        KfRaiseIrql(DISPATCH_LEVEL);
    SimBeginDpcs();
    int index = SimThreadId() % SIM_SHARDS;
    SimLock(&Shards[index].Lock);
    BOOLEAN inserted = AtomicCompareExchange(&dpc->Shard, 0, index + 1) == 0;
    if (inserted) {
        SIM_DPC **link = dpc->Urgent || SimThread.FirstDpc == NULL ? &SimThread.FirstDpc : &SimThread.LastDpc->Next;
        dpc->Next = *link;
        dpc->Thread = &SimThread;
        dpc->Arguments[0] = SystemArgument1;
        dpc->Arguments[1] = SystemArgument2;
        *link = dpc;
        if (dpc->Next == NULL)
            SimThread.LastDpc = dpc;
    }
    SimUnlock(&Shards[index].Lock);
    KeLowerIrql(irql);
    return inserted;
}

BOOLEAN KeRemoveQueueDpc(PRKDPC Dpc)
{
    SIM_DPC *dpc = ToDpc(Dpc);
    int shard = AtomicLoad(&dpc->Shard);
    if (shard == 0)
        return FALSE;
    /* If it has left that queue by now, there was a moment when it was in none. */
    SimLock(&Shards[shard - 1].Lock);
    BOOLEAN queued = AtomicLoad(&dpc->Shard) == shard;
    if (queued)
        Unlink(dpc);
    SimUnlock(&Shards[shard - 1].Lock);
    return queued;
}

static BOOLEAN HasTicketUpTo(SHARD *Shard, ULONG64 Ticket)
{
    return !IsListEmpty(SimList(&Shard->Threads)) &&
           CONTAINING_RECORD(Shard->Threads.Flink, SIM_THREAD, DpcLink)->DpcTicket <= Ticket;
}

void SimFlushDpcs(void)
{
    if (SimThread.DpcTicket != 0)
        SimStop("IrqlTooHigh", "%s would wait for a DPC of its own processor", SimCalledAs("KeFlushQueuedDpcs"));
    for (SHARD *shard = Shards; shard < Shards + SIM_SHARDS; shard++) {
        SimLock(&shard->Lock);
        ULONG64 last = shard->LastTicket;
        for (unsigned attempts = 0; HasTicketUpTo(shard, last);) {
            SimUnlock(&shard->Lock);
            SimBackOff(&attempts);
            SimLock(&shard->Lock);
        }
        SimUnlock(&shard->Lock);
    }
}

void KeFlushQueuedDpcs(void)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    SimFlushDpcs();
}
