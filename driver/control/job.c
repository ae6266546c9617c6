/*
 * Runs the requests of one IOCTL in order.
 *
 * The adapter only ever sees the job's own request and buffer, never the IRP's. So when a request pends, the IRP is
 * parked, and can be cancelled and completed at once while the job stays behind until the adapter lets go.
 *
 * Whoever has the IRP (the dispatch routine, the work item, or the one who takes it from the queue) may touch the
 * batch. The sender of a pended request and its completion each arrive once, in either order; the second goes on.
 */
#include "control_private.h"

#define NS_PER_SECOND 1000000000ULL
#define NOT_PINNED 0xFFFFFFFF

typedef struct JOB {
    CONTROL_CALL Call;
    CONTROL_HANDLE *Handle;
    CONTROL_TARGET *Target;
    PIRP Irp;
    NDISOID_BATCH *Batch;
    ULONG ReplyLength;
    ULONG Next;
    PIO_WORKITEM WorkItem; /* only for a batch that may have to go on after a request has pended */
    IO_CSQ_IRP_CONTEXT Parking;
    BOOLEAN MayPend;   /* only such a job counts as outstanding: any other ends with its dispatch routine */
    BOOLEAN WasParked; /* from then on, the job counts references and has one on the handle */
    LONG References;   /* the IRP, and a parked request */
    LONG Arrivals;

    /* The request in flight. */
    NDISOID_REQUEST Sent;
    ULONG64 SentAfter;
    NDIS_STATUS Status;
    LONGLONG StartTicks;
    ULONG ElapsedNs;
    DECLSPEC_ALIGN(16) UCHAR Storage[CALL_HEADROOM + CALL_GUARD_LENGTH]; /* longer by the largest request */
} JOB;

typedef struct PINNING {
    ULONG Processor; /* group and number, or NOT_PINNED */
    GROUP_AFFINITY Original;
} PINNING;

static IO_WORKITEM_ROUTINE Continue;
static CONTROL_CALL_COMPLETED Completed;

/* Any IRQL. */
static UCHAR *BufferOf(_In_ JOB *Job)
{
    return Job->Storage + CALL_HEADROOM;
}

_IRQL_requires_(PASSIVE_LEVEL)
static VOID Unpin(_Inout_ PINNING *Pinning)
{
    if (Pinning->Processor != NOT_PINNED)
        KeRevertToUserGroupAffinityThread(&Pinning->Original);
    Pinning->Processor = NOT_PINNED;
}

/* Changes the thread's affinity only when the processor differs from the last request's. */
_IRQL_requires_(PASSIVE_LEVEL)
static VOID Pin(_Inout_ PINNING *Pinning, _In_ const NDISOID_REQUEST *Request)
{
    ULONG Processor = ((ULONG)Request->ProcessorGroup << 8) | Request->ProcessorNumber;

    if ((Request->Flags & NDISOID_REQUEST_PINNED) == 0) {
        Unpin(Pinning);
    } else if (Processor != Pinning->Processor) {
        GROUP_AFFINITY Affinity = {.Mask = (KAFFINITY)1 << Request->ProcessorNumber, .Group = Request->ProcessorGroup};
        KeSetSystemGroupAffinityThread(&Affinity, Pinning->Processor == NOT_PINNED ? &Pinning->Original : NULL);
        Pinning->Processor = Processor;
    }
}

_IRQL_requires_max_(DISPATCH_LEVEL)
static VOID Release(_Inout_ JOB *Job)
{
    CONTROL_HANDLE *Handle = Job->Handle;
    BOOLEAN MayPend = Job->MayPend;
    BOOLEAN WasParked = Job->WasParked;

    if (WasParked && InterlockedDecrement(&Job->References) != 0)
        return;
    if (Job->WorkItem != NULL)
        IoFreeWorkItem(Job->WorkItem);
    ControlFree(Job);
    if (MayPend)
        InterlockedDecrement(&Handle->Jobs);
    if (WasParked)
        HandleRelease(Handle);
}

/* Releases first, so that the caller, once woken, finds room for its next IOCTL. */
_IRQL_requires_max_(DISPATCH_LEVEL)
static NTSTATUS Finish(_Inout_ JOB *Job)
{
    PIRP Irp = Job->Irp;
    ULONG ReplyLength = Job->ReplyLength;

    Release(Job);
    return CompleteIrp(Irp, STATUS_SUCCESS, ReplyLength);
}

/* Takes the adapter's answer, while the request still has its hold. The IRP may be gone. */
_IRQL_requires_max_(DISPATCH_LEVEL)
static VOID Settle(_Inout_ JOB *Job, _In_ NDIS_STATUS Status)
{
    Job->Status = Status;
    Job->ElapsedNs = 0;
    if ((Job->Sent.Flags & NDISOID_REQUEST_TIMED) != 0) {
        LARGE_INTEGER Frequency;
        ULONG64 Ticks = (ULONG64)(KeQueryPerformanceCounter(&Frequency).QuadPart - Job->StartTicks);
        ULONG64 PerSecond = (ULONG64)Frequency.QuadPart;
        Job->ElapsedNs = Ticks / PerSecond >= 4 ? MAXULONG : (ULONG)(Ticks * NS_PER_SECOND / PerSecond);
    }
    if (Job->Sent.Type == NDISOID_TYPE_SET)
        SettingsRecord(Job->Handle, Job->Sent.Oid, BufferOf(Job), Job->Sent.InputLength, Status, Job->SentAfter);
}

/* Moves the settled answer into the batch, and steps to the next request. */
_IRQL_requires_max_(DISPATCH_LEVEL)
static VOID Record(_Inout_ JOB *Job)
{
    NDISOID_REQUEST *Request = &RequestsOfBatch(Job->Batch)[Job->Next++];

    Request->Reply.Outcome = NDISOID_OUTCOME_COMPLETED;
    Request->Reply.Status = (ULONG)Job->Status;
    Request->Reply.ElapsedNs = Job->ElapsedNs;
    CallUnload(&Job->Call.Request, BufferOf(Job), Request, (UCHAR *)Job->Batch + Request->DataOffset);
}

/* Takes both holds and numbers the request, or writes into its reply why it cannot go. */
_IRQL_requires_(PASSIVE_LEVEL)
static BOOLEAN Admit(_Inout_ JOB *Job, _Inout_ NDISOID_REPLY *Reply)
{
    CONTROL_TARGET *Target = Job->Target;
    KIRQL Irql;

    KeAcquireSpinLock(&Target->Lock, &Irql);
    if (Target->Gone) {
        Reply->Outcome = NDISOID_OUTCOME_GONE;
    } else if (Target->Asleep) {
        Reply->Outcome = NDISOID_OUTCOME_ASLEEP;
        Reply->Status = (ULONG)NDIS_STATUS_LOW_POWER_STATE;
    } else {
        TargetTakeHolds(Target, HOLD_SENDING | HOLD_OUTSTANDING);
        Job->Handle->LastRequestId = Job->Handle->LastRequestId % MAXULONG + 1;
        Reply->RequestId = Job->Handle->LastRequestId;
        Job->SentAfter = Target->Restore.LastOrder;
    }
    KeReleaseSpinLock(&Target->Lock, Irql);
    return Reply->RequestId != 0;
}

/* Sends an admitted request. FALSE if the adapter still has it. */
_IRQL_requires_(PASSIVE_LEVEL)
static BOOLEAN Send(_Inout_ JOB *Job, _In_ const NDISOID_REQUEST *Request)
{
    CONTROL_TARGET *Target = Job->Target;
    BOOLEAN Synchronous = Request->Path == NDISOID_PATH_SYNCHRONOUS;
    PVOID RequestId = MakeRequestId(Job->Handle->Id, Request->Reply.RequestId);
    KIRQL Irql = PASSIVE_LEVEL;
    NDIS_STATUS Status;
    BOOLEAN Pended;

    Job->Sent = *Request;
    Job->Arrivals = 0;
    CallLoadBuffer(BufferOf(Job), Request, (const UCHAR *)Job->Batch + Request->DataOffset);
    CallBuild(&Job->Call.Request, Request, BufferOf(Job), RequestId);
    if (Synchronous && (Target->Adapter.Flags & NDISOID_ADAPTER_VIRTUAL) != 0)
        CallTagEcho(&Job->Call.Request, RequestId);

    /* Raised for one request at a time, so that a long batch does not starve the processor's DPCs. */
    if (Synchronous)
        KeRaiseIrql(DISPATCH_LEVEL, &Irql);
    if ((Request->Flags & NDISOID_REQUEST_TIMED) != 0)
        Job->StartTicks = KeQueryPerformanceCounter(NULL).QuadPart;
    Status = Target->Send(Target->Context, Request->Path, &Job->Call.Request);
    Pended = Status == NDIS_STATUS_PENDING && !Synchronous;
    if (!Pended)
        Settle(Job, Status);
    if (Synchronous)
        KeLowerIrql(Irql);

    TargetReleaseHolds(Target, Pended ? HOLD_SENDING : HOLD_SENDING | HOLD_OUTSTANDING);
    return !Pended || ReadAcquire(&Job->Arrivals) != 0;
}

/* Called by the second to arrive, with the parked request's reference. */
_IRQL_requires_max_(DISPATCH_LEVEL)
static VOID Resume(_Inout_ JOB *Job)
{
    if (IoCsqRemoveIrp(&Job->Target->Parked.Csq, &Job->Parking) == NULL) {
        Release(Job);
        return;
    }
    InterlockedDecrement(&Job->References);
    Record(Job);
    /* Pinning needs PASSIVE_LEVEL. The IRP keeps the work item's device object alive. */
    if (Job->Next < Job->Batch->Count)
        IoQueueWorkItem(Job->WorkItem, Continue, DelayedWorkQueue, Job);
    else
        Finish(Job);
}

_Use_decl_annotations_
static VOID Completed(CONTROL_CALL *Call, NDIS_STATUS Status)
{
    JOB *Job = CONTAINING_RECORD(Call, JOB, Call);

    Settle(Job, Status);
    TargetReleaseHolds(Job->Target, HOLD_OUTSTANDING);
    if (InterlockedIncrement(&Job->Arrivals) == 2)
        Resume(Job);
}

_IRQL_requires_(PASSIVE_LEVEL)
static VOID Park(_Inout_ JOB *Job)
{
    IO_CSQ *Csq = &Job->Target->Parked.Csq;
    PIRP Irp = Job->Irp;

    if (!Job->WasParked) {
        Job->WasParked = TRUE;
        InterlockedIncrement(&Job->Handle->References);
    }
    InterlockedIncrement(&Job->References);
    Irp->Tail.Overlay.DriverContext[0] = Job;
    IoCsqInsertIrp(Csq, Irp, &Job->Parking);

    /* A close, sleep or removal may have flushed the queue just before the IRP entered it. */
    if ((HandleIsClosed(Job->Handle) || TargetUnavailability(Job->Target) != 0) &&
        IoCsqRemoveIrp(Csq, &Job->Parking) != NULL)
        JobAbandon(Irp);
    if (InterlockedIncrement(&Job->Arrivals) == 2)
        Resume(Job);
}

_Use_decl_annotations_
CONTROL_SENDER ControlSenderOf(const NDIS_OID_REQUEST *Request)
{
    CONTROL_HANDLE *Handle = CONTAINING_RECORD(Request, JOB, Call.Request)->Handle;

    return (CONTROL_SENDER){Handle->Id, Handle->Unsafe, HandleIsClosed(Handle)};
}

_Use_decl_annotations_
VOID JobAbandon(PIRP Irp)
{
    JOB *Job = Irp->Tail.Overlay.DriverContext[0];
    NDISOID_REPLY *Reply = &RequestsOfBatch(Job->Batch)[Job->Next].Reply;

    Reply->Outcome = NDISOID_OUTCOME_ABANDONED;
    Reply->Flags = TargetUnavailability(Job->Target);
    TargetCancelRequest(Job->Target, Job->Sent.Path, MakeRequestId(Job->Handle->Id, Reply->RequestId));
    Finish(Job);
}

/* Returns what the dispatch routine must. The job may be freed by then. */
_IRQL_requires_(PASSIVE_LEVEL)
static NTSTATUS Run(_Inout_ JOB *Job)
{
    PINNING Pinning = {.Processor = NOT_PINNED};

    while (Job->Next < Job->Batch->Count && !ReadBooleanAcquire(&Job->Irp->Cancel) && !HandleIsClosed(Job->Handle)) {
        NDISOID_REQUEST *Request = &RequestsOfBatch(Job->Batch)[Job->Next];

        Pin(&Pinning, Request);
        if (!Admit(Job, &Request->Reply)) {
            Job->Next++;
        } else if (Send(Job, Request)) {
            Record(Job);
        } else {
            Unpin(&Pinning);
            Park(Job);
            return STATUS_PENDING;
        }
    }
    Unpin(&Pinning);
    return Finish(Job);
}

/* PASSIVE_LEVEL. */
_Use_decl_annotations_
static VOID Continue(PDEVICE_OBJECT DeviceObject, PVOID Context)
{
    UNREFERENCED_PARAMETER(DeviceObject);
    (VOID) Run(Context);
}

_Use_decl_annotations_
NTSTATUS JobStart(CONTROL_HANDLE *Handle, PDEVICE_OBJECT DeviceObject, PIRP Irp)
{
    BATCH_SHAPE Shape;
    NTSTATUS Status = BatchPrepare(Handle, Irp, &Shape);
    JOB *Job;

    if (!NT_SUCCESS(Status))
        return CompleteIrp(Irp, Status, 0);
    if (Shape.Refused)
        return CompleteIrp(Irp, STATUS_SUCCESS, Shape.ReplyLength);

    Status = STATUS_DEVICE_BUSY;
    if (Shape.MayPend && InterlockedIncrement(&Handle->Jobs) > NDISOID_MAX_OUTSTANDING)
        goto Uncount;

    /* Not zeroed: Send fills what it uses, and the buffer can be large. */
    Status = STATUS_INSUFFICIENT_RESOURCES;
    Job = ExAllocatePoolWithTag(NonPagedPoolNx, sizeof(*Job) + Shape.LargestBuffer, NDISOID_POOL_TAG);
    if (Job == NULL)
        goto Uncount;
    Job->Call.Completed = Completed;
    Job->Handle = Handle;
    Job->Target = TargetOfHandle(Handle);
    Job->Irp = Irp;
    Job->Batch = Irp->AssociatedIrp.SystemBuffer;
    Job->ReplyLength = Shape.ReplyLength;
    Job->Next = 0;
    Job->WorkItem = NULL;
    Job->MayPend = Shape.MayPend;
    Job->WasParked = FALSE;
    Job->References = 1;
    if (Shape.MayPend && Job->Batch->Count > 1) {
        Job->WorkItem = IoAllocateWorkItem(DeviceObject);
        if (Job->WorkItem == NULL)
            goto FreeJob;
    }
    return Run(Job);

FreeJob:
    ControlFree(Job);
Uncount:
    if (Shape.MayPend)
        InterlockedDecrement(&Handle->Jobs);
    return CompleteIrp(Irp, Status, 0);
}
