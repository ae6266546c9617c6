/* The rest of DPCs and work items. */
#include "library.h"

static const char NdisWorkItem[] = "NDIS work item", QueuedItem[] = "queued executive work item";

/* Threaded DPCs are turned off, which Windows allows, so they run as ordinary ones. */
void KeInitializeThreadedDpc(PKDPC Dpc, PKDEFERRED_ROUTINE Routine, PVOID Context)
{
    KeInitializeDpc(Dpc, Routine, Context);
}

void KeSetImportanceDpc(PKDPC Dpc, KDPC_IMPORTANCE Importance)
{
    ((SIM_DPC *)Dpc)->Urgent = Importance == HighImportance;
}

NTSTATUS KeSetTargetProcessorDpcEx(PKDPC Dpc, PPROCESSOR_NUMBER Processor)
{
    if (KeGetProcessorIndexFromNumber(Processor) == INVALID_PROCESSOR_INDEX)
        return STATUS_INVALID_PARAMETER;
    ((SIM_DPC *)Dpc)->Target = (PROCESSOR_NUMBER){Processor->Group, Processor->Number, .Reserved = TRUE};
    return STATUS_SUCCESS;
}

void KeSetTargetProcessorDpc(PKDPC Dpc, CCHAR Number)
{
    if (!NT_SUCCESS(KeSetTargetProcessorDpcEx(Dpc, &(PROCESSOR_NUMBER){.Number = (UCHAR)Number})))
        SimViolation("BadParameter", "a DPC was aimed at processor %d, which group 0 lacks", Number);
}

LOGICAL SimImport_KeIsExecutingDpc(void)
{
    return SimThread.DpcWork != 0;
}

/* Limits of zero say that the watchdog does not count time. */
NTSTATUS KeQueryDpcWatchdogInformation(PKDPC_WATCHDOG_INFORMATION Information)
{
    if (KeGetCurrentIrql() < DISPATCH_LEVEL)
        return STATUS_UNSUCCESSFUL;
    *Information = (KDPC_WATCHDOG_INFORMATION){0};
    return STATUS_SUCCESS;
}

/* The watchdog counts work instead. */
LOGICAL KeShouldYieldProcessor(void)
{
    return SimThread.DpcWork > SIM_MAX_DPC_WORK / 2;
}

ULONG IoSizeofWorkItem(void)
{
    return sizeof(SIM_WORK_ITEM);
}

void IoInitializeWorkItem(PVOID Owner, PIO_WORKITEM Item)
{
    *(SIM_WORK_ITEM *)Item = (SIM_WORK_ITEM){.Owner = Owner};
}

void IoUninitializeWorkItem(PIO_WORKITEM Item)
{
    SimCheckNotQueued((SIM_WORK_ITEM *)Item);
    SimPoison(Item, sizeof(SIM_WORK_ITEM));
}

static void RunExtended(SIM_WORK *Work)
{
    SIM_WORK_ITEM item = SimStartWorkItem(Work);
    SIM_CALL("a work item", ((PIO_WORKITEM_ROUTINE_EX)item.Routine)(item.Owner, item.Context, (PIO_WORKITEM)Work));
}

void IoQueueWorkItemEx(PIO_WORKITEM Item, PIO_WORKITEM_ROUTINE_EX Routine, WORK_QUEUE_TYPE Queue IGNORED, PVOID Context)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    SimQueueWorkItem((SIM_WORK_ITEM *)Item, (void (*)(void))Routine, Context, RunExtended);
}

static void RunExecutive(SIM_WORK *Work)
{
    PWORK_QUEUE_ITEM queued = SimStartWorkItem(Work).Context;
    WORK_QUEUE_ITEM item = *queued;
    SimFreeObject(Work);
    AtomicStore(&queued->List.Flink, NULL);
    SIM_CALL("a work item", item.WorkerRoutine(item.Parameter));
}

/* ExInitializeWorkItem is a macro, which clears Flink. */
void ExQueueWorkItem(PWORK_QUEUE_ITEM Item, WORK_QUEUE_TYPE Queue IGNORED)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    if (AtomicExchangePointer(&Item->List.Flink, &Item->List) != NULL)
        SimStop("WorkItemQueued", "a work item was queued twice, or was never initialized");
    SimQueueWorkItem(SimAllocateRecord(sizeof(SIM_WORK_ITEM), QueuedItem), NULL, Item, RunExecutive);
}

NDIS_HANDLE NdisAllocateIoWorkItem(NDIS_HANDLE Owner)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    if (Owner == NULL)
        SimStop("BadHandle", "NdisAllocateIoWorkItem needs the handle of a driver, an adapter or a device");
    return SimAllocateObject(sizeof(SIM_WORK_ITEM), NdisWorkItem);
}

static void RunNdis(SIM_WORK *Work)
{
    SIM_WORK_ITEM item = SimStartWorkItem(Work);
    SIM_CALL("a work item", ((NDIS_IO_WORKITEM_ROUTINE)item.Routine)(item.Context, Work));
}

void NdisQueueIoWorkItem(NDIS_HANDLE Item, NDIS_IO_WORKITEM_ROUTINE Routine, PVOID Context)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    SimQueueWorkItem(SIM_OBJECT(Item, NdisWorkItem), (void (*)(void))Routine, Context, RunNdis);
}

void NdisFreeIoWorkItem(NDIS_HANDLE Item)
{
    IoFreeWorkItem(SIM_OBJECT(Item, NdisWorkItem));
}
