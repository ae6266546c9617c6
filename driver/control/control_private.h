/*
 * What the files of the control device share.
 *
 * Locks are taken in this order: CONTROL_DEVICE, CONTROL_TARGET, IRP_QUEUE. None is held while a request is sent or
 * cancelled or an IRP is completed. A function holds no lock unless its annotation says so.
 */
#pragma once

#include "control.h"
#include "oid_buffer.h"

#define CONTROL_MIN(A, B) ((A) < (B) ? (A) : (B))
#define CONTROL_MAX(A, B) ((A) > (B) ? (A) : (B))

/* Receives an IRP that has left its queue unserved, and completes it. */
typedef _IRQL_requires_max_(DISPATCH_LEVEL)
VOID IRP_QUEUE_ABANDON(_Inout_ PIRP Irp);

typedef struct IRP_QUEUE {
    IO_CSQ Csq;
    KSPIN_LOCK Lock;
    LIST_ENTRY Irps;
    IRP_QUEUE_ABANDON *Abandon;
} IRP_QUEUE;

typedef struct CONTROL_CALL CONTROL_CALL;
typedef _IRQL_requires_max_(DISPATCH_LEVEL)
VOID CONTROL_CALL_COMPLETED(_Inout_ CONTROL_CALL *Call, _In_ NDIS_STATUS Status);

/* Every request that goes to a target is one of these. */
struct CONTROL_CALL {
    NDIS_OID_REQUEST Request;
    CONTROL_CALL_COMPLETED *Completed;
};

/* Packet filter, lookahead and multicast list. */
#define SETTING_COUNT 3
/* 256 multicast addresses. Of a longer list, only these return when a later handle's list is undone. */
#define SETTING_MAX_LENGTH 1536

typedef struct SETTING_VALUE {
    ULONG64 Order; /* zero if never set; the highest among a target's handles is in force */
    ULONG Length;
    UCHAR Data[SETTING_MAX_LENGTH];
} SETTING_VALUE;

/*
 * Holds keep a target's Context usable. A sending hold covers a thread inside a callback, and an outstanding hold a
 * request that may still complete. Sleep waits for the first kind, retirement for both. So a user's thread takes
 * them only in a critical region or at DISPATCH_LEVEL: suspended with one, it would stall the machine's sleep.
 */
#define HOLD_SENDING 0x1
#define HOLD_OUTSTANDING 0x2

struct CONTROL_TARGET {
    LIST_ENTRY Link; /* under the device's lock */
    LONG References; /* the driver and each handle */
    PVOID Context;
    CONTROL_SEND *Send;
    CONTROL_CANCEL *Cancel;
    CONTROL_CLOSED *Closed; /* or NULL */
    NDISOID_ADAPTER Adapter;
    ULONG64 RssProcessors[NDISOID_MAX_GROUPS];
    IRP_QUEUE Parked; /* request IRPs that wait for the adapter */

    KSPIN_LOCK Lock; /* guards the rest */
    LIST_ENTRY Handles;
    BOOLEAN Asleep;
    BOOLEAN Gone;    /* requests from handles are refused */
    BOOLEAN Retired; /* gone and drained: no hold is given again */
    ULONG Sending;
    ULONG Outstanding;
    KEVENT HoldReleased;
    struct {
        ULONG64 LastOrder;
        ULONG64 Undone[SETTING_COUNT]; /* the order of each setting's latest undo */
        ULONG Stale;                   /* a bit for each setting that must be sent again */
        ULONG Deferred;                /* and for each whose undo the adapter could not take just then */
        BOOLEAN Busy;                  /* Call and Data are with the adapter */
        BOOLEAN Retry;                 /* SettingsRetry has been called since they went */
        ULONG Index;                   /* of the setting in Call */
        CONTROL_CALL Call;
        DECLSPEC_ALIGN(8) UCHAR Data[SETTING_MAX_LENGTH];
    } Restore;
};

typedef struct CONTROL_HANDLE {
    CONTROL_DEVICE *Device;
    ULONG Id;
    LONG References; /* the file object, and work that can outlive its IRP */
    LONG Jobs;
    LONG Waiting; /* an event IRP is in the driver */
    IRP_QUEUE Waiter;

    /* Written once each, under the device's lock. Target and Closed are read without it. */
    BOOLEAN Unsafe;
    PVOID Target;
    LONG Closed;

    /* Under the target's lock. */
    LIST_ENTRY Link;
    ULONG LastRequestId;
    struct {
        LIST_ENTRY List;
        ULONG Count;
        ULONG Bytes;
        ULONG Dropped;
    } Indications;
    SETTING_VALUE Settings[SETTING_COUNT];
} CONTROL_HANDLE;

/* What checking a batch found out. */
typedef struct BATCH_SHAPE {
    ULONG LargestBuffer;
    ULONG ReplyLength;
    BOOLEAN MayPend;
    BOOLEAN Refused;
} BATCH_SHAPE;

/* These helpers run at any IRQL up to DISPATCH_LEVEL. */

static inline CONTROL_HANDLE *HandleOfIrp(_In_ PIRP Irp)
{
    return IoGetCurrentIrpStackLocation(Irp)->FileObject->FsContext;
}

/* NULL until IOCTL_NDISOID_OPEN. */
static inline CONTROL_TARGET *TargetOfHandle(_In_ CONTROL_HANDLE *Handle)
{
    return ReadPointerAcquire(&Handle->Target);
}

static inline BOOLEAN HandleIsClosed(_In_ CONTROL_HANDLE *Handle)
{
    return ReadAcquire(&Handle->Closed) != 0;
}

static inline NDISOID_REQUEST *RequestsOfBatch(_In_ NDISOID_BATCH *Batch)
{
    return (NDISOID_REQUEST *)(Batch + 1);
}

/* The handle's id in the upper half keeps RequestId unique on the binding, and routes the answering indication. */
static inline PVOID MakeRequestId(_In_ ULONG HandleId, _In_ ULONG RequestId)
{
    return (PVOID)(((ULONG_PTR)HandleId << 32) | RequestId);
}

static inline NTSTATUS CompleteIrp(_Inout_ PIRP Irp, _In_ NTSTATUS Status, _In_ ULONG_PTR Information)
{
    Irp->IoStatus.Status = Status;
    Irp->IoStatus.Information = Information;
    IoCompleteRequest(Irp, IO_NO_INCREMENT);
    return Status;
}

/* handle.c */

_IRQL_requires_max_(DISPATCH_LEVEL)
VOID HandleRelease(_Inout_ CONTROL_HANDLE *Handle);

/* ioctl.c */

_Dispatch_type_(IRP_MJ_DEVICE_CONTROL) DRIVER_DISPATCH ControlDeviceControl;

/* irp_queue.c */

_IRQL_requires_(PASSIVE_LEVEL)
VOID IrpQueueInitialize(_Out_ IRP_QUEUE *Queue, _In_ IRP_QUEUE_ABANDON *Abandon);

/* Abandons the IRPs of one handle, or of all. */
_IRQL_requires_max_(DISPATCH_LEVEL)
VOID IrpQueueFlush(_Inout_ IRP_QUEUE *Queue, _In_opt_ CONTROL_HANDLE *Handle);

/* target.c */

_IRQL_requires_(DISPATCH_LEVEL)
_Requires_lock_held_(Target->Lock)
VOID TargetTakeHolds(_Inout_ CONTROL_TARGET *Target, _In_ ULONG Holds);

_IRQL_requires_max_(DISPATCH_LEVEL)
VOID TargetReleaseHolds(_Inout_ CONTROL_TARGET *Target, _In_ ULONG Holds);

_IRQL_requires_max_(DISPATCH_LEVEL)
VOID TargetCancelRequest(_Inout_ CONTROL_TARGET *Target, _In_ ULONG Path, _In_ PVOID RequestId);

/* NDISOID_REPLY_GONE, NDISOID_REPLY_ASLEEP or zero. */
_IRQL_requires_max_(DISPATCH_LEVEL)
UCHAR TargetUnavailability(_Inout_ CONTROL_TARGET *Target);

/* batch.c */

/* Checks every field, clears the replies and the uninitialised part of the buffer, and records refusals. */
_IRQL_requires_(PASSIVE_LEVEL)
NTSTATUS BatchPrepare(_In_ CONTROL_HANDLE *Handle, _Inout_ PIRP Irp, _Out_ BATCH_SHAPE *Shape);

/* policy.c */

/* Writes a refusal into the request's reply, which is zero, and stays so if the request may go. */
_IRQL_requires_max_(DISPATCH_LEVEL)
VOID PolicyJudge(_Inout_ NDISOID_REQUEST *Request, _In_ const NDISOID_ADAPTER *Adapter, _In_ BOOLEAN UnsafeHandle);

/* call.c */

/* Bytes after each buffer that absorb, and reveal, a small overrun by the adapter. */
#define CALL_GUARD_LENGTH 64

/* Bytes before each buffer, for CallTagEcho. They keep the buffer aligned. */
#define CALL_HEADROOM 16

/* Buffer holds the input already, and stays valid until completion. */
_IRQL_requires_max_(DISPATCH_LEVEL)
VOID CallBuild(_Out_ NDIS_OID_REQUEST *Request, _In_ const NDISOID_REQUEST *Wire, _In_ UCHAR *Buffer,
               _In_ PVOID RequestId);

/* For a synchronous request to the virtual adapter: a deferred echo carries its id in the headroom. */
_IRQL_requires_max_(DISPATCH_LEVEL)
VOID CallTagEcho(_Inout_ NDIS_OID_REQUEST *Request, _In_ PVOID RequestId);

/* Fills the adapter's private copy of a request's data: input, zeros, guard. */
_IRQL_requires_max_(DISPATCH_LEVEL)
VOID CallLoadBuffer(_Out_ UCHAR *Buffer, _In_ const NDISOID_REQUEST *Wire, _In_ const UCHAR *Input);

/* Copies the counts and the whole output back. It relies on no length that the adapter could have changed. */
_IRQL_requires_max_(DISPATCH_LEVEL)
VOID CallUnload(_In_ const NDIS_OID_REQUEST *Request, _In_ const UCHAR *Buffer, _Inout_ NDISOID_REQUEST *Wire,
                _Out_ UCHAR *Output);

/* job.c */

_IRQL_requires_(PASSIVE_LEVEL)
NTSTATUS JobStart(_Inout_ CONTROL_HANDLE *Handle, _Inout_ PDEVICE_OBJECT DeviceObject, _Inout_ PIRP Irp);

IRP_QUEUE_ABANDON JobAbandon;

/* events.c */

_IRQL_requires_(PASSIVE_LEVEL)
NTSTATUS EventsWait(_Inout_ CONTROL_HANDLE *Handle, _Inout_ PIRP Irp);

IRP_QUEUE_ABANDON EventsAbandon;

/* Completes the wait of every handle that has something to report. */
_IRQL_requires_max_(DISPATCH_LEVEL)
VOID EventsDeliver(_Inout_ CONTROL_TARGET *Target);

/* For a handle that nothing else can reach any more. */
_IRQL_requires_max_(DISPATCH_LEVEL)
VOID EventsDiscard(_Inout_ CONTROL_HANDLE *Handle);

/* settings.c */

/* Notes how a set ended, which was sent when the target's LastOrder was SentAfter. The caller has a hold. */
_IRQL_requires_max_(DISPATCH_LEVEL)
VOID SettingsRecord(_Inout_ CONTROL_HANDLE *Handle, _In_ NDIS_OID Oid, _In_ const UCHAR *Data, _In_ ULONG Length,
                    _In_ NDIS_STATUS Status, _In_ ULONG64 SentAfter);

/* Marks what the handle has set as stale. SettingsRestore follows, once the lock is released. */
_IRQL_requires_(DISPATCH_LEVEL)
_Requires_lock_held_(Target->Lock)
VOID SettingsForget(_Inout_ CONTROL_TARGET *Target, _Inout_ CONTROL_HANDLE *Handle);

/* Sends each stale setting again, without waiting for the adapter. */
_IRQL_requires_max_(DISPATCH_LEVEL)
VOID SettingsRestore(_Inout_ CONTROL_TARGET *Target);

/* The same, after giving each deferred undo another chance. */
_IRQL_requires_max_(DISPATCH_LEVEL)
VOID SettingsRetry(_Inout_ CONTROL_TARGET *Target);
