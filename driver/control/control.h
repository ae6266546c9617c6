/*
 * The control device that both drivers share: it turns IOCTLs into OID requests for a target, which is one adapter as
 * a driver reaches it. There is no global state, and no pageable code or data.
 */
#pragma once

#include <ndis.h>

#include "ndisoid_wire.h"

/* "Noid" in a pool listing. */
#define NDISOID_POOL_TAG 0x64696F4E

typedef struct CONTROL_TARGET CONTROL_TARGET;

/* Lives as long as its driver. */
typedef struct CONTROL_DEVICE {
    KSPIN_LOCK Lock;
    LIST_ENTRY Targets;
    LONG LastHandleId;
} CONTROL_DEVICE;

/*
 * Sets RequestHandle and sends the request, with no lock held; a synchronous one at DISPATCH_LEVEL. After
 * NDIS_STATUS_PENDING, and only then, the driver calls ControlCompleteRequest once.
 */
typedef _IRQL_requires_max_(DISPATCH_LEVEL)
NDIS_STATUS
CONTROL_SEND(_In_ PVOID Context, _In_ ULONG Path, _Inout_ NDIS_OID_REQUEST *Request);

/* Asks for an early completion, with no lock held. The request may be complete already. */
typedef _IRQL_requires_max_(DISPATCH_LEVEL)
VOID CONTROL_CANCEL(_In_ PVOID Context, _In_ ULONG Path, _In_ PVOID RequestId);

/* Tells that a handle has closed, with no lock held. ControlSenderOf says so before this is called. */
typedef _IRQL_requires_(PASSIVE_LEVEL)
VOID CONTROL_CLOSED(_In_ PVOID Context, _In_ ULONG HandleId);

/* The handle behind a request. */
typedef struct CONTROL_SENDER {
    ULONG Id; /* never zero */
    BOOLEAN Unsafe;
    BOOLEAN Closed;
} CONTROL_SENDER;

_IRQL_requires_(PASSIVE_LEVEL)
VOID ControlInitializeDevice(_Out_ CONTROL_DEVICE *Device);

/* IRP_MJ_CREATE. The other three find their state through the file object. */
_IRQL_requires_(PASSIVE_LEVEL)
NTSTATUS ControlCreate(_Inout_ CONTROL_DEVICE *Device, _Inout_ PIRP Irp);

_IRQL_requires_(PASSIVE_LEVEL)
VOID ControlFillDispatchTable(_Inout_ PDRIVER_DISPATCH *MajorFunctions, _In_ PDRIVER_DISPATCH Create);

/* A target is created, published, retired and released, in that order. One never published is only released. */
_IRQL_requires_(PASSIVE_LEVEL)
CONTROL_TARGET *ControlCreateTarget(_In_ PVOID Context, _In_ CONTROL_SEND *Send, _In_ CONTROL_CANCEL *Cancel);

/* Optional, before the target is published. */
_IRQL_requires_(PASSIVE_LEVEL)
VOID ControlWatchHandles(_Inout_ CONTROL_TARGET *Target, _In_ CONTROL_CLOSED *Closed);

/* RssProcessors has NDISOID_MAX_GROUPS masks. */
_IRQL_requires_(PASSIVE_LEVEL)
VOID ControlPublishTarget(_Inout_ CONTROL_DEVICE *Device, _Inout_ CONTROL_TARGET *Target,
                          _In_ const NDISOID_ADAPTER *Adapter, _In_ const ULONG64 *RssProcessors);

/*
 * Refuses new requests, cancels the pending ones, undoes what handles have set, and waits until none is left on any
 * path. The callbacks are never called again, though handles may stay open.
 */
_IRQL_requires_(PASSIVE_LEVEL)
VOID ControlRetireTarget(_Inout_ CONTROL_DEVICE *Device, _Inout_ CONTROL_TARGET *Target);

/* Keeps the target's memory, though not its adapter, until one more ControlReleaseTarget. Any IRQL. */
VOID ControlReferenceTarget(_Inout_ CONTROL_TARGET *Target);

_IRQL_requires_max_(DISPATCH_LEVEL)
VOID ControlReleaseTarget(_Inout_ CONTROL_TARGET *Target);

/* On return nothing is being sent and every pending request is cancelled. It does not wait for their completion. */
_IRQL_requires_(PASSIVE_LEVEL)
VOID ControlSuspendTarget(_Inout_ CONTROL_TARGET *Target);

/* Waits for the requests that ControlSuspendTarget cancelled. Does nothing to a target that is awake. */
_IRQL_requires_(PASSIVE_LEVEL)
VOID ControlDrainSuspendedTarget(_Inout_ CONTROL_TARGET *Target);

_IRQL_requires_(PASSIVE_LEVEL)
VOID ControlResumeTarget(_Inout_ CONTROL_TARGET *Target);

/* No lock may be held for either: both can complete IRPs. */
_IRQL_requires_max_(DISPATCH_LEVEL)
VOID ControlCompleteRequest(_Inout_ NDIS_OID_REQUEST *Request, _In_ NDIS_STATUS Status);

_IRQL_requires_max_(DISPATCH_LEVEL)
VOID ControlIndicateStatus(_Inout_ CONTROL_TARGET *Target, _In_ const NDIS_STATUS_INDICATION *Indication);

/* Whether a request that the control device sent undoes a setting of a closed handle. Any IRQL. */
BOOLEAN ControlIsUndo(_In_ const CONTROL_TARGET *Target, _In_ const NDIS_OID_REQUEST *Request);

/* For a request of the control device, other than an undo, that is not complete. Any IRQL. */
CONTROL_SENDER ControlSenderOf(_In_ const NDIS_OID_REQUEST *Request);

/* Fills NDISOID_MAX_GROUPS masks. */
_IRQL_requires_max_(DISPATCH_LEVEL)
VOID ControlGetActiveProcessors(_Out_ ULONG64 *Masks);

/* Zeroed non-paged memory, or NULL. */
_IRQL_requires_max_(DISPATCH_LEVEL)
PVOID ControlAllocate(_In_ SIZE_T Size);

_IRQL_requires_max_(DISPATCH_LEVEL)
VOID ControlFree(_In_ PVOID Memory);
