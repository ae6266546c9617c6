/* What passes between protocols and miniports: OID requests, status indications and packets. */
#pragma once

#include "kit_kernel.h"
#include "kit_ndis_object.h"

typedef enum _NDIS_REQUEST_TYPE {
    NdisRequestQueryInformation = 0,
    NdisRequestSetInformation = 1,
    NdisRequestQueryStatistics = 2,
    NdisRequestMethod = 12,
} NDIS_REQUEST_TYPE,
    *PNDIS_REQUEST_TYPE;

#define NDIS_OID_REQUEST_FLAGS_VPORT_ID_VALID 0x01

#define NDIS_OID_REQUEST_REVISION_1 1
#define NDIS_SIZEOF_OID_REQUEST_REVISION_1 236
#define NDIS_OID_REQUEST_REVISION_2 2
#define NDIS_SIZEOF_OID_REQUEST_REVISION_2 248
typedef struct _NDIS_OID_REQUEST {
    NDIS_OBJECT_HEADER Header;
    NDIS_REQUEST_TYPE RequestType;
    NDIS_PORT_NUMBER PortNumber;
    UINT Timeout;
    PVOID RequestId;
    NDIS_HANDLE RequestHandle;
    union {
        NDIS_OID Oid;
        struct {
            NDIS_OID Oid;
            PVOID InformationBuffer;
            UINT InformationBufferLength;
            UINT BytesWritten;
            UINT BytesNeeded;
        } QUERY_INFORMATION;
        struct {
            NDIS_OID Oid;
            PVOID InformationBuffer;
            UINT InformationBufferLength;
            UINT BytesRead;
            UINT BytesNeeded;
        } SET_INFORMATION;
        struct {
            NDIS_OID Oid;
            PVOID InformationBuffer;
            ULONG InputBufferLength;
            ULONG OutputBufferLength;
            ULONG MethodId;
            UINT BytesWritten;
            UINT BytesRead;
            UINT BytesNeeded;
        } METHOD_INFORMATION;
    } DATA;
    UCHAR NdisReserved[128];
    UCHAR MiniportReserved[16];
    UCHAR SourceReserved[16];
    UCHAR SupportedRevision;
    UCHAR Reserved1;
    USHORT Reserved2;
    ULONG SwitchId;
    ULONG VPortId;
    ULONG Flags;
} NDIS_OID_REQUEST, *PNDIS_OID_REQUEST;

#define NDIS_STATUS_INDICATION_REVISION_1 1
#define NDIS_SIZEOF_STATUS_INDICATION_REVISION_1 112
typedef struct _NDIS_STATUS_INDICATION {
    NDIS_OBJECT_HEADER Header;
    NDIS_HANDLE SourceHandle;
    NDIS_PORT_NUMBER PortNumber;
    NDIS_STATUS StatusCode;
    ULONG Flags;
    NDIS_HANDLE DestinationHandle;
    PVOID RequestId;
    PVOID StatusBuffer;
    ULONG StatusBufferSize;
    GUID Guid;
    PVOID NdisReserved[4];
} NDIS_STATUS_INDICATION, *PNDIS_STATUS_INDICATION;

typedef struct DECLSPEC_ALIGN(16) _NET_BUFFER {
    struct _NET_BUFFER *Next;
    struct _MDL *CurrentMdl;
    ULONG CurrentMdlOffset;
    DECLSPEC_ALIGN(8) ULONG DataLength;
    DECLSPEC_ALIGN(8) PMDL MdlChain;
    ULONG DataOffset;
    ULONG_PTR Opaque1;
    NDIS_HANDLE NdisPoolHandle;
    PVOID NdisReserved[2];
    ULONG_PTR Opaque2[12];
} NET_BUFFER, *PNET_BUFFER;

typedef struct DECLSPEC_ALIGN(16) _NET_BUFFER_LIST {
    struct _NET_BUFFER_LIST *Next;
    PNET_BUFFER FirstNetBuffer;
    struct _NET_BUFFER_LIST_CONTEXT *Context;
    struct _NET_BUFFER_LIST *ParentNetBufferList;
    NDIS_HANDLE NdisPoolHandle;
    ULONG_PTR Opaque1;
    PVOID NdisReserved[2];
    ULONG_PTR Opaque2[7];
    NDIS_HANDLE SourceHandle;
    ULONG NblFlags;
    LONG ChildRefCount;
    ULONG Flags;
    NDIS_STATUS Status;
    PVOID NetBufferListInfo[27];
} NET_BUFFER_LIST, *PNET_BUFFER_LIST;

#define NET_BUFFER_LIST_NEXT_NBL(list) ((list)->Next)
#define NET_BUFFER_LIST_FIRST_NB(list) ((list)->FirstNetBuffer)
#define NET_BUFFER_LIST_STATUS(list) ((list)->Status)
#define NET_BUFFER_NEXT_NB(buffer) ((buffer)->Next)
#define NET_BUFFER_DATA_LENGTH(buffer) ((buffer)->DataLength)

#define NDIS_SEND_FLAGS_DISPATCH_LEVEL 0x01
#define NDIS_SEND_COMPLETE_FLAGS_DISPATCH_LEVEL 0x01
#define NDIS_RECEIVE_FLAGS_DISPATCH_LEVEL 0x01
#define NDIS_RETURN_FLAGS_DISPATCH_LEVEL 0x01
#define NDIS_RECEIVE_FLAGS_RESOURCES 0x02
#define NDIS_TEST_SEND_AT_DISPATCH_LEVEL(flags) ((NDIS_SEND_FLAGS_DISPATCH_LEVEL & (flags)) != 0)
#define NDIS_TEST_RECEIVE_AT_DISPATCH_LEVEL(flags) ((NDIS_RECEIVE_FLAGS_DISPATCH_LEVEL & (flags)) != 0)
#define NDIS_TEST_RECEIVE_CAN_PEND(flags) ((NDIS_RECEIVE_FLAGS_RESOURCES & (flags)) == 0)

EXTERN_C_START
PVOID NdisGetDataBuffer(PNET_BUFFER buffer, ULONG length, PVOID storage, ULONG alignment, ULONG alignmentOffset);
EXTERN_C_END
