/* The lab OIDs, which give each status of the synchronous handler a real cause. Each is an OID_HANDLER. */
#include "miniport.h"

/* A method has one buffer, so the answer is in place already, however long it is. */
_Use_decl_annotations_
NDIS_STATUS LabEcho(ADAPTER *Adapter, OID_CALL *Call)
{
    OID_BUFFER *Buffer = &Call->Buffer;

    UNREFERENCED_PARAMETER(Adapter);
    if (Buffer->OutputLength < Buffer->InputLength) {
        Buffer->BytesNeeded = Buffer->InputLength;
        return NDIS_STATUS_BUFFER_TOO_SHORT;
    }
    Buffer->BytesRead = Buffer->InputLength;
    Buffer->BytesWritten = Buffer->InputLength;
    return NDIS_STATUS_SUCCESS;
}

_Use_decl_annotations_
NDIS_STATUS LabQueryRegister(ADAPTER *Adapter, OID_CALL *Call)
{
    return OidBufferWrite(&Call->Buffer, &Adapter->Register, sizeof(Adapter->Register));
}

_Use_decl_annotations_
NDIS_STATUS LabSetRegister(ADAPTER *Adapter, OID_CALL *Call)
{
    ULONG64 Value;

    if (Call->Buffer.InputLength != sizeof(Value) || !OidBufferRead(&Call->Buffer, &Value, sizeof(Value))) {
        Call->Buffer.BytesNeeded = sizeof(Value);
        return NDIS_STATUS_INVALID_LENGTH;
    }
    if ((Value >> 63) != 0)
        return NDIS_STATUS_INVALID_DATA;
    Adapter->Register = Value;
    return NDIS_STATUS_SUCCESS;
}

_Use_decl_annotations_
NDIS_STATUS LabQueryState(ADAPTER *Adapter, OID_CALL *Call)
{
    PROCESSOR_NUMBER Current;
    NDISOID_LAB_STATE State = {
        .State = AdapterState(Adapter),
        .Path = Call->Path,
        .Irql = Call->Irql,
        .RegularRequests = Adapter->Requests[NDISOID_PATH_REGULAR],
        .DirectRequests = Adapter->Requests[NDISOID_PATH_DIRECT],
        .SynchronousRequests = Adapter->Requests[NDISOID_PATH_SYNCHRONOUS],
        .Resets = Adapter->Resets,
        .PrimaryProcessor = {Adapter->Rss.Primary.Group, Adapter->Rss.Primary.Number, 0},
    };

    KeGetCurrentProcessorNumberEx(&Current);
    State.Processor.Group = Current.Group;
    State.Processor.Number = Current.Number;
    return OidBufferWrite(&Call->Buffer, &State, sizeof(State));
}

_Use_decl_annotations_
NDIS_STATUS LabDeferredEcho(ADAPTER *Adapter, OID_CALL *Call)
{
    ULONG Length = Call->Buffer.InputLength;
    WAITING_INDICATION *Echo;

    if (Length > NDISOID_LAB_MAX_DEFERRED_DATA)
        return NDIS_STATUS_INVALID_LENGTH;
    Echo = IndicationsAdd(Adapter, NDIS_STATUS_LAB_ECHO, Call->Buffer.Data, Length);
    if (Echo == NULL)
        return NDIS_STATUS_NOT_ACCEPTED;

    /* NDIS takes a destination only together with an id. */
    Echo->Destination = Call->RequestId != NULL ? Call->Request->RequestHandle : NULL;
    Echo->RequestId = Call->RequestId;
    Echo->Port = Call->Request->PortNumber;
    Call->Buffer.BytesRead = Length;
    return NDIS_STATUS_INDICATION_REQUIRED;
}
