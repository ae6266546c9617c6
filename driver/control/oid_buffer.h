/* One view of the three-way union in NDIS_OID_REQUEST. Any IRQL, no locks. */
#pragma once

#include <ndis.h>

typedef struct OID_BUFFER {
    UCHAR *Data;
    ULONG InputLength;
    ULONG OutputLength;
    ULONG BytesRead;
    ULONG BytesWritten;
    ULONG BytesNeeded;
} OID_BUFFER;

static inline OID_BUFFER OidBufferOf(_In_ const NDIS_OID_REQUEST *Request)
{
    OID_BUFFER Buffer = {0};

    switch (Request->RequestType) {
    case NdisRequestSetInformation:
        Buffer.Data = Request->DATA.SET_INFORMATION.InformationBuffer;
        Buffer.InputLength = Request->DATA.SET_INFORMATION.InformationBufferLength;
        Buffer.BytesRead = Request->DATA.SET_INFORMATION.BytesRead;
        Buffer.BytesNeeded = Request->DATA.SET_INFORMATION.BytesNeeded;
        break;
    case NdisRequestMethod:
        Buffer.Data = Request->DATA.METHOD_INFORMATION.InformationBuffer;
        Buffer.InputLength = Request->DATA.METHOD_INFORMATION.InputBufferLength;
        Buffer.OutputLength = Request->DATA.METHOD_INFORMATION.OutputBufferLength;
        Buffer.BytesRead = Request->DATA.METHOD_INFORMATION.BytesRead;
        Buffer.BytesWritten = Request->DATA.METHOD_INFORMATION.BytesWritten;
        Buffer.BytesNeeded = Request->DATA.METHOD_INFORMATION.BytesNeeded;
        break;
    default:
        Buffer.Data = Request->DATA.QUERY_INFORMATION.InformationBuffer;
        Buffer.OutputLength = Request->DATA.QUERY_INFORMATION.InformationBufferLength;
        Buffer.BytesWritten = Request->DATA.QUERY_INFORMATION.BytesWritten;
        Buffer.BytesNeeded = Request->DATA.QUERY_INFORMATION.BytesNeeded;
        break;
    }
    return Buffer;
}

/* Stores the members that the request's type has. */
static inline VOID OidBufferStore(_Inout_ NDIS_OID_REQUEST *Request, _In_ const OID_BUFFER *Buffer)
{
    switch (Request->RequestType) {
    case NdisRequestSetInformation:
        Request->DATA.SET_INFORMATION.InformationBuffer = Buffer->Data;
        Request->DATA.SET_INFORMATION.InformationBufferLength = Buffer->InputLength;
        Request->DATA.SET_INFORMATION.BytesRead = Buffer->BytesRead;
        Request->DATA.SET_INFORMATION.BytesNeeded = Buffer->BytesNeeded;
        break;
    case NdisRequestMethod:
        Request->DATA.METHOD_INFORMATION.InformationBuffer = Buffer->Data;
        Request->DATA.METHOD_INFORMATION.InputBufferLength = Buffer->InputLength;
        Request->DATA.METHOD_INFORMATION.OutputBufferLength = Buffer->OutputLength;
        Request->DATA.METHOD_INFORMATION.BytesRead = Buffer->BytesRead;
        Request->DATA.METHOD_INFORMATION.BytesWritten = Buffer->BytesWritten;
        Request->DATA.METHOD_INFORMATION.BytesNeeded = Buffer->BytesNeeded;
        break;
    default:
        Request->DATA.QUERY_INFORMATION.InformationBuffer = Buffer->Data;
        Request->DATA.QUERY_INFORMATION.InformationBufferLength = Buffer->OutputLength;
        Request->DATA.QUERY_INFORMATION.BytesWritten = Buffer->BytesWritten;
        Request->DATA.QUERY_INFORMATION.BytesNeeded = Buffer->BytesNeeded;
        break;
    }
}

/* Stores the three counts alone, for one who serves the request. */
static inline VOID OidBufferStoreCounts(_Inout_ NDIS_OID_REQUEST *Request, _In_ const OID_BUFFER *Buffer)
{
    OID_BUFFER Whole = OidBufferOf(Request);

    Whole.BytesRead = Buffer->BytesRead;
    Whole.BytesWritten = Buffer->BytesWritten;
    Whole.BytesNeeded = Buffer->BytesNeeded;
    OidBufferStore(Request, &Whole);
}

/* Answers a query or method with Length bytes, or says how many it needs. */
static inline NDIS_STATUS OidBufferWrite(_Inout_ OID_BUFFER *Buffer, _In_ const VOID *Data, _In_ ULONG Length)
{
    if (Buffer->OutputLength < Length) {
        Buffer->BytesNeeded = Length;
        return NDIS_STATUS_BUFFER_TOO_SHORT;
    }
    if (Length != 0)
        RtlCopyMemory(Buffer->Data, Data, Length);
    Buffer->BytesWritten = Length;
    return NDIS_STATUS_SUCCESS;
}

/* Whether the input has at least Length bytes. If not, it says how many it needs, and the status is INVALID_LENGTH. */
static inline BOOLEAN OidBufferHolds(_Inout_ OID_BUFFER *Buffer, _In_ ULONG64 Length)
{
    if (Buffer->InputLength >= Length)
        return TRUE;
    Buffer->BytesNeeded = Length > MAXULONG ? MAXULONG : (ULONG)Length;
    return FALSE;
}

/* Copies the start of the input, which need not be aligned. FALSE as for OidBufferHolds. */
static inline BOOLEAN OidBufferRead(_Inout_ OID_BUFFER *Buffer, _Out_ VOID *Data, _In_ ULONG Length)
{
    if (!OidBufferHolds(Buffer, Length))
        return FALSE;
    RtlCopyMemory(Data, Buffer->Data, Length);
    Buffer->BytesRead = Length;
    return TRUE;
}

/* Later revisions begin with the first, so they pass. */
static inline BOOLEAN OidHeaderIsValid(_In_ const NDIS_OBJECT_HEADER *Header, _In_ UCHAR Type, _In_ ULONG FirstSize)
{
    return Header->Type == Type && Header->Revision != 0 && Header->Size >= FirstSize;
}
