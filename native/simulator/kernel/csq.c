/* Cancel-safe queues. Whoever takes an IRP's cancel routine away owns the IRP. */
#include "kernel.h"

/* As on Windows, this slot holds the IRP's IO_CSQ_IRP_CONTEXT or else its IO_CSQ. */
#define QUEUE_SLOT(Irp) ((Irp)->Tail.Overlay.DriverContext[3])

static BOOLEAN Claim(PIRP Irp)
{
    return AtomicExchangePointer(&Irp->CancelRoutine, NULL) != NULL;
}

static PIO_CSQ_IRP_CONTEXT ContextOf(PIRP Irp)
{
    PIO_CSQ_IRP_CONTEXT context = QUEUE_SLOT(Irp);
    return context->Type == IO_TYPE_CSQ_IRP_CONTEXT ? context : NULL;
}

static void Remove(PIO_CSQ Csq, PIRP Irp)
{
    PIO_CSQ_IRP_CONTEXT context = ContextOf(Irp);
    Csq->CsqRemoveIrp(Csq, Irp);
    if (context != NULL)
        context->Irp = NULL;
    QUEUE_SLOT(Irp) = NULL;
}

static KIRQL Lock(PIO_CSQ Csq)
{
    KIRQL irql;
    Csq->CsqAcquireLock(Csq, &irql);
    return irql;
}

static void CancelQueuedIrp(PDEVICE_OBJECT Device, PIRP Irp)
{
    UNREFERENCED_PARAMETER(Device);
    IoReleaseCancelSpinLock(Irp->CancelIrql);
    PIO_CSQ_IRP_CONTEXT context = ContextOf(Irp);
    PIO_CSQ csq = context != NULL ? context->Csq : QUEUE_SLOT(Irp);
    KIRQL irql = Lock(csq);
    Remove(csq, Irp);
    csq->CsqReleaseLock(csq, irql);
    csq->CsqCompleteCanceledIrp(csq, Irp);
}

NTSTATUS IoCsqInitialize(PIO_CSQ Csq, IO_CSQ_INSERT_IRP *Insert, IO_CSQ_REMOVE_IRP *RemoveIrp,
                         IO_CSQ_PEEK_NEXT_IRP *Peek, IO_CSQ_ACQUIRE_LOCK *Acquire, IO_CSQ_RELEASE_LOCK *Release,
                         IO_CSQ_COMPLETE_CANCELED_IRP *CompleteCanceled)
{
    *Csq = (IO_CSQ){IO_TYPE_CSQ, Insert, RemoveIrp, Peek, Acquire, Release, CompleteCanceled, NULL};
    return STATUS_SUCCESS;
}

NTSTATUS IoCsqInitializeEx(PIO_CSQ Csq, IO_CSQ_INSERT_IRP_EX *Insert, IO_CSQ_REMOVE_IRP *RemoveIrp,
                           IO_CSQ_PEEK_NEXT_IRP *Peek, IO_CSQ_ACQUIRE_LOCK *Acquire, IO_CSQ_RELEASE_LOCK *Release,
                           IO_CSQ_COMPLETE_CANCELED_IRP *CompleteCanceled)
{
    *Csq = (IO_CSQ){IO_TYPE_CSQ_EX,   (IO_CSQ_INSERT_IRP *)(void (*)(void))Insert,
                    RemoveIrp,        Peek,
                    Acquire,          Release,
                    CompleteCanceled, NULL};
    return STATUS_SUCCESS;
}

NTSTATUS IoCsqInsertIrpEx(PIO_CSQ Csq, PIRP Irp, PIO_CSQ_IRP_CONTEXT Context, PVOID InsertContext)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    if (Context != NULL)
        *Context = (IO_CSQ_IRP_CONTEXT){IO_TYPE_CSQ_IRP_CONTEXT, Irp, Csq};
    QUEUE_SLOT(Irp) = Context != NULL ? (PVOID)Context : Csq;

    KIRQL irql = Lock(Csq);
    NTSTATUS status = STATUS_SUCCESS;
    if (Csq->Type == IO_TYPE_CSQ_EX)
        status = ((IO_CSQ_INSERT_IRP_EX *)(void (*)(void))Csq->CsqInsertIrp)(Csq, Irp, InsertContext);
    else
        Csq->CsqInsertIrp(Csq, Irp);
    if (!NT_SUCCESS(status)) {
        Csq->CsqReleaseLock(Csq, irql);
        return status;
    }
    /* An IRP can be queued a second time while its sender is still checking the mark. */
    if (!(IoGetCurrentIrpStackLocation(Irp)->Control & SL_PENDING_RETURNED))
        IoMarkIrpPending(Irp);
    (void)AtomicExchangePointer(&Irp->CancelRoutine, CancelQueuedIrp);
    BOOLEAN cancelled = AtomicOrByte(&Irp->Cancel, FALSE) && Claim(Irp);
    if (cancelled)
        Remove(Csq, Irp);
    Csq->CsqReleaseLock(Csq, irql);
    if (cancelled)
        Csq->CsqCompleteCanceledIrp(Csq, Irp);
    return status;
}

void IoCsqInsertIrp(PIO_CSQ Csq, PIRP Irp, PIO_CSQ_IRP_CONTEXT Context)
{
    (void)IoCsqInsertIrpEx(Csq, Irp, Context, NULL);
}

PIRP IoCsqRemoveIrp(PIO_CSQ Csq, PIO_CSQ_IRP_CONTEXT Context)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    KIRQL irql = Lock(Csq);
    PIRP irp = Context->Irp != NULL && Claim(Context->Irp) ? Context->Irp : NULL;
    if (irp != NULL)
        Remove(Csq, irp);
    Csq->CsqReleaseLock(Csq, irql);
    return irp;
}

PIRP IoCsqRemoveNextIrp(PIO_CSQ Csq, PVOID PeekContext)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    KIRQL irql = Lock(Csq);
    PIRP irp = NULL;
    do {
        irp = Csq->CsqPeekNextIrp(Csq, irp, PeekContext);
    } while (irp != NULL && !Claim(irp));
    if (irp != NULL)
        Remove(Csq, irp);
    Csq->CsqReleaseLock(Csq, irql);
    return irp;
}
