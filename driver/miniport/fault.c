/* Fault injection, as ndisoid_lab.h describes it. All of it runs at DISPATCH_LEVEL with the adapter's lock held. */
#include "miniport.h"

#define FIELDS_THAT_ANSWER (NDISOID_FAULT_STATUS | NDISOID_FAULT_DATA)
#define KNOWN_FIELDS                                                                                                   \
    (FIELDS_THAT_ANSWER | NDISOID_FAULT_BYTES_READ | NDISOID_FAULT_BYTES_WRITTEN | NDISOID_FAULT_BYTES_NEEDED)

static BOOLEAN Has(_In_ const NDISOID_LAB_FAULT *Spec, _In_ ULONG Fields)
{
    return (Spec->Fields & Fields) != 0;
}

static NDIS_STATUS StatusOf(_In_ const NDISOID_LAB_FAULT *Spec)
{
    return Has(Spec, NDISOID_FAULT_STATUS) ? (NDIS_STATUS)Spec->Status : NDIS_STATUS_SUCCESS;
}

_Use_decl_annotations_
BOOLEAN FaultCanTouch(NDIS_OID Oid)
{
    return Oid != OID_PNP_SET_POWER && Oid != OID_PNP_QUERY_POWER && (Oid < OID_LAB_INJECT || Oid > OID_LAB_INDICATE);
}

static BOOLEAN IsPossible(_In_ const NDISOID_LAB_FAULT *Spec)
{
    return FaultCanTouch(Spec->Oid) && !Has(Spec, ~(ULONG)KNOWN_FIELDS) && StatusOf(Spec) != NDIS_STATUS_PENDING &&
           Spec->DelayMs <= NDISOID_LAB_MAX_DELAY_MS && (Spec->DataLength == 0 || Has(Spec, NDISOID_FAULT_DATA));
}

static BOOLEAN AcceptsMoves(_In_ const NDISOID_LAB_FAULT *Spec)
{
    return Spec->Oid == OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES && Has(Spec, FIELDS_THAT_ANSWER) &&
           StatusOf(Spec) == NDIS_STATUS_SUCCESS;
}

static BOOLEAN BreaksRules(_In_ const NDISOID_LAB_FAULT *Spec, _In_ UCHAR *Data)
{
    if (AcceptsMoves(Spec) && !RssMovesAreSettled(Data, Spec->DataLength))
        return TRUE;
    return (Has(Spec, NDISOID_FAULT_BYTES_WRITTEN) && Spec->BytesWritten > Spec->DataLength) ||
           StatusOf(Spec) == NDIS_STATUS_INDICATION_REQUIRED || Spec->DelayMs > NDISOID_LAB_MAX_SAFE_DELAY_MS;
}

_Use_decl_annotations_
NDIS_STATUS FaultCheck(const NDISOID_LAB_FAULT *Spec, UCHAR *Data, BOOLEAN Unsafe)
{
    if (!IsPossible(Spec))
        return NDIS_STATUS_INVALID_DATA;
    return BreaksRules(Spec, Data) && !Unsafe ? NDIS_STATUS_NOT_SUPPORTED : NDIS_STATUS_SUCCESS;
}

static FAULT *Find(_In_ ADAPTER *Adapter, _In_ NDIS_OID Oid)
{
    for (ULONG Index = 0; Index < Adapter->FaultCount; Index++) {
        if (Adapter->Faults[Index].Spec.Oid == Oid)
            return &Adapter->Faults[Index];
    }
    return NULL;
}

static VOID Remove(_Inout_ ADAPTER *Adapter, _Inout_ FAULT *Fault)
{
    const FAULT *Last = &Adapter->Faults[--Adapter->FaultCount];

    if (Fault != Last)
        RtlCopyMemory(Fault, Last, sizeof(*Fault));
}

_Use_decl_annotations_
NDIS_STATUS LabInject(ADAPTER *Adapter, OID_CALL *Call)
{
    BOOLEAN Unsafe = Call->Argument != FALSE;
    NDISOID_LAB_FAULT Spec;
    NDIS_STATUS Status;
    FAULT *Fault;

    if (!OidBufferRead(&Call->Buffer, &Spec, sizeof(Spec)) ||
        !OidBufferHolds(&Call->Buffer, (ULONG64)sizeof(Spec) + Spec.DataLength))
        return NDIS_STATUS_INVALID_LENGTH;
    if (Spec.DataLength > NDISOID_LAB_MAX_FAULT_DATA)
        return NDIS_STATUS_INVALID_DATA;
    Status = FaultCheck(&Spec, Call->Buffer.Data + sizeof(Spec), Unsafe);
    if (Status != NDIS_STATUS_SUCCESS)
        return Status;

    Call->Buffer.BytesRead += Spec.DataLength;
    Fault = Find(Adapter, Spec.Oid);
    if (Spec.Times == 0) {
        if (Spec.Oid == 0)
            Adapter->FaultCount = 0;
        else if (Fault != NULL)
            Remove(Adapter, Fault);
        return NDIS_STATUS_SUCCESS;
    }

    if (Fault == NULL) {
        if (Adapter->FaultCount == NDISOID_LAB_MAX_FAULTS)
            return NDIS_STATUS_NOT_ACCEPTED;
        Fault = &Adapter->Faults[Adapter->FaultCount++];
    }
    Fault->Spec = Spec;
    Fault->Unsafe = Unsafe;
    RtlCopyMemory(Fault->Data, Call->Buffer.Data + sizeof(Spec), Spec.DataLength);
    return NDIS_STATUS_SUCCESS;
}

static BOOLEAN Applies(_In_ const NDISOID_LAB_FAULT *Spec, _In_ ULONG Path)
{
    return Path != NDISOID_PATH_SYNCHRONOUS || (Spec->Fields != 0 && StatusOf(Spec) != NDIS_STATUS_REQUEST_ABORTED);
}

/* Answers in the adapter's place. */
static NDIS_STATUS Answer(_In_ const NDISOID_LAB_FAULT *Spec, _In_ UCHAR *Data, _In_ BOOLEAN Unsafe,
                          _Inout_ OID_BUFFER *Buffer)
{
    NDIS_STATUS Status = StatusOf(Spec);
    ULONG Length = Spec->DataLength;

    /* The sender of moves walks its own buffer afterwards, in which a miniport may change only the statuses. */
    if (Spec->Oid == OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES && !Unsafe)
        return Status == NDIS_STATUS_SUCCESS ? RssAnswerMoves(Buffer, Data, Length) : Status;
    OidBufferWrite(Buffer, Data, Length < Buffer->OutputLength ? Length : Buffer->OutputLength);
    if (Status == NDIS_STATUS_SUCCESS)
        Buffer->BytesRead = Buffer->InputLength;
    return Status;
}

/* Whether a count overstates depends on the request, so a safe fault's counts are cut to its buffer here. */
static VOID EditCounts(_In_ const NDISOID_LAB_FAULT *Spec, _In_ BOOLEAN Unsafe, _Inout_ OID_BUFFER *Buffer)
{
    if (Has(Spec, NDISOID_FAULT_BYTES_READ))
        Buffer->BytesRead = Unsafe || Spec->BytesRead < Buffer->InputLength ? Spec->BytesRead : Buffer->InputLength;
    if (Has(Spec, NDISOID_FAULT_BYTES_WRITTEN))
        Buffer->BytesWritten =
            Unsafe || Spec->BytesWritten < Buffer->OutputLength ? Spec->BytesWritten : Buffer->OutputLength;
    if (Has(Spec, NDISOID_FAULT_BYTES_NEEDED))
        Buffer->BytesNeeded = Spec->BytesNeeded;
}

static BOOLEAN NeedsLargerBuffer(_In_ const NDISOID_LAB_FAULT *Spec, _In_ const OID_CALL *Call)
{
    return Call->Request->RequestType != NdisRequestSetInformation && Spec->DataLength > Call->Buffer.OutputLength &&
           !Has(Spec, NDISOID_FAULT_STATUS | NDISOID_FAULT_BYTES_WRITTEN);
}

_Use_decl_annotations_
NDIS_STATUS FaultApply(ADAPTER *Adapter, OID_CALL *Call, const NDISOID_LAB_FAULT *Spec, UCHAR *Data, BOOLEAN Unsafe)
{
    NDIS_STATUS Status;

    if (NeedsLargerBuffer(Spec, Call))
        return OidBufferWrite(&Call->Buffer, Data, Spec->DataLength);
    Status = Has(Spec, FIELDS_THAT_ANSWER) ? Answer(Spec, Data, Unsafe, &Call->Buffer) : OidDispatch(Adapter, Call);
    EditCounts(Spec, Unsafe, &Call->Buffer);
    return Status;
}

_Use_decl_annotations_
NDIS_STATUS FaultDispatch(ADAPTER *Adapter, OID_CALL *Call, ULONG *DelayMs)
{
    FAULT *Fault = Find(Adapter, OidServedAs(Call->Request));
    NDIS_STATUS Status;

    *DelayMs = 0;
    if (Fault == NULL || !Applies(&Fault->Spec, Call->Path))
        return OidDispatch(Adapter, Call);

    Status = FaultApply(Adapter, Call, &Fault->Spec, Fault->Data, Fault->Unsafe);
    /* Left in place for the caller's second try. */
    if (NeedsLargerBuffer(&Fault->Spec, Call))
        return Status;
    if (Call->Path != NDISOID_PATH_SYNCHRONOUS)
        *DelayMs = Fault->Spec.DelayMs;
    if (Fault->Spec.Times != NDISOID_LAB_FOREVER && --Fault->Spec.Times == 0)
        Remove(Adapter, Fault);
    return Status;
}
