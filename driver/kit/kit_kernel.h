/* IRQL, processors, locks, waits, DPCs, time and pool. */
#pragma once

#include "kit_runtime.h"
#include "kit_status.h"

EXTERN_C_START

typedef UCHAR KIRQL, *PKIRQL;
typedef ULONG_PTR KSPIN_LOCK, *PKSPIN_LOCK;
typedef LONG KPRIORITY;
typedef CCHAR KPROCESSOR_MODE;

#define PASSIVE_LEVEL 0
#define APC_LEVEL 1
#define DISPATCH_LEVEL 2
#define MAXIMUM_PROC_PER_GROUP 64
#define MAXIMUM_WAIT_OBJECTS 64
#define PAGE_SIZE 0x1000
#define POOL_RAISE_IF_ALLOCATION_FAILURE 16
#define POOL_ZERO_ALLOCATION 1024

#define REG_NONE 0
#define REG_SZ 1
#define REG_EXPAND_SZ 2
#define REG_BINARY 3
#define REG_DWORD 4
#define REG_MULTI_SZ 7
#define REG_QWORD 11

typedef enum _MODE { KernelMode = 0, UserMode = 1 } MODE;

typedef enum _EVENT_TYPE { NotificationEvent = 0, SynchronizationEvent = 1 } EVENT_TYPE;

typedef enum _KWAIT_REASON { Executive = 0 } KWAIT_REASON;

typedef enum _POOL_TYPE {
    NonPagedPoolExecute = 0,
    PagedPool = 1,
    NonPagedPoolBaseCacheAligned = 4,
    NonPagedPoolNx = 512,
} POOL_TYPE;

typedef struct _DISPATCHER_HEADER {
    UCHAR Type;
    LONG SignalState;
    LIST_ENTRY WaitListHead;
} DISPATCHER_HEADER, *PDISPATCHER_HEADER;

typedef struct _KEVENT {
    DISPATCHER_HEADER Header;
} KEVENT, *PKEVENT;

typedef struct _KMUTANT {
    DISPATCHER_HEADER Header;
    LIST_ENTRY MutantListEntry;
    struct _KTHREAD *OwnerThread;
    ULONG_PTR Opaque;
} KMUTEX, *PKMUTEX;

typedef struct _KDPC KDPC, *PKDPC, *PRKDPC;
typedef VOID KDEFERRED_ROUTINE(PKDPC dpc, PVOID context, PVOID argument1, PVOID argument2);
typedef KDEFERRED_ROUTINE *PKDEFERRED_ROUTINE;

struct _KDPC {
    ULONG_PTR Opaque[3];
    PKDEFERRED_ROUTINE DeferredRoutine;
    PVOID DeferredContext;
    PVOID SystemArgument1;
    PVOID SystemArgument2;
    PVOID DpcData;
};

#define MDL_MAPPED_TO_SYSTEM_VA 0x0001
#define MDL_PAGES_LOCKED 0x0002
#define MDL_SOURCE_IS_NONPAGED_POOL 0x0004
#define MDL_PARTIAL 0x0010
#define MDL_PARTIAL_HAS_BEEN_MAPPED 0x0020
#define MDL_WRITE_OPERATION 0x0080

typedef struct _MDL {
    struct _MDL *Next;
    CSHORT Size;
    CSHORT MdlFlags;
    struct _EPROCESS *Process;
    PVOID MappedSystemVa;
    PVOID StartVa;
    ULONG ByteCount;
    ULONG ByteOffset;
} MDL, *PMDL;

/* The arm64 kernel exports this one under another name. */
#if defined(_KERNEL_MODE) && defined(_M_ARM64)
#define KeLowerIrql KfLowerIrql
#endif
#define KeRaiseIrql(irql, previous) (*(previous) = KfRaiseIrql(irql))
KIRQL KeGetCurrentIrql(VOID);
KIRQL KfRaiseIrql(KIRQL irql);
VOID KeLowerIrql(KIRQL irql);

#define KeAcquireSpinLock(lock, previous) (*(previous) = KeAcquireSpinLockRaiseToDpc(lock))
VOID KeInitializeSpinLock(PKSPIN_LOCK lock);
KIRQL KeAcquireSpinLockRaiseToDpc(PKSPIN_LOCK lock);
VOID KeReleaseSpinLock(PKSPIN_LOCK lock, KIRQL previous);

ULONG KeGetCurrentProcessorNumberEx(PPROCESSOR_NUMBER processor);
KAFFINITY KeQueryGroupAffinity(USHORT group);
VOID KeSetSystemGroupAffinityThread(PGROUP_AFFINITY affinity, PGROUP_AFFINITY previous);
VOID KeRevertToUserGroupAffinityThread(PGROUP_AFFINITY previous);

VOID KeEnterCriticalRegion(VOID);
VOID KeLeaveCriticalRegion(VOID);

VOID KeInitializeEvent(PKEVENT event, EVENT_TYPE type, BOOLEAN signalled);
LONG KeSetEvent(PKEVENT event, KPRIORITY boost, BOOLEAN waitFollows);
VOID KeClearEvent(PKEVENT event);
VOID KeInitializeMutex(PKMUTEX mutex, ULONG level);
LONG KeReleaseMutex(PKMUTEX mutex, BOOLEAN waitFollows);
NTSTATUS KeWaitForSingleObject(PVOID object, KWAIT_REASON reason, KPROCESSOR_MODE mode, BOOLEAN alertable,
                               PLARGE_INTEGER timeout);

VOID KeInitializeDpc(PKDPC dpc, PKDEFERRED_ROUTINE routine, PVOID context);
BOOLEAN KeInsertQueueDpc(PKDPC dpc, PVOID argument1, PVOID argument2);
BOOLEAN KeRemoveQueueDpc(PKDPC dpc);
VOID KeFlushQueuedDpcs(VOID);

LARGE_INTEGER KeQueryPerformanceCounter(PLARGE_INTEGER frequency);
ULONGLONG KeQueryUnbiasedInterruptTime(VOID);

PVOID ExAllocatePoolWithTag(POOL_TYPE type, SIZE_T size, ULONG tag);
VOID ExFreePoolWithTag(PVOID block, ULONG tag);

NTSTATUS RtlGUIDFromString(PCUNICODE_STRING text, GUID *guid);

EXTERN_C_END
