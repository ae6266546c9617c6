/* Validation of IOCTL_NDISOID_REQUEST. Nothing of a batch is used before all of it has passed. */
#include "control_private.h"

#define KNOWN_REQUEST_FLAGS (NDISOID_REQUEST_PINNED | NDISOID_REQUEST_VPORT | NDISOID_REQUEST_TIMED)
#define MAX_REGION_GAP 16

_IRQL_requires_(PASSIVE_LEVEL)
static BOOLEAN FieldsAreValid(_In_ const NDISOID_REQUEST *Request)
{
    if (Request->Path > NDISOID_PATH_SYNCHRONOUS || (Request->Flags & ~KNOWN_REQUEST_FLAGS) != 0 ||
        Request->Reserved != 0 || Request->InputLength > NDISOID_MAX_BUFFER ||
        Request->OutputLength > NDISOID_MAX_BUFFER)
        return FALSE;

    switch (Request->Type) {
    case NDISOID_TYPE_QUERY:
    case NDISOID_TYPE_STATISTICS:
        return Request->InputLength <= Request->OutputLength;
    case NDISOID_TYPE_SET:
        return Request->OutputLength == 0;
    case NDISOID_TYPE_METHOD:
        return TRUE;
    default:
        return FALSE;
    }
}

_IRQL_requires_(PASSIVE_LEVEL)
static BOOLEAN ProcessorExists(_In_ const NDISOID_REQUEST *Request)
{
    return Request->ProcessorNumber < 64 &&
           ((KeQueryGroupAffinity(Request->ProcessorGroup) >> Request->ProcessorNumber) & 1) != 0;
}

_Use_decl_annotations_
NTSTATUS BatchPrepare(CONTROL_HANDLE *Handle, PIRP Irp, BATCH_SHAPE *Shape)
{
    const IO_STACK_LOCATION *Stack = IoGetCurrentIrpStackLocation(Irp);
    ULONG InputLength = Stack->Parameters.DeviceIoControl.InputBufferLength;
    ULONG OutputLength = Stack->Parameters.DeviceIoControl.OutputBufferLength;
    NDISOID_BATCH *Batch = Irp->AssociatedIrp.SystemBuffer;
    const NDISOID_ADAPTER *Adapter = &TargetOfHandle(Handle)->Adapter;
    ULONG TotalData = 0;
    ULONG End; /* of the last region; the limits keep every sum below far from overflow */

    RtlZeroMemory(Shape, sizeof(*Shape));
    if (InputLength < sizeof(*Batch) || Batch->Count == 0 || Batch->Count > NDISOID_MAX_BATCH_REQUESTS ||
        Batch->Reserved != 0)
        return STATUS_INVALID_PARAMETER;
    End = (ULONG)(sizeof(*Batch) + Batch->Count * sizeof(NDISOID_REQUEST));
    if (End > InputLength || End > OutputLength)
        return STATUS_INVALID_PARAMETER;
    Shape->ReplyLength = End;

    for (ULONG Index = 0; Index < Batch->Count; Index++) {
        NDISOID_REQUEST *Request = &RequestsOfBatch(Batch)[Index];
        ULONG Length = CONTROL_MAX(Request->InputLength, Request->OutputLength);

        if (!FieldsAreValid(Request) || Request->DataOffset < End || Request->DataOffset > End + MAX_REGION_GAP)
            return STATUS_INVALID_PARAMETER;
        if (Request->InputLength != 0 && Request->DataOffset + Request->InputLength > InputLength)
            return STATUS_INVALID_PARAMETER;
        if (Request->OutputLength != 0)
            Shape->ReplyLength = Request->DataOffset + Request->OutputLength;
        End = Request->DataOffset + Length;
        TotalData += Length;
        if (Shape->ReplyLength > OutputLength || TotalData > NDISOID_MAX_BATCH_DATA)
            return STATUS_INVALID_PARAMETER;

        Shape->LargestBuffer = CONTROL_MAX(Shape->LargestBuffer, Length);
        Shape->MayPend |= Request->Path != NDISOID_PATH_SYNCHRONOUS;

        RtlZeroMemory(&Request->Reply, sizeof(Request->Reply));
        if ((Request->Flags & NDISOID_REQUEST_PINNED) != 0 && !ProcessorExists(Request))
            Request->Reply.Outcome = NDISOID_OUTCOME_NO_PROCESSOR;
        else
            PolicyJudge(Request, Adapter, Handle->Unsafe);
        Shape->Refused |= Request->Reply.Outcome != NDISOID_OUTCOME_NOT_SENT;
    }

    /* Past the input, the I/O manager's buffer holds whatever the pool did. */
    if (Shape->ReplyLength > InputLength)
        RtlZeroMemory((UCHAR *)Batch + InputLength, Shape->ReplyLength - InputLength);
    return STATUS_SUCCESS;
}
