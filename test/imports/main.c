/* import_cases NAME runs one case. It stands in for the host of a driver binary. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cases.h"

#define MAX_CASES 128
#define STOPPED 77

char Printed[1024];

static struct {
    const char *Name;
    void (*Run)(void);
} Cases[MAX_CASES];
static int CaseCount, FindingCount;
static char Findings[4096];
static const char *ExpectedStop;

void AddCase(const char *Name, void (*Run)(void))
{
    CHECK(CaseCount < MAX_CASES);
    Cases[CaseCount].Name = Name;
    Cases[CaseCount++].Run = Run;
}

void Fail(const char *File, int Line, const char *What)
{
    (void)fprintf(stderr, "%s:%d: %s\n%s\n", File, Line, What, Findings);
    _exit(1);
}

static void Stop(const char *Rule, const char *Detail)
{
    if (ExpectedStop != NULL && strcmp(Rule, ExpectedStop) == 0)
        _exit(STOPPED);
    Fail(Rule, 0, Detail);
}

static void Report(const char *Rule, const char *Detail)
{
    size_t used = strlen(Findings);
    (void)snprintf(Findings + used, sizeof(Findings) - used, "%s: %s;", Rule, Detail);
    FindingCount++;
}

static void Print(const char *Text)
{
    (void)snprintf(Printed, sizeof(Printed), "%s", Text);
}

static void *Export(void *Function)
{
    return Function;
}

static void *FindImport(const char *Name)
{
    return strcmp(Name, "KeSetEvent") == 0   ? (void *)KeSetEvent
           : strcmp(Name, "NdisMSleep") == 0 ? (void *)NdisMSleep
                                             : NULL;
}

BOOLEAN WasFound(const char *Start, int Count)
{
    if (FindingCount != Count || strncmp(Findings, Start, strlen(Start)) != 0)
        return FALSE;
    FindingCount = 0;
    Findings[0] = 0;
    return TRUE;
}

BOOLEAN InChildThatStops(const char *Rule, const char *File, int Line)
{
    pid_t child = fork();
    if (child == 0) {
        ExpectedStop = Rule;
        alarm(10);
        return TRUE;
    }
    int status;
    if (waitpid(child, &status, 0) != child || !WIFEXITED(status) || WEXITSTATUS(status) != STOPPED)
        Fail(File, Line, Rule);
    return FALSE;
}

int FailEachCall(BOOLEAN (*Attempt)(void))
{
    for (int nth = 1;; nth++) {
        SimFailForeignCall(nth);
        BOOLEAN succeeded = Attempt(), failed = SimFailForeignCall(0) == 0;
        SimCheckForLeaks();
        CHECK(succeeded != failed && WasFound("", 0));
        if (!failed)
            return nth - 1;
    }
}

BOOLEAN IsText(const UNICODE_STRING *String, PCWSTR Expected)
{
    return String->Length == SimWideLength(Expected, MAXUSHORT) * sizeof(WCHAR) &&
           memcmp(String->Buffer, Expected, String->Length) == 0;
}

NTSTATUS WaitFor(void *Object, LONGLONG Milliseconds)
{
    return KeWaitForSingleObject(Object, Executive, KernelMode, FALSE, &IN_MS(Milliseconds));
}

void *Spawn(PKSTART_ROUTINE Routine, void *Context)
{
    HANDLE handle;
    void *thread;
    CHECK(NT_SUCCESS(PsCreateSystemThread(&handle, 0, NULL, NULL, NULL, Routine, Context)));
    CHECK(NT_SUCCESS(ObReferenceObjectByHandle(handle, 0, NULL, KernelMode, &thread, NULL)));
    CHECK(NT_SUCCESS(ObCloseHandle(handle, KernelMode)));
    return thread;
}

void Join(void *Thread)
{
    CHECK(WaitFor(Thread, 10000) == STATUS_SUCCESS);
    ObfDereferenceObject(Thread);
}

SIM_ADAPTER *AddAdapter(void)
{
    SIM_ADAPTER *adapter;
    SIM_ADD_ADAPTER description = {.GroupCount = 1, .GroupSizes = {4}, .SettingCount = 1, .Settings = {{"Number", 7}}};
    CHECK(NT_SUCCESS(SimCreateAdapter(&description, NULL, &adapter)));
    SimLockRegistry();
    SimSetValue(adapter->Key, TEXT_OF(L"Text"), REG_SZ, L"10", 6);
    SimSetValue(adapter->Key, TEXT_OF(L"List"), REG_MULTI_SZ, L"a\0bc\0", 12);
    SimSetValue(adapter->Key, TEXT_OF(L"Bytes"), REG_BINARY, "\1\2\3\4\5", 5);
    SimSetValue(adapter->Key, TEXT_OF(L"DriverDesc"), REG_SZ, L"Card", 10);
    SimSetValue(SimCreateKey(adapter->Key, TEXT_OF(L"Ndi")), TEXT_OF(L"Service"), REG_SZ, L"s", 4);
    SimUnlockRegistry();
    return adapter;
}

int main(int Count, char **Words)
{
    static const SIM_BINARY_HOST host = {
        .Stop = Stop, .Report = Report, .Print = Print, .Export = Export, .FindImport = FindImport};
    SimBinaryHost = &host;
    SimThread.Foreign = SimThread.IsWorker = TRUE;
    for (int i = 0; i < CaseCount && Count == 2; i++) {
        if (strcmp(Cases[i].Name, Words[1]) == 0) {
            SIM_FRAME before = SimThread.Frame;
            Cases[i].Run();
            SimCheckFrame(before, "the case");
            KeFlushQueuedDpcs();
            SimFlushWorkItems();
            SimCheckForLeaks();
            CHECK(WasFound("", 0));
            return 0;
        }
    }
    return 2;
}
