/* The kernel's locks, lists, timers, threads and objects that only other people's drivers use. */
#pragma once

#include "ntifs.h"

typedef ULONG LOGICAL, NODE_REQUIREMENT;
typedef KAFFINITY *PKAFFINITY;
typedef ULONG_PTR *PULONG_PTR, ERESOURCE_THREAD;
typedef LARGE_INTEGER PHYSICAL_ADDRESS;

#define STATUS_NO_MORE_ENTRIES ((NTSTATUS)0x8000001A)
#define STATUS_SOME_NOT_MAPPED ((NTSTATUS)0x00000107)
#define STATUS_INVALID_INFO_CLASS ((NTSTATUS)0xC0000003)
#define STATUS_INVALID_CID ((NTSTATUS)0xC000000B)
#define STATUS_NO_MEMORY ((NTSTATUS)0xC0000017)
#define STATUS_OBJECT_TYPE_MISMATCH ((NTSTATUS)0xC0000024)
#define STATUS_OBJECT_PATH_SYNTAX_BAD ((NTSTATUS)0xC000003B)
#define STATUS_PROCEDURE_NOT_FOUND ((NTSTATUS)0xC000007A)
#define STATUS_INVALID_PARAMETER_2 ((NTSTATUS)0xC00000F0)
#define STATUS_NAME_TOO_LONG ((NTSTATUS)0xC0000106)
#define STATUS_CANNOT_DELETE ((NTSTATUS)0xC0000121)
#define STATUS_KEY_DELETED ((NTSTATUS)0xC000017C)

#define ALL_PROCESSOR_GROUPS 0xFFFF
#define INVALID_PROCESSOR_INDEX 0xFFFFFFFF
#define THREAD_WAIT_OBJECTS 3
#define HIGH_PRIORITY 31
#define FM_LOCK_BIT 1
#define EX_TIMER_HIGH_RESOLUTION 4
#define EX_TIMER_NOTIFICATION 0x80000000
#define EX_LOOKASIDE_LIST_EX_FLAGS_RAISE_ON_FAIL 1
#define WMIREG_ACTION_REGISTER 1
#define WMIREG_ACTION_DEREGISTER 2

typedef enum _EX_POOL_PRIORITY { NormalPoolPriority = 16 } EX_POOL_PRIORITY;
typedef enum _MEMORY_CACHING_TYPE { MmCached = 1 } MEMORY_CACHING_TYPE;
typedef enum _LOCK_OPERATION { IoReadAccess = 0, IoWriteAccess = 1 } LOCK_OPERATION;
typedef enum _WAIT_TYPE { WaitAll = 0, WaitAny = 1 } WAIT_TYPE;
typedef enum _TIMER_TYPE { NotificationTimer = 0, SynchronizationTimer = 1 } TIMER_TYPE;
typedef enum _KDPC_IMPORTANCE { MediumImportance = 1, HighImportance = 2 } KDPC_IMPORTANCE;

#define POOL_QUOTA_FAIL_INSTEAD_OF_RAISE 8
#define POOL_FLAG_UNINITIALIZED 0x002ull
#define POOL_FLAG_CACHE_ALIGNED 0x008ull
#define POOL_FLAG_RAISE_ON_FAILURE 0x020ull
#define POOL_FLAG_NON_PAGED 0x040ull
#define POOL_FLAG_NON_PAGED_EXECUTE 0x080ull
#define POOL_FLAG_PAGED 0x100ull
#define MM_DONT_ZERO_ALLOCATION 1

/* Lists */

typedef struct _SINGLE_LIST_ENTRY {
    struct _SINGLE_LIST_ENTRY *Next;
} SINGLE_LIST_ENTRY, *PSINGLE_LIST_ENTRY;

typedef struct DECLSPEC_ALIGN(16) _SLIST_ENTRY {
    struct _SLIST_ENTRY *Next;
} SLIST_ENTRY, *PSLIST_ENTRY;

/* The depth is the low 16 bits of Alignment, and Region points to the first entry. */
typedef union DECLSPEC_ALIGN(16) _SLIST_HEADER {
    struct {
        ULONGLONG Alignment;
        ULONGLONG Region;
    };
} SLIST_HEADER, *PSLIST_HEADER;

typedef struct _LOOKASIDE_LIST_EX *PLOOKASIDE_LIST_EX;
typedef struct _NPAGED_LOOKASIDE_LIST *PNPAGED_LOOKASIDE_LIST;
typedef struct _PAGED_LOOKASIDE_LIST *PPAGED_LOOKASIDE_LIST;
typedef PVOID (*PALLOCATE_FUNCTION)(POOL_TYPE type, SIZE_T size, ULONG tag);
typedef VOID (*PFREE_FUNCTION)(PVOID entry);
typedef PVOID (*PALLOCATE_FUNCTION_EX)(POOL_TYPE type, SIZE_T size, ULONG tag, PLOOKASIDE_LIST_EX list);
typedef VOID (*PFREE_FUNCTION_EX)(PVOID entry, PLOOKASIDE_LIST_EX list);

/* How each of the three kinds of lookaside list starts. */
typedef struct _GENERAL_LOOKASIDE_POOL {
    SLIST_HEADER ListHead;
    USHORT Depth;
    USHORT MaximumDepth;
    ULONG TotalAllocates;
    ULONG AllocateMisses;
    ULONG TotalFrees;
    ULONG FreeMisses;
    POOL_TYPE Type;
    ULONG Tag;
    ULONG Size;
    union {
        PALLOCATE_FUNCTION_EX AllocateEx;
        PALLOCATE_FUNCTION Allocate;
    };
    union {
        PFREE_FUNCTION_EX FreeEx;
        PFREE_FUNCTION Free;
    };
    LIST_ENTRY ListEntry;
    ULONG Opaque[4];
} GENERAL_LOOKASIDE_POOL;

typedef struct _RTL_BITMAP {
    ULONG SizeOfBitMap;
    PULONG Buffer;
} RTL_BITMAP, *PRTL_BITMAP;

/* Locks */

typedef volatile LONG EX_SPIN_LOCK, *PEX_SPIN_LOCK;

typedef struct _KLOCK_QUEUE_HANDLE {
    struct {
        PVOID Opaque;
        PKSPIN_LOCK Lock;
    } LockQueue;
    KIRQL OldIrql;
} KLOCK_QUEUE_HANDLE, *PKLOCK_QUEUE_HANDLE;

typedef struct _FAST_MUTEX {
    LONG Count;
    PVOID Owner;
    ULONG Contention;
    KEVENT Event;
    ULONG OldIrql;
} FAST_MUTEX, *PFAST_MUTEX;

typedef struct _ERESOURCE {
    PVOID Opaque[13];
} ERESOURCE, *PERESOURCE;

typedef struct _EX_RUNDOWN_REF {
    ULONG_PTR Count;
} EX_RUNDOWN_REF, *PEX_RUNDOWN_REF;

typedef struct _EX_RUNDOWN_REF_CACHE_AWARE *PEX_RUNDOWN_REF_CACHE_AWARE;

typedef struct _IO_REMOVE_LOCK {
    ULONG_PTR Opaque[4];
} IO_REMOVE_LOCK, *PIO_REMOVE_LOCK;

typedef struct _KSEMAPHORE {
    DISPATCHER_HEADER Header;
    LONG Limit;
} KSEMAPHORE, *PKSEMAPHORE;

typedef struct _KWAIT_BLOCK *PKWAIT_BLOCK;

/* Timers, DPCs and work items */

typedef struct _KTIMER {
    DISPATCHER_HEADER Header;
    ULONG_PTR Opaque[5];
} KTIMER, *PKTIMER;

typedef struct _EX_TIMER *PEX_TIMER;
typedef struct _EXT_SET_PARAMETERS_V0 *PEXT_SET_PARAMETERS;
typedef VOID (*PEXT_CALLBACK)(PEX_TIMER timer, PVOID context);
typedef VOID (*PEXT_DELETE_CALLBACK)(PVOID context);

typedef struct _EXT_DELETE_PARAMETERS {
    ULONG Version;
    ULONG Reserved;
    PEXT_DELETE_CALLBACK DeleteCallback;
    PVOID DeleteContext;
} EXT_DELETE_PARAMETERS, *PEXT_DELETE_PARAMETERS;

typedef struct _KDPC_WATCHDOG_INFORMATION {
    ULONG DpcTimeLimit;
    ULONG DpcTimeCount;
    ULONG DpcWatchdogLimit;
    ULONG DpcWatchdogCount;
    ULONG Reserved;
} KDPC_WATCHDOG_INFORMATION, *PKDPC_WATCHDOG_INFORMATION;

typedef VOID (*PIO_WORKITEM_ROUTINE_EX)(PVOID object, PVOID context, PIO_WORKITEM item);
typedef VOID (*PWORKER_THREAD_ROUTINE)(PVOID parameter);

typedef struct _WORK_QUEUE_ITEM {
    LIST_ENTRY List;
    PWORKER_THREAD_ROUTINE WorkerRoutine;
    PVOID Parameter;
} WORK_QUEUE_ITEM, *PWORK_QUEUE_ITEM;

/* Objects, threads and processes */

typedef struct _KTHREAD *PKTHREAD, *PETHREAD;
typedef struct _KPROCESS *PEPROCESS;
typedef VOID (*PKSTART_ROUTINE)(PVOID context);
typedef VOID (*PCREATE_PROCESS_NOTIFY_ROUTINE)(HANDLE parent, HANDLE process, BOOLEAN created);

typedef struct _OBJECT_ATTRIBUTES {
    ULONG Length;
    HANDLE RootDirectory;
    PUNICODE_STRING ObjectName;
    ULONG Attributes;
    PVOID SecurityDescriptor;
    PVOID SecurityQualityOfService;
} OBJECT_ATTRIBUTES, *POBJECT_ATTRIBUTES;

typedef struct _OBJECT_HANDLE_INFORMATION {
    ULONG HandleAttributes;
    ACCESS_MASK GrantedAccess;
} OBJECT_HANDLE_INFORMATION, *POBJECT_HANDLE_INFORMATION;

typedef struct _CLIENT_ID {
    HANDLE UniqueProcess;
    HANDLE UniqueThread;
} CLIENT_ID, *PCLIENT_ID;

/* Time and versions */

typedef struct _TIME_FIELDS {
    CSHORT Year;
    CSHORT Month;
    CSHORT Day;
    CSHORT Hour;
    CSHORT Minute;
    CSHORT Second;
    CSHORT Milliseconds;
    CSHORT Weekday;
} TIME_FIELDS, *PTIME_FIELDS;

#define VER_MINORVERSION 0x01
#define VER_MAJORVERSION 0x02
#define VER_BUILDNUMBER 0x04
#define VER_PLATFORMID 0x08
#define VER_SERVICEPACKMINOR 0x10
#define VER_SERVICEPACKMAJOR 0x20
#define VER_SUITENAME 0x40
#define VER_PRODUCT_TYPE 0x80
#define VER_EQUAL 1
#define VER_GREATER 2
#define VER_GREATER_EQUAL 3
#define VER_LESS 4
#define VER_LESS_EQUAL 5
#define VER_AND 6
#define VER_OR 7
#define VER_CONDITION_MASK 7
#define VER_NUM_BITS_PER_CONDITION_MASK 3
#define VER_PLATFORM_WIN32_NT 2
#define VER_NT_WORKSTATION 1
#define VER_SUITE_TERMINAL 0x010
#define VER_SUITE_SINGLEUSERTS 0x100
#define NTDDI_WIN10_RS3 0x0A000004

typedef struct _OSVERSIONINFOW *PRTL_OSVERSIONINFOW;

typedef struct _OSVERSIONINFOEXW {
    ULONG dwOSVersionInfoSize;
    ULONG dwMajorVersion;
    ULONG dwMinorVersion;
    ULONG dwBuildNumber;
    ULONG dwPlatformId;
    WCHAR szCSDVersion[128];
    USHORT wServicePackMajor;
    USHORT wServicePackMinor;
    USHORT wSuiteMask;
    UCHAR wProductType;
    UCHAR wReserved;
} RTL_OSVERSIONINFOEXW, *PRTL_OSVERSIONINFOEXW;

/* Strings and tracing */

#define RTL_DUPLICATE_UNICODE_STRING_NULL_TERMINATE 1
#define RTL_DUPLICATE_UNICODE_STRING_ALLOCATE_NULL_STRING 2

typedef struct _STRING {
    USHORT Length;
    USHORT MaximumLength;
    PCHAR Buffer;
} STRING, *PSTRING, *PCANSI_STRING;

typedef ULONGLONG REGHANDLE, *PREGHANDLE;
typedef const struct _EVENT_DESCRIPTOR *PCEVENT_DESCRIPTOR;
typedef struct _EVENT_DATA_DESCRIPTOR *PEVENT_DATA_DESCRIPTOR;
