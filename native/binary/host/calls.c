/* Calls into the driver and out of it, and the record of them that a report draws on. */
#include <signal.h>
#include <time.h>

#include "binary.h"

#define NS_PER_MS 1000000ull

C_ASSERT(offsetof(PROCESSOR_BLOCK, LegacyNumber) == 0x184 && offsetof(PROCESSOR_BLOCK, Thread) == 0x188 &&
         offsetof(PROCESSOR_BLOCK, Index) == 0x1A4);

/* Passing more arguments than a function takes is harmless in both conventions. */
typedef ULONG64 WORD;
typedef WINDOWS_ABI WORD DRIVER_ROUTINE(WORD, WORD, WORD, WORD, WORD, WORD, WORD, WORD, WORD, WORD);
typedef WORD FIXED_IMPORT(WORD, WORD, WORD, WORD, WORD, WORD, WORD, WORD, WORD, WORD, WORD, WORD, WORD, WORD, WORD,
                          WORD);
typedef WORD VARIADIC_IMPORT(const WORD *Arguments);

void UpdateProcessorBlock(void)
{
    PROCESSOR_NUMBER number;
    Self->Processor.Index = KeGetCurrentProcessorNumberEx(&number);
    Self->Processor.LegacyNumber = number.Number;
    Self->Processor.Thread = KeGetCurrentThread();
}

static BOOLEAN Mentions(const char *Routine, const char *Text)
{
    return Routine != NULL && strstr(Routine, Text) != NULL;
}

static BOOLEAN TakesRequest(const char *Routine)
{
    return Mentions(Routine, "OidRequest") && !Mentions(Routine, "Cancel");
}

static BOOLEAN MustReturnPromptly(const char *Routine)
{
    return Self == Threads || SimThread.Frame.Irql >= DISPATCH_LEVEL || Mentions(Routine, "Handler") ||
           Mentions(Routine, "Miniport");
}

ULONG64 CallDriver(ULONG64 Entry, const ULONG64 *Registers, const ULONG64 *Stack)
{
    THREAD *self = Self;
    int depth = self->Depth;
    if (depth == MAX_CALL_DEPTH)
        StopAt(Entry, "StackOverflow", "the driver and the kernel have called each other %d deep", depth);
    CALL call = {.Routine = SimThread.Routine, .Entry = Entry};
    SimThread.Routine = NULL;
    if (MustReturnPromptly(call.Routine))
        call.Began = HostNow();
    if (TakesRequest(call.Routine)) {
        const NDIS_OID_REQUEST *request = (const NDIS_OID_REQUEST *)Registers[1];
        call.Oid = request->DATA.Oid;
        call.RequestType = request->RequestType + 1;
    }
    BOOLEAN isEntry = Mentions(call.Routine, "DriverEntry");
    if (isEntry)
        BeginInitialization();
    self->Calls[depth] = call;
    AtomicStore(&self->Depth, depth + 1);
    UpdateProcessorBlock();

    const WORD *r = Registers, *s = Stack;
    WORD result = ((DRIVER_ROUTINE *)Entry)(r[0], r[1], r[2], r[3], r[4], r[5], s[0], s[1], s[2], s[3]);

    SimThread.Foreign = TRUE;
    SimThread.Import = NULL;
    self->Last = call;
    AtomicStore(&self->Depth, depth);
    AtomicStore(&self->Returns, self->Returns + 1);
    if ((isEntry && !NT_SUCCESS(result)) || Mentions(call.Routine, "MiniportInitializeEx"))
        EndInitialization(call.Routine, (NTSTATUS)result);
    return result;
}

WINDOWS_ABI ULONG64 CallImport(ULONG Index, const ULONG64 *Arguments)
{
    const IMPORT *import = &Imports[Index];
    CALL *call = &Self->Calls[Self->Depth - 1];
    call->Caller = Arguments[-1];
    call->Import = SimThread.Import = import->Name;
    SimThread.Foreign = TRUE;

    const WORD *a = Arguments;
    WORD result = import->Variadic
                      ? ((VARIADIC_IMPORT *)import->Function)(a)
                      : ((FIXED_IMPORT *)import->Function)(a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7], a[8], a[9],
                                                           a[10], a[11], a[12], a[13], a[14], a[15]);
    call->Caller = 0;
    call->Import = NULL;
    SimThread.Routine = NULL;
    UpdateProcessorBlock();
    return result;
}

BOOLEAN IsBusyInDriver(const THREAD *Thread)
{
    return AtomicLoad(&Thread->Depth) != 0 &&
           (Thread->Calls[0].Began != 0 || Thread->Simulated->Frame.Irql >= DISPATCH_LEVEL);
}

/* The addon times this call too, for the thread that has no time at which it became busy. */
void WaitUntilSettled(ULONG LimitMs)
{
    for (THREAD *thread = Threads + 1; thread < Threads + MAX_THREADS; thread++) {
        int returns = AtomicLoad(&thread->Returns);
        while (IsBusyInDriver(thread) && AtomicLoad(&thread->Returns) == returns) {
            ULONG64 began = thread->Calls[0].Began;
            if (began != 0 && HostNow() - began > LimitMs * NS_PER_MS)
                (void)raise(HOST_HANG_SIGNAL);
            nanosleep(&(struct timespec){.tv_nsec = NS_PER_MS}, NULL);
        }
    }
}
