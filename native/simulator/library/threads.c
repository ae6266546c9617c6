/* Threads, and the System process, which is the only one. Priorities are remembered, and change nothing. */
#include <setjmp.h>

#include "library.h"

#define SYSTEM_PROCESS_ID ((HANDLE)4)
#define BASE_PRIORITY 8

struct _KTHREAD {
    KEVENT Ended;
    HANDLE Id;
    KPRIORITY Priority, BaseIncrement;
    NTSTATUS ExitStatus;

    /* Only of a thread that the driver has created. */
    HOST_THREAD Host;
    PKSTART_ROUTINE Routine;
    PVOID Context;
    SIM_TOPOLOGY Topology;
    jmp_buf *Exit;
};

static const char RunningThread[] = "running thread", ProcessCallback[] = "process callback";

static struct _OBJECT_TYPE ThreadType = {"thread handle", "thread reference", NULL};
static struct _OBJECT_TYPE ProcessType = {"process handle", "process reference", NULL};
static KEVENT SystemProcess;

POBJECT_TYPE SimImport_PsThreadType = &ThreadType;
POBJECT_TYPE SimImport_PsProcessType = &ProcessType;
PEPROCESS PsInitialSystemProcess = (PEPROCESS)&SystemProcess;

static HOST_THREAD_LOCAL struct _KTHREAD Borrowed; /* stands for a thread of the simulator's */
static HOST_THREAD_LOCAL PKTHREAD Created;

static void InitializeThread(PKTHREAD Thread)
{
    static volatile int lastId = 1;
    KeInitializeEvent(&Thread->Ended, NotificationEvent, FALSE);
    Thread->Id = (HANDLE)((ULONG_PTR)(AtomicAdd(&lastId, 1) + 1) * 4);
    Thread->Priority = BASE_PRIORITY;
    Thread->ExitStatus = STATUS_PENDING;
}

PKTHREAD KeGetCurrentThread(void)
{
    if (Created == NULL && Borrowed.Id == NULL)
        InitializeThread(&Borrowed);
    return Created != NULL ? Created : &Borrowed;
}

PETHREAD PsGetCurrentThread(void)
{
    return KeGetCurrentThread();
}

static void RunThread(HOST_THREAD *Host)
{
    jmp_buf exit;
    Created = CONTAINING_RECORD(Host, struct _KTHREAD, Host);
    Created->Exit = &exit;
    SimThread.IsWorker = TRUE;
    SimThread.Topology = Created->Topology;
    if (setjmp(exit) == 0) {
        SIM_CALL("a system thread", Created->Routine(Created->Context); SimThread.Frame.Pinned = FALSE);
        Created->ExitStatus = STATUS_SUCCESS;
    }
    PKTHREAD thread = Created;
    Created = NULL;
    SimUnregister(thread, RunningThread);
    SimSignal(thread, 1, 1);
    SimReleaseObject(thread);
    AtomicAdd(&SimDriverThreads, -1);
}

NTSTATUS PsCreateSystemThread(PHANDLE Handle, ULONG Access, POBJECT_ATTRIBUTES Attributes IGNORED, HANDLE Process,
                              PCLIENT_ID Client, PKSTART_ROUTINE Routine, PVOID Context)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    if (Process != NULL && Process != (HANDLE)-1)
        return STATUS_INVALID_HANDLE;
    PKTHREAD thread = SimCreateObject(&ThreadType, sizeof(*thread));
    if (thread == NULL)
        return STATUS_INSUFFICIENT_RESOURCES;
    *thread = (struct _KTHREAD){
        .Host.Run = RunThread, .Routine = Routine, .Context = Context, .Topology = SimThread.Topology};
    InitializeThread(thread);
    *Handle = SimOpenHandle(thread, Access);
    if (Client != NULL)
        *Client = (CLIENT_ID){SYSTEM_PROCESS_ID, thread->Id};
    SimRegister(thread, RunningThread);
    AtomicAdd(&SimDriverThreads, 1);
    SimStartThread(&thread->Host);
    return STATUS_SUCCESS;
}

/* A driver's image outlasts its threads here in any case. */
NTSTATUS IoCreateSystemThread(PVOID Owner IGNORED, PHANDLE Handle, ULONG Access, POBJECT_ATTRIBUTES Attributes,
                              HANDLE Process, PCLIENT_ID Client, PKSTART_ROUTINE Routine, PVOID Context)
{
    return PsCreateSystemThread(Handle, Access, Attributes, Process, Client, Routine, Context);
}

NTSTATUS PsTerminateSystemThread(NTSTATUS Status)
{
    if (Created == NULL)
        SimStop("BadParameter", "PsTerminateSystemThread was called on a thread that the driver had not created");
    SimThread.Frame.Pinned = FALSE;
    SimCheckFrame((SIM_FRAME){0}, "a system thread");
    Created->ExitStatus = Status;
    longjmp(*Created->Exit, 1);
}

KPRIORITY KeSetPriorityThread(PKTHREAD Thread, KPRIORITY Priority)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    if (Priority < 1 || Priority > HIGH_PRIORITY)
        SimViolation("BadParameter", "KeSetPriorityThread was given the priority %d", Priority);
    return AtomicExchange(&Thread->Priority, Priority);
}

KPRIORITY KeQueryPriorityThread(PKTHREAD Thread)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    return AtomicLoad(&Thread->Priority);
}

LONG KeSetBasePriorityThread(PKTHREAD Thread, LONG Increment)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    AtomicStore(&Thread->Priority, BASE_PRIORITY + max(1 - BASE_PRIORITY, min(Increment, BASE_PRIORITY - 1)));
    return AtomicExchange(&Thread->BaseIncrement, Increment);
}

HANDLE PsGetThreadId(PETHREAD Thread)
{
    return Thread->Id;
}

HANDLE PsGetCurrentThreadId(void)
{
    return KeGetCurrentThread()->Id;
}

NTSTATUS PsGetThreadExitStatus(PETHREAD Thread)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    return SimSignalCount(Thread) != 0 ? Thread->ExitStatus : STATUS_PENDING;
}

/* A request can come on a user's thread, but not Plug and Play's calls, which are made in a critical region. */
BOOLEAN PsIsSystemThread(PETHREAD Thread)
{
    return Thread != &Borrowed || SimThread.IsWorker || KeAreApcsDisabled();
}

PEPROCESS IoGetCurrentProcess(void)
{
    return PsInitialSystemProcess;
}

HANDLE PsGetCurrentProcessId(void)
{
    return SYSTEM_PROCESS_ID;
}

HANDLE PsGetProcessId(PEPROCESS Process)
{
    if (Process != PsInitialSystemProcess)
        SimStop("BadHandle", "PsGetProcessId was given something other than a process");
    return SYSTEM_PROCESS_ID;
}

NTSTATUS PsLookupProcessByProcessId(HANDLE Id, PEPROCESS *Process)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    if (Id != SYSTEM_PROCESS_ID)
        return STATUS_INVALID_CID;
    *Process = PsInitialSystemProcess;
    ObfReferenceObject(*Process);
    return STATUS_SUCCESS;
}

/* No process starts or ends, so the routine is never called. */
NTSTATUS PsSetCreateProcessNotifyRoutine(PCREATE_PROCESS_NOTIFY_ROUTINE Routine, BOOLEAN Remove)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    if (Remove)
        return SimUnregister(Routine, ProcessCallback) ? STATUS_SUCCESS : STATUS_PROCEDURE_NOT_FOUND;
    if (SimIsRegistered(Routine, ProcessCallback) || SimShouldFail())
        return STATUS_INVALID_PARAMETER;
    SimRegister(Routine, ProcessCallback);
    return STATUS_SUCCESS;
}

NTSTATUS SimImport_PsSetCreateProcessNotifyRoutineEx(PCREATE_PROCESS_NOTIFY_ROUTINE Routine, BOOLEAN Remove)
{
    return PsSetCreateProcessNotifyRoutine(Routine, Remove);
}

KPROCESSOR_MODE ExGetPreviousMode(void)
{
    return KernelMode;
}

BOOLEAN IoIs32bitProcess(PIRP Irp IGNORED)
{
    return FALSE;
}
