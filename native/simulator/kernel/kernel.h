/* What the simulator's kernel offers its other parts, beside the functions that drivers call. */
#pragma once

#include <ndis.h>

#include "../binary_host.h"
#include "../host/atomic.h"
#include "../host/host.h"
#include "../machine_wire.h"

/* What threads would contend for is kept this many times over, and each thread uses one copy. */
#define SIM_SHARDS 16

/* Rules */

/* The bug check: prints the rule that a driver broke, and aborts. docs/simulator.md lists the rules. */
HOST_NORETURN void SimStop(const char *Rule, const char *Format, ...);

/*
 * A broken rule after which going on neither corrupts memory nor hangs. It stops a driver of this project. For a
 * foreign one it is a finding, and returns. The first blames the driver whose code is running.
 */
void SimViolation(const char *Rule, const char *Format, ...);
void SimViolationBy(BOOLEAN Foreign, const char *Rule, const char *Format, ...);

/* Stops a driver that is not wrong, but asks for more than is simulated. */
HOST_NORETURN void SimUnsupported(const char *Format, ...);

/* Makes the Nth fallible call from now fail; zero disarms. Returns how far off the previous failure still was. */
int SimFailCall(int Nth);

/* The same, but only the calls of a foreign driver count. */
int SimFailForeignCall(int Nth);
/* The import that was failed since SimFailForeignCall last armed, or NULL. */
const char *SimFailedImport(void);

/* Every function that can fail on Windows asks this once. */
BOOLEAN SimShouldFail(void);
/* For one whose page gives it no way to run out of memory. Our drivers must bear even that; a foreign one need not. */
#define SimShouldFailOurs() (!SimThread.Foreign && SimShouldFail())

/* Threads */

/* Processors in each group, ended by a zero. None at all stands for one group of eight. */
typedef struct SIM_TOPOLOGY {
    UCHAR GroupSizes[SIM_MAX_GROUPS];
} SIM_TOPOLOGY;

/* What a driver's routine must leave as it found it. */
typedef struct SIM_FRAME {
    KIRQL Irql;
    UCHAR SpinLocks;
    UCHAR Mutexes; /* and critical regions: either keeps the thread from being suspended */
    BOOLEAN Pinned;
} SIM_FRAME;

typedef struct SIM_THREAD {
    SIM_FRAME Frame;
    int Id;           /* read it with SimThreadId */
    BOOLEAN IsWorker; /* any other thread is a user's */
    /* A foreign driver is running, or has called. Its host sets this on each way in and out, and SIM_CALL restores it.
     */
    BOOLEAN Foreign;
    const char *Import;  /* what it last called, if its host says */
    const char *Routine; /* what SIM_CALL is about to call, for the host's reports */
    PROCESSOR_NUMBER Processor;
    GROUP_AFFINITY Affinity;
    BOOLEAN MustMigrate; /* Processor does not reflect Affinity yet */
    unsigned AffinityChanges;
    SIM_TOPOLOGY Topology;
    struct SIM_DPC *FirstDpc;
    struct SIM_DPC *LastDpc;
    /* From the first DPC that it queues until the last has run, the thread is listed for KeFlushQueuedDpcs. */
    LIST_ENTRY DpcLink;
    ULONG64 DpcTicket;
    /* One more than the indications that DPCs have made since the IRQL last dropped. Zero outside a DPC. */
    ULONG DpcWork;
} SIM_THREAD;

extern HOST_THREAD_LOCAL SIM_THREAD SimThread;

int SimAssignThreadId(void);

/* Above zero. This and the checks below are inline because, in an addon, each function pays to find SimThread. */
static inline int SimThreadId(void)
{
    return SimThread.Id != 0 ? SimThread.Id : SimAssignThreadId();
}

ULONG SimGroupSize(ULONG Group);
/* In units of 100 ns since 1601. */
LONGLONG SimSystemTime(void);
/* The HostNow time of a due time, which is relative if it is negative. */
ULONG64 SimDeadline(LARGE_INTEGER DueTime);

/* The name under which a driver reached Function. */
const char *SimCalledAs(const char *Function);
void SimReportIrql(const char *Function, KIRQL Highest);
/* If it returns, the thread is as it was Before. */
void SimReportFrame(SIM_FRAME Before, const char *Routine);

static inline void SimCheckNoSpinLock(const char *Function)
{
    if (SimThread.Frame.SpinLocks != 0)
        SimViolation("SpinLockHeld", "%s was called under a spin lock", Function);
}

/* A foreign driver may already have been made to leave it, by SimReportFrame. */
static inline void SimLeaveRegion(void)
{
    if (SimThread.Frame.Mutexes != 0)
        SimThread.Frame.Mutexes--;
}

/* A driver's spin lock, without the change of IRQL. The first returns FALSE if it is held and Wait is not set. */
BOOLEAN SimAcquireSpinLock(PKSPIN_LOCK SpinLock, BOOLEAN Wait);
void SimReleaseSpinLock(PKSPIN_LOCK SpinLock);

static inline void SimCheckFrame(SIM_FRAME Before, const char *Routine)
{
    const SIM_FRAME *after = &SimThread.Frame;
    if (after->Irql != Before.Irql || after->SpinLocks != Before.SpinLocks || after->Mutexes != Before.Mutexes ||
        after->Pinned != Before.Pinned)
        SimReportFrame(Before, Routine);
}

#define SIM_REQUIRE_IRQL(Highest) (SimThread.Frame.Irql > (Highest) ? SimReportIrql(__func__, (Highest)) : (void)0)

/* For functions that call into another driver, which may come back for the same lock. */
#define SIM_REQUIRE_UNLOCKED() (SIM_REQUIRE_IRQL(DISPATCH_LEVEL), SimCheckNoSpinLock(__func__))

/* Every call into a driver goes through this. */
#define SIM_CALL(Name, Statement)                                                                                      \
    do {                                                                                                               \
        SIM_FRAME before = SimThread.Frame;                                                                            \
        BOOLEAN calledByForeign = SimThread.Foreign;                                                                   \
        SimThread.Foreign = FALSE;                                                                                     \
        SimThread.Routine = (Name);                                                                                    \
        Statement;                                                                                                     \
        SimCheckFrame(before, (Name));                                                                                 \
        SimThread.Foreign = calledByForeign;                                                                           \
    } while (0)

/* The simulator's own locks: free when zero, and unseen by the rules. */

typedef volatile int SIM_LOCK;

void SimBackOff(unsigned *Attempts);

static inline void SimLock(SIM_LOCK *Lock)
{
    for (unsigned attempts = 0; AtomicExchange(Lock, 1) != 0;)
        SimBackOff(&attempts);
}

static inline void SimUnlock(SIM_LOCK *Lock)
{
    AtomicStore(Lock, 0);
}

/* Unlike a SIM_LOCK, this may be held while a driver runs. */
typedef volatile int SIM_MUTEX;

void SimAcquireMutex(SIM_MUTEX *Mutex);
void SimReleaseMutex(SIM_MUTEX *Mutex);

/* Polls, so that whoever counts down need not touch the object again. */
void SimWaitForZero(const volatile int *Count);

/* Lets a list in zeroed memory start out empty. */
static inline PLIST_ENTRY SimList(PLIST_ENTRY Head)
{
    if (Head->Flink == NULL)
        InitializeListHead(Head);
    return Head;
}

#define SIM_FOR_EACH(Link, Head) for (PLIST_ENTRY Link = SimList(Head)->Flink; (Link) != (Head); (Link) = (Link)->Flink)

/* Pool */

#define SIM_CACHE_LINE 64

/* Zeroed memory that a driver must give back, and that a leak report calls What. A fallible call. */
void *SimAllocateObject(size_t Size, const char *What);
/* The same for a function that cannot fail on Windows. */
void *SimAllocateRecord(size_t Size, const char *What);
void SimFreeObject(void *Object);
/* Gives Object, or stops if it is not a live one that was allocated with this very What. */
void *SimCheckObject(const void *Object, const char *What, const char *Function);
#define SIM_OBJECT(Object, What) SimCheckObject((Object), (What), __func__)
/* Poisoned pool, at a multiple of Alignment, which is a power of two up to a page. A fallible call. */
void *SimAllocatePool(size_t Size, ULONG Tag, BOOLEAN Paged, size_t Alignment);
/* Reports what a foreign driver has left once, by kind and tag. */
void SimCheckForLeaks(void);
/* For all that this thread has allocated so far. */
void SimExemptFromLeakCheck(void);

/* Fills memory that is not to be read before it is written. */
void SimPoison(void *Memory, size_t Size);

/* Deferred work */

/* What a KDPC holds here. */
typedef struct SIM_DPC {
    struct SIM_DPC *Next;
    SIM_THREAD *Thread; /* whose queue it is in */
    int Kind;
    PROCESSOR_NUMBER Target; /* counts if its Reserved is set */
    PKDEFERRED_ROUTINE Routine;
    PVOID Context;
    PVOID Arguments[2];
    BOOLEAN Urgent;     /* it goes to the head of the queue */
    volatile int Shard; /* one more than that of Thread, or zero while it is not queued */
} SIM_DPC;

/* Makes KeFlushQueuedDpcs wait until this thread next drops below DISPATCH_LEVEL. */
void SimBeginDpcs(void);
void SimRunDpcs(void);
/* KeFlushQueuedDpcs, at any IRQL. */
void SimFlushDpcs(void);
/* The DPC watchdog. It counts work where Windows counts time, which a busy host would make unsteady. */
void SimCountDpcWork(void);
#define SIM_MAX_DPC_WORK 512

typedef struct SIM_WORK {
    LIST_ENTRY Link;
    void (*Run)(struct SIM_WORK *Work);
    SIM_TOPOLOGY Topology;
} SIM_WORK;

/* Ready when zeroed. One thread, started on demand, runs the work in order. */
typedef struct SIM_WORK_QUEUE {
    HOST_THREAD Thread;
    volatile int Threads;
    volatile int Unfinished;
    volatile int Signal;
    SIM_LOCK Lock; /* guards the rest */
    LIST_ENTRY Waiting;
    int Sleepers;
    BOOLEAN Stopping;
} SIM_WORK_QUEUE;

/* Runs at PASSIVE_LEVEL, with the caller's topology. */
void SimQueueWork(SIM_WORK_QUEUE *Queue, SIM_WORK *Work, void (*Run)(SIM_WORK *Work));
/* The same on the system's own threads, several of which run at once. */
void SimQueueSystemWork(SIM_WORK *Work, void (*Run)(SIM_WORK *Work));
/* Finishes the work and ends the threads, after which the queue may be freed. */
void SimStopWorkQueue(SIM_WORK_QUEUE *Queue);
/* Also gives a driver's own threads, which this counts, a second to end. */
void SimFlushWorkItems(void);
extern volatile int SimDriverThreads;

/* What every kind of work item holds. */
typedef struct SIM_WORK_ITEM {
    SIM_WORK Work;
    PVOID Owner;
    void (*Routine)(void);
    PVOID Context;
    volatile int Queued;
} SIM_WORK_ITEM;

/* Run starts with SimStartWorkItem, after which the item may be queued again or freed, and so uses the copy. */
void SimQueueWorkItem(SIM_WORK_ITEM *Item, void (*Routine)(void), PVOID Context, void (*Run)(SIM_WORK *Work));
SIM_WORK_ITEM SimStartWorkItem(SIM_WORK *Work);
void SimCheckNotQueued(SIM_WORK_ITEM *Item);

void SimStartThread(HOST_THREAD *Thread);

/* Names */

#define SIM_MAX_NAME 128

/* Returns FALSE, with an empty Name, for a string that is too long or not ASCII. */
BOOLEAN SimNarrow(const UNICODE_STRING *String, char Name[SIM_MAX_NAME]);
UNICODE_STRING SimWiden(const char *Name, WCHAR Storage[SIM_MAX_NAME]);
/* Ignores case. Returns the rest of Name, or NULL. */
const char *SimAfterPrefix(const char *Name, const char *Prefix);
BOOLEAN SimSameName(const char *A, const char *B);
/* Beyond ASCII, these two know the letters of Latin-1, Latin Extended-A, Greek and Cyrillic. */
WCHAR SimUpcase(WCHAR Character);
WCHAR SimDowncase(WCHAR Character);
LONG SimCompareText(const UNICODE_STRING *A, const UNICODE_STRING *B, BOOLEAN IgnoreCase);
/* A digit's value in any base up to 36, or more than that. */
ULONG SimDigit(WCHAR Character);
/* Reads as RtlUnicodeStringToInteger does: up to the first character that is no digit. Base 0 goes by the prefix. */
ULONG SimParseNumber(const UNICODE_STRING *Text, ULONG Base);
/* Appends {XXXXXXXX-XXXX-XXXX-XXXX-XXXXXXXXXXXX} to Prefix. */
UNICODE_STRING SimGuidName(const char *Prefix, const GUID *Guid, WCHAR Storage[SIM_MAX_NAME]);

/* Supplied by whatever hosts the kernel: io/ in process, or a rig that has an I/O manager of its own. */

void IoReleaseCancelSpinLock(KIRQL Irql);
NTSTATUS SimApplySddl(PDEVICE_OBJECT Device, const UNICODE_STRING *Sddl);
/* No driver unloads between these two. The last release unloads them all. */
void SimHoldDrivers(void);
void SimReleaseDrivers(void);
/* Succeeds at once for a driver that is loaded. STATUS_NO_SUCH_DEVICE for an unknown one. */
NTSTATUS SimLoadDriver(const char *Service);
