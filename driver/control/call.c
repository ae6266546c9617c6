/* Translation between a request on the wire and an NDIS_OID_REQUEST with a buffer of its own. */
#include "control_private.h"
#include "ndisoid_lab.h"

#define GUARD_BYTE 0xA5
#define GUARD_WORD 0xA5A5A5A5A5A5A5A5ULL

static const NDIS_REQUEST_TYPE RequestTypes[] = {
    [NDISOID_TYPE_QUERY] = NdisRequestQueryInformation,
    [NDISOID_TYPE_SET] = NdisRequestSetInformation,
    [NDISOID_TYPE_METHOD] = NdisRequestMethod,
    [NDISOID_TYPE_STATISTICS] = NdisRequestQueryStatistics,
};

_Use_decl_annotations_
VOID CallBuild(NDIS_OID_REQUEST *Request, const NDISOID_REQUEST *Wire, UCHAR *Buffer, PVOID RequestId)
{
    OID_BUFFER View = {.InputLength = Wire->InputLength, .OutputLength = Wire->OutputLength};

    /* Timeout stays zero: NDIS may reset an adapter when it expires, so callers time out by cancelling instead. */
    RtlZeroMemory(Request, sizeof(*Request));
    Request->Header.Type = NDIS_OBJECT_TYPE_OID_REQUEST;
    Request->Header.Revision = NDIS_OID_REQUEST_REVISION_2;
    Request->Header.Size = NDIS_SIZEOF_OID_REQUEST_REVISION_2;
    Request->RequestType = RequestTypes[Wire->Type];
    Request->PortNumber = Wire->Port;
    /* NDIS takes neither an id nor the statistics type on the synchronous path. A miniport sees a query in both types.
     */
    if (Wire->Path != NDISOID_PATH_SYNCHRONOUS)
        Request->RequestId = RequestId;
    else if (Wire->Type == NDISOID_TYPE_STATISTICS)
        Request->RequestType = NdisRequestQueryInformation;
    Request->DATA.Oid = Wire->Oid;
    View.Data = Buffer;
    OidBufferStore(Request, &View);
    if (Wire->Type == NDISOID_TYPE_METHOD)
        Request->DATA.METHOD_INFORMATION.MethodId = Wire->MethodId;
    if ((Wire->Flags & NDISOID_REQUEST_VPORT) != 0) {
        Request->VPortId = Wire->VPort;
        Request->Flags = NDIS_OID_REQUEST_FLAGS_VPORT_ID_VALID;
    }
}

_Use_decl_annotations_
VOID CallTagEcho(NDIS_OID_REQUEST *Request, PVOID RequestId)
{
    OID_BUFFER View = OidBufferOf(Request);

    if (Request->DATA.Oid != OID_LAB_DEFERRED_ECHO || Request->RequestType != NdisRequestMethod)
        return;
    View.Data -= sizeof(RequestId);
    View.InputLength += sizeof(RequestId);
    View.OutputLength += sizeof(RequestId);
    RtlCopyMemory(View.Data, &RequestId, sizeof(RequestId));
    OidBufferStore(Request, &View);
    Request->DATA.METHOD_INFORMATION.MethodId = NDISOID_LAB_METHOD_TAGGED;
}

_Use_decl_annotations_
VOID CallLoadBuffer(UCHAR *Buffer, const NDISOID_REQUEST *Wire, const UCHAR *Input)
{
    ULONG Length = CONTROL_MAX(Wire->InputLength, Wire->OutputLength);

    if (Wire->InputLength != 0)
        RtlCopyMemory(Buffer, Input, Wire->InputLength);
    RtlZeroMemory(Buffer + Wire->InputLength, Length - Wire->InputLength);
    RtlFillMemory(Buffer + Length, CALL_GUARD_LENGTH, GUARD_BYTE);
}

_IRQL_requires_max_(DISPATCH_LEVEL)
static BOOLEAN GuardIsIntact(_In_ const UCHAR *Guard)
{
    ULONG64 Changed = 0;

    for (ULONG Offset = 0; Offset < CALL_GUARD_LENGTH; Offset += sizeof(ULONG64)) {
        ULONG64 Word;
        RtlCopyMemory(&Word, Guard + Offset, sizeof(Word));
        Changed |= Word ^ GUARD_WORD;
    }
    return Changed == 0;
}

_Use_decl_annotations_
VOID CallUnload(const NDIS_OID_REQUEST *Request, const UCHAR *Buffer, NDISOID_REQUEST *Wire, UCHAR *Output)
{
    OID_BUFFER View = OidBufferOf(Request);

    Wire->Reply.BytesRead = View.BytesRead;
    Wire->Reply.BytesWritten = View.BytesWritten;
    Wire->Reply.BytesNeeded = View.BytesNeeded;
    if (!GuardIsIntact(Buffer + CONTROL_MAX(Wire->InputLength, Wire->OutputLength)))
        Wire->Reply.Flags |= NDISOID_REPLY_OVERRUN;
    if (Wire->OutputLength != 0)
        RtlCopyMemory(Output, Buffer, Wire->OutputLength);
}

_Use_decl_annotations_
VOID ControlCompleteRequest(NDIS_OID_REQUEST *Request, NDIS_STATUS Status)
{
    CONTROL_CALL *Call = CONTAINING_RECORD(Request, CONTROL_CALL, Request);

    Call->Completed(Call, Status);
}
