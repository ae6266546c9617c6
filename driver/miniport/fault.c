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

static BOOLEAN IsPossible(_In_ const NDISOID_LAB_FAULT *Spec)
{
    if (Spec->Oid == OID_PNP_SET_POWER || Spec->Oid == OID_PNP_QUERY_POWER || Spec->Oid == OID_LAB_INJECT ||
        Spec->Oid == OID_LAB_INJECT_UNSAFE)
        return FALSE;
    return !Has(Spec, ~(ULONG)KNOWN_FIELDS) && StatusOf(Spec) != NDIS_STATUS_PENDING &&
           Spec->DelayMs <= NDISOID_LAB_MAX_DELAY_MS && Spec->DataLength <= NDISOID_LAB_MAX_FAULT_DATA &&
           (Spec->DataLength == 0 || Has(Spec, NDISOID_FAULT_DATA));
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
    FAULT *Fault;

    if (!OidBufferRead(&Call->Buffer, &Spec, sizeof(Spec)) ||
        !OidBufferHolds(&Call->Buffer, (ULONG64)sizeof(Spec) + Spec.DataLength))
        return NDIS_STATUS_INVALID_LENGTH;
    if (!IsPossible(&Spec))
        return NDIS_STATUS_INVALID_DATA;
    if (BreaksRules(&Spec, Call->Buffer.Data + sizeof(Spec)) && !Unsafe)
        return NDIS_STATUS_NOT_SUPPORTED;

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
static NDIS_STATUS Answer(_In_ const FAULT *Fault, _Inout_ OID_BUFFER *Buffer)
{
    NDIS_STATUS Status = StatusOf(&Fault->Spec);
    ULONG Length = Fault->Spec.DataLength;

    if (AcceptsMoves(&Fault->Spec) && !Fault->Unsafe)
        return RssAnswerMoves(Buffer, Fault->Data, Length);
    OidBufferWrite(Buffer, Fault->Data, Length < Buffer->OutputLength ? Length : Buffer->OutputLength);
    if (Status == NDIS_STATUS_SUCCESS)
        Buffer->BytesRead = Buffer->InputLength;
    return Status;
}

/* Whether a count overstates depends on the request, so a safe fault's counts are cut to its buffer here. */
static VOID EditCounts(_In_ const FAULT *Fault, _Inout_ OID_BUFFER *Buffer)
{
    const NDISOID_LAB_FAULT *Spec = &Fault->Spec;

    if (Has(Spec, NDISOID_FAULT_BYTES_READ))
        Buffer->BytesRead =
            Fault->Unsafe || Spec->BytesRead < Buffer->InputLength ? Spec->BytesRead : Buffer->InputLength;
    if (Has(Spec, NDISOID_FAULT_BYTES_WRITTEN))
        Buffer->BytesWritten =
            Fault->Unsafe || Spec->BytesWritten < Buffer->OutputLength ? Spec->BytesWritten : Buffer->OutputLength;
    if (Has(Spec, NDISOID_FAULT_BYTES_NEEDED))
        Buffer->BytesNeeded = Spec->BytesNeeded;
}

_Use_decl_annotations_
NDIS_STATUS FaultDispatch(ADAPTER *Adapter, OID_CALL *Call, ULONG *DelayMs)
{
    FAULT *Fault = Find(Adapter, Call->Request->DATA.Oid);
    NDIS_STATUS Status;

    *DelayMs = 0;
    if (Fault == NULL || !Applies(&Fault->Spec, Call->Path))
        return OidDispatch(Adapter, Call);

    /* Left in place for the caller's second try, with a larger buffer. */
    if (Call->Request->RequestType != NdisRequestSetInformation && Fault->Spec.DataLength > Call->Buffer.OutputLength &&
        !Has(&Fault->Spec, NDISOID_FAULT_STATUS | NDISOID_FAULT_BYTES_WRITTEN))
        return OidBufferWrite(&Call->Buffer, Fault->Data, Fault->Spec.DataLength);

    Status = Has(&Fault->Spec, FIELDS_THAT_ANSWER) ? Answer(Fault, &Call->Buffer) : OidDispatch(Adapter, Call);
    EditCounts(Fault, &Call->Buffer);
    if (Call->Path != NDISOID_PATH_SYNCHRONOUS)
        *DelayMs = Fault->Spec.DelayMs;
    if (Fault->Spec.Times != NDISOID_LAB_FOREVER && --Fault->Spec.Times == 0)
        Remove(Adapter, Fault);
    return Status;
}
