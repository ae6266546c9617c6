/* The I/O manager: drivers, devices, files, IRPs, cancel-safe queues and work items. */
#pragma once

#include "kit_kernel.h"

EXTERN_C_START

#define IRP_MJ_CREATE 0x00
#define IRP_MJ_CLOSE 0x02
#define IRP_MJ_DEVICE_CONTROL 0x0E
#define IRP_MJ_CLEANUP 0x12
#define IRP_MJ_POWER 0x16
#define IRP_MJ_PNP 0x1B
#define IRP_MJ_MAXIMUM_FUNCTION 0x1B

#define FILE_DEVICE_NETWORK 0x00000012
#define FILE_DEVICE_SECURE_OPEN 0x00000100
#define DO_BUFFERED_IO 0x00000004
#define DO_DEVICE_INITIALIZING 0x00000080
#define SL_PENDING_RETURNED 0x00000001
#define IO_NO_INCREMENT 0x00000000
#define IO_NETWORK_INCREMENT 0x00000002
#define METHOD_BUFFERED 0x00000000
#define FILE_READ_ACCESS 0x00000001
#define FILE_WRITE_ACCESS 0x00000002
#define CTL_CODE(device, function, method, access) ((device) << 16 | (access) << 14 | (function) << 2 | (method))

typedef struct _DRIVER_OBJECT DRIVER_OBJECT, *PDRIVER_OBJECT;
typedef struct _DEVICE_OBJECT DEVICE_OBJECT, *PDEVICE_OBJECT;
typedef struct _IRP IRP, *PIRP;
typedef struct _IO_CSQ IO_CSQ, *PIO_CSQ;
typedef struct _IO_WORKITEM *PIO_WORKITEM;
typedef PVOID PSECURITY_DESCRIPTOR;

typedef NTSTATUS DRIVER_INITIALIZE(PDRIVER_OBJECT driver, PUNICODE_STRING registryPath);
typedef VOID DRIVER_UNLOAD(PDRIVER_OBJECT driver);
typedef NTSTATUS DRIVER_DISPATCH(PDEVICE_OBJECT device, PIRP irp);
typedef VOID DRIVER_CANCEL(PDEVICE_OBJECT device, PIRP irp);
typedef VOID IO_WORKITEM_ROUTINE(PDEVICE_OBJECT device, PVOID context);
typedef DRIVER_INITIALIZE *PDRIVER_INITIALIZE;
typedef DRIVER_UNLOAD *PDRIVER_UNLOAD;
typedef DRIVER_DISPATCH *PDRIVER_DISPATCH;
typedef DRIVER_CANCEL *PDRIVER_CANCEL;
typedef IO_WORKITEM_ROUTINE *PIO_WORKITEM_ROUTINE;

struct _DRIVER_OBJECT {
    ULONG_PTR Opaque1;
    PDEVICE_OBJECT DeviceObject;
    ULONG_PTR Opaque2[5];
    UNICODE_STRING DriverName;
    ULONG_PTR Opaque3[4];
    PDRIVER_UNLOAD DriverUnload;
    PDRIVER_DISPATCH MajorFunction[IRP_MJ_MAXIMUM_FUNCTION + 1];
};

struct DECLSPEC_ALIGN(16) _DEVICE_OBJECT {
    ULONG Opaque1;
    LONG ReferenceCount;
    PDRIVER_OBJECT DriverObject;
    PDEVICE_OBJECT NextDevice;
    ULONG_PTR Opaque2[3];
    ULONG Flags;
    ULONG Characteristics;
    ULONG_PTR Opaque3;
    PVOID DeviceExtension;
    ULONG DeviceType;
    ULONG_PTR Opaque4[32];
};

typedef struct _FILE_OBJECT {
    ULONG_PTR Opaque1;
    PDEVICE_OBJECT DeviceObject;
    ULONG_PTR Opaque2;
    PVOID FsContext;
    PVOID FsContext2;
    ULONG_PTR Opaque3[3];
    struct _FILE_OBJECT *RelatedFileObject;
    ULONG_PTR Opaque4[2];
    UNICODE_STRING FileName;
    ULONG_PTR Opaque5[14];
} FILE_OBJECT, *PFILE_OBJECT;

typedef struct _IO_STATUS_BLOCK {
    NTSTATUS Status;
    ULONG_PTR Information;
} IO_STATUS_BLOCK, *PIO_STATUS_BLOCK;

typedef struct _IO_STACK_LOCATION {
    UCHAR MajorFunction;
    UCHAR MinorFunction;
    UCHAR Flags;
    UCHAR Control;
    union {
        struct {
            ULONG OutputBufferLength;
            DECLSPEC_ALIGN(8) ULONG InputBufferLength;
            DECLSPEC_ALIGN(8) ULONG IoControlCode;
            PVOID Type3InputBuffer;
        } DeviceIoControl;
    } Parameters;
    PDEVICE_OBJECT DeviceObject;
    PFILE_OBJECT FileObject;
    ULONG_PTR Opaque[2];
} IO_STACK_LOCATION, *PIO_STACK_LOCATION;

struct DECLSPEC_ALIGN(16) _IRP {
    ULONG_PTR Opaque1;
    PMDL MdlAddress;
    ULONG_PTR Opaque6;
    union {
        PVOID SystemBuffer;
    } AssociatedIrp;
    ULONG_PTR Opaque2[2];
    IO_STATUS_BLOCK IoStatus;
    KPROCESSOR_MODE RequestorMode;
    BOOLEAN PendingReturned;
    CHAR StackCount;
    CHAR CurrentLocation;
    BOOLEAN Cancel;
    KIRQL CancelIrql;
    ULONG_PTR Opaque3[4];
    PDRIVER_CANCEL CancelRoutine;
    PVOID UserBuffer;
    union {
        struct {
            PVOID DriverContext[4];
            ULONG_PTR Opaque4[2];
            LIST_ENTRY ListEntry;
            PIO_STACK_LOCATION CurrentStackLocation;
            PFILE_OBJECT OriginalFileObject;
        } Overlay;
        ULONG_PTR Opaque5[11];
    } Tail;
};

static inline PIO_STACK_LOCATION IoGetCurrentIrpStackLocation(PIRP irp)
{
    return irp->Tail.Overlay.CurrentStackLocation;
}

static inline VOID IoMarkIrpPending(PIRP irp)
{
    IoGetCurrentIrpStackLocation(irp)->Control |= SL_PENDING_RETURNED;
}

#define IoCompleteRequest(irp, boost) IofCompleteRequest(irp, boost)
VOID IofCompleteRequest(PIRP irp, CCHAR boost);

NTSTATUS IoCreateDevice(PDRIVER_OBJECT driver, ULONG extensionSize, PUNICODE_STRING name, ULONG type,
                        ULONG characteristics, BOOLEAN exclusive, PDEVICE_OBJECT *device);
VOID IoDeleteDevice(PDEVICE_OBJECT device);
NTSTATUS IoCreateSymbolicLink(PUNICODE_STRING link, PUNICODE_STRING target);
NTSTATUS IoDeleteSymbolicLink(PUNICODE_STRING link);

typedef VOID IO_CSQ_INSERT_IRP(PIO_CSQ queue, PIRP irp);
typedef NTSTATUS IO_CSQ_INSERT_IRP_EX(PIO_CSQ queue, PIRP irp, PVOID context);
typedef VOID IO_CSQ_REMOVE_IRP(PIO_CSQ queue, PIRP irp);
typedef PIRP IO_CSQ_PEEK_NEXT_IRP(PIO_CSQ queue, PIRP after, PVOID filter);
typedef VOID IO_CSQ_ACQUIRE_LOCK(PIO_CSQ queue, PKIRQL previous);
typedef VOID IO_CSQ_RELEASE_LOCK(PIO_CSQ queue, KIRQL previous);
typedef VOID IO_CSQ_COMPLETE_CANCELED_IRP(PIO_CSQ queue, PIRP irp);

struct _IO_CSQ {
    ULONG Type;
    IO_CSQ_INSERT_IRP *CsqInsertIrp;
    IO_CSQ_REMOVE_IRP *CsqRemoveIrp;
    IO_CSQ_PEEK_NEXT_IRP *CsqPeekNextIrp;
    IO_CSQ_ACQUIRE_LOCK *CsqAcquireLock;
    IO_CSQ_RELEASE_LOCK *CsqReleaseLock;
    IO_CSQ_COMPLETE_CANCELED_IRP *CsqCompleteCanceledIrp;
    PVOID ReservePointer;
};

#define IO_TYPE_CSQ_IRP_CONTEXT 0x01
#define IO_TYPE_CSQ 0x02
#define IO_TYPE_CSQ_EX 0x03

typedef struct _IO_CSQ_IRP_CONTEXT {
    ULONG Type;
    PIRP Irp;
    PIO_CSQ Csq;
} IO_CSQ_IRP_CONTEXT, *PIO_CSQ_IRP_CONTEXT;

NTSTATUS IoCsqInitialize(PIO_CSQ queue, IO_CSQ_INSERT_IRP *insert, IO_CSQ_REMOVE_IRP *remove,
                         IO_CSQ_PEEK_NEXT_IRP *peek, IO_CSQ_ACQUIRE_LOCK *lock, IO_CSQ_RELEASE_LOCK *unlock,
                         IO_CSQ_COMPLETE_CANCELED_IRP *cancelled);
NTSTATUS IoCsqInitializeEx(PIO_CSQ queue, IO_CSQ_INSERT_IRP_EX *insert, IO_CSQ_REMOVE_IRP *remove,
                           IO_CSQ_PEEK_NEXT_IRP *peek, IO_CSQ_ACQUIRE_LOCK *lock, IO_CSQ_RELEASE_LOCK *unlock,
                           IO_CSQ_COMPLETE_CANCELED_IRP *cancelled);
NTSTATUS IoCsqInsertIrpEx(PIO_CSQ queue, PIRP irp, PIO_CSQ_IRP_CONTEXT context, PVOID insertContext);
VOID IoCsqInsertIrp(PIO_CSQ queue, PIRP irp, PIO_CSQ_IRP_CONTEXT context);
PIRP IoCsqRemoveIrp(PIO_CSQ queue, PIO_CSQ_IRP_CONTEXT context);
PIRP IoCsqRemoveNextIrp(PIO_CSQ queue, PVOID filter);

typedef enum _WORK_QUEUE_TYPE { CriticalWorkQueue = 0, DelayedWorkQueue = 1 } WORK_QUEUE_TYPE;

PIO_WORKITEM IoAllocateWorkItem(PDEVICE_OBJECT device);
VOID IoQueueWorkItem(PIO_WORKITEM item, PIO_WORKITEM_ROUTINE routine, WORK_QUEUE_TYPE queue, PVOID context);
VOID IoFreeWorkItem(PIO_WORKITEM item);

EXTERN_C_END
