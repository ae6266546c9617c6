/* Status indications. They are made from a DPC, since OID handlers run under the adapter's lock. */
#include "miniport.h"

/* Other processors can refill the queue as fast as a DPC empties it, until the DPC watchdog stops the machine. */
#define MAX_STREAK 256

_Use_decl_annotations_
BOOLEAN IndicationsAreFlooded(const ADAPTER *Adapter)
{
    return Adapter->Indications.Streak >= MAX_STREAK;
}

_Use_decl_annotations_
WAITING_INDICATION *IndicationsAdd(ADAPTER *Adapter, NDIS_STATUS Status, const UCHAR *Data, ULONG Length)
{
    ULONG Place = (Adapter->Indications.First + Adapter->Indications.Count) % NDISOID_LAB_MAX_WAITING_INDICATIONS;
    WAITING_INDICATION *Waiting = &Adapter->Indications.Waiting[Place];

    if (Adapter->Indications.Count == NDISOID_LAB_MAX_WAITING_INDICATIONS || IndicationsAreFlooded(Adapter))
        return NULL;
    Adapter->Indications.Count++;
    Waiting->Status = Status;
    Waiting->Destination = NULL;
    Waiting->RequestId = NULL;
    Waiting->Port = 0;
    Waiting->Length = Length;
    if (Length != 0)
        RtlCopyMemory(Waiting->Data, Data, Length);
    KeInsertQueueDpc(&Adapter->IndicationDpc, NULL, NULL);
    return Waiting;
}

_Use_decl_annotations_
VOID IndicationsAddLink(ADAPTER *Adapter)
{
    Adapter->Indications.LinkChanged = TRUE;
    KeInsertQueueDpc(&Adapter->IndicationDpc, NULL, NULL);
}

/* Without the lock. An answer goes to whoever asked; news goes both to NDIS and to the control device. */
_IRQL_requires_(DISPATCH_LEVEL)
static VOID Indicate(_In_ const ADAPTER *Adapter, _Inout_ NDIS_STATUS_INDICATION *Indication)
{
    BOOLEAN ForControl = Indication->DestinationHandle == Adapter->Target;

    Indication->Header.Type = NDIS_OBJECT_TYPE_STATUS_INDICATION;
    Indication->Header.Revision = NDIS_STATUS_INDICATION_REVISION_1;
    Indication->Header.Size = NDIS_SIZEOF_STATUS_INDICATION_REVISION_1;
    Indication->SourceHandle = Adapter->Handle;
    if (ForControl || Indication->DestinationHandle == NULL)
        ControlIndicateStatus(Adapter->Target, Indication);
    if (!ForControl)
        NdisMIndicateStatusEx(Adapter->Handle, Indication);
}

/* DISPATCH_LEVEL. A DPC can run on two processors at once; the second leaves its work to the first, to keep order. */
_Use_decl_annotations_
VOID IndicatePending(PKDPC Dpc, PVOID DeferredContext, PVOID SystemArgument1, PVOID SystemArgument2)
{
    ADAPTER *Adapter = DeferredContext;
    KIRQL Irql;

    UNREFERENCED_PARAMETER(Dpc);
    UNREFERENCED_PARAMETER(SystemArgument1);
    UNREFERENCED_PARAMETER(SystemArgument2);

    KeAcquireSpinLock(&Adapter->Lock, &Irql);
    while (!Adapter->Indications.Busy) {
        NDIS_STATUS_INDICATION Indication = {0};
        BOOLEAN IsLink = Adapter->Indications.LinkChanged;
        NDIS_LINK_STATE Link;

        if (!IsLink && Adapter->Indications.Count == 0) {
            Adapter->Indications.Streak = 0;
            break;
        }
        if (IsLink) {
            Adapter->Indications.LinkChanged = FALSE;
            RtlCopyMemory(&Link, &Adapter->Link, sizeof(Link));
            Indication.StatusCode = NDIS_STATUS_LINK_STATE;
            Indication.StatusBuffer = &Link;
            Indication.StatusBufferSize = sizeof(Link);
        } else {
            WAITING_INDICATION *Waiting = &Adapter->Indications.Waiting[Adapter->Indications.First];
            Indication.StatusCode = Waiting->Status;
            Indication.PortNumber = Waiting->Port;
            Indication.DestinationHandle = Waiting->Destination;
            Indication.RequestId = Waiting->RequestId;
            Indication.StatusBuffer = Waiting->Length != 0 ? Waiting->Data : NULL;
            Indication.StatusBufferSize = Waiting->Length;
        }

        Adapter->Indications.Busy = TRUE;
        Adapter->Indications.Streak++;
        KeReleaseSpinLock(&Adapter->Lock, Irql);
        Indicate(Adapter, &Indication);
        KeAcquireSpinLock(&Adapter->Lock, &Irql);
        Adapter->Indications.Busy = FALSE;

        if (!IsLink) {
            Adapter->Indications.First = (Adapter->Indications.First + 1) % NDISOID_LAB_MAX_WAITING_INDICATIONS;
            Adapter->Indications.Count--;
        }
    }
    KeReleaseSpinLock(&Adapter->Lock, Irql);
}
