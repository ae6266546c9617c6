/* What the processor refuses: instructions of the kernel that can be emulated, and all else, which stops the driver. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* NOLINT: the name is the C library's, for the registers of a signal's context */
#endif
#include <signal.h>
#include <stdio.h>
#include <sys/syscall.h>
#include <ucontext.h>
#include <unistd.h>

#include "binary.h"

#define TRAP_GENERAL_PROTECTION 13
#define PAGE_FAULT_WRITE 0x2
#define PAGE_FAULT_FETCH 0x10
/* How far from the stack pointer a fault still counts as the end of the stack. */
#define STACK_REACH 0x10000

/* In the order in which instructions number them. */
static const int Registers[] = {REG_RAX, REG_RCX, REG_RDX, REG_RBX, REG_RSP, REG_RBP, REG_RSI, REG_RDI,
                                REG_R8,  REG_R9,  REG_R10, REG_R11, REG_R12, REG_R13, REG_R14, REG_R15};

/* The WDK's inline functions keep the IRQL in CR8. */
static BOOLEAN EmulateCr8(const UCHAR *Code, greg_t *State)
{
    if ((Code[0] & 0xF4) != 0x44 || Code[1] != 0x0F || (Code[2] & 0xFD) != 0x20 || (Code[3] & 0x38) != 0)
        return FALSE;
    greg_t *operand = &State[Registers[(Code[3] & 7) | (Code[0] & 1) << 3]];
    if (Code[2] == 0x20) {
        *operand = KeGetCurrentIrql();
    } else {
        if ((ULONG64)*operand > 15)
            return FALSE;
        KIRQL irql = (KIRQL)*operand;
        CALL *call = &Self->Calls[Self->Depth - 1];
        call->Caller = (ULONG64)Code;
        SimThread.Foreign = TRUE;
        SimThread.Import = NULL;
        if (irql > KeGetCurrentIrql())
            (void)KfRaiseIrql(irql);
        else
            KeLowerIrql(irql);
        call->Caller = 0;
        UpdateProcessorBlock();
    }
    State[REG_RIP] += 4;
    return TRUE;
}

static BOOLEAN IsPortAccess(const UCHAR *Code)
{
    while (*Code == 0x66 || *Code == 0xF3)
        Code++;
    return (*Code & 0xF4) == 0xE4 || (*Code & 0xFC) == 0x6C;
}

static const char *FailFastReason(ULONG Code)
{
    switch (Code) {
    case 2:
        return ", a stack buffer overrun";
    case 3:
        return ", a corrupt list entry";
    case 5:
        return ", an invalid argument";
    case 8:
        return ", an index out of range";
    case 14:
        return ", an invalid reference count";
    default:
        return "";
    }
}

static void OnRefusedInstruction(const UCHAR *Code, greg_t *State)
{
    ULONG64 at = (ULONG64)Code;
    ULONG reason = (ULONG)State[REG_RCX];
    if (EmulateCr8(Code, State))
        return;
    if (Code[0] == 0xCD && Code[1] == 0x29)
        StopAt(at, "FailFast", "it failed fast with code %u%s", reason, FailFastReason(reason));
    if (Code[0] == 0xCD && Code[1] == 0x2C)
        StopAt(at, "Breakpoint", "an assertion failed");
    if (IsPortAccess(Code))
        StopAt(at, SIM_RULE_UNSUPPORTED, "it needs hardware: it uses an I/O port");
    if (Code[0] == 0x0F && (Code[1] == 0x30 || Code[1] == 0x32))
        StopAt(at, SIM_RULE_UNSUPPORTED, "it needs hardware: it uses a model-specific register");
    StopAt(at, "GeneralProtection", "it used a wild or misaligned pointer, or a privileged instruction");
}

/* Says which import was at work, if the fault is not in the driver's own code. */
static const char *Culprit(ULONG64 At, char *Text, size_t Size)
{
    const char *import = Self->Depth != 0 ? Self->Calls[Self->Depth - 1].Import : NULL;
    if (ImageOffset(At) != 0 || (Self->Depth != 0 && import == NULL))
        return "it";
    (void)snprintf(Text, Size, "%s, on its behalf,", import != NULL ? import : "the kernel");
    return Text;
}

static HOST_NORETURN void OnPageFault(ULONG64 Address, const greg_t *State)
{
    ULONG64 at = (ULONG64)State[REG_RIP], stack = (ULONG64)State[REG_RSP];
    const char *missing = MissingImportAt(Address);
    if (State[REG_ERR] & PAGE_FAULT_FETCH) {
        ULONG64 caller = *(const ULONG64 *)stack;
        if (missing != NULL)
            StopAt(caller, SIM_RULE_UNSUPPORTED, "it called %s, which the simulator lacks", missing);
        StopAt(caller, "AccessViolation", "it jumped to 0x%llX, where there is no code", Address);
    }
    if (missing != NULL)
        StopAt(at, SIM_RULE_UNSUPPORTED, "it used the variable %s, which the simulator lacks", missing);

    char text[160];
    const char *who = Culprit(at, text, sizeof(text));
    const char *did = State[REG_ERR] & PAGE_FAULT_WRITE ? "wrote" : "read";
    size_t size, offset;
    if (FindOverrun(Address, &size, &offset))
        StopAt(at, "BufferOverrun", "%s %s at offset %zu of a buffer of %zu bytes", who, did, offset, size);
    if (Address - (stack - STACK_REACH) < 2 * STACK_REACH)
        StopAt(at, "StackOverflow", "it ran out of stack");
    if (ImageOffset(Address) != 0)
        StopAt(at, "AccessViolation", "%s wrote to its read-only memory at +0x%X", who, ImageOffset(Address));
    StopAt(at, "AccessViolation", "%s %s address 0x%llX", who, did, Address);
}

/* One that runs the driver's own code comes first, since those that wait in an import may be waiting for it. */
static THREAD *FindStuckThread(void)
{
    THREAD *waiting = NULL;
    for (THREAD *thread = Threads; thread < Threads + MAX_THREADS; thread++) {
        int depth = AtomicLoad(&thread->Depth);
        if (depth == 0 || !IsBusyInDriver(thread))
            continue;
        if (thread->Calls[depth - 1].Caller == 0)
            return thread;
        waiting = waiting != NULL ? waiting : thread;
    }
    return waiting != NULL ? waiting : Threads;
}

/* Any thread can get the signal. It passes it on to the one that is most likely stuck, which alone knows where. */
static void OnHang(ULONG64 At)
{
    static THREAD *volatile stuck;
    if (stuck == NULL)
        stuck = FindStuckThread();
    if (stuck != Self) {
        (void)syscall(SYS_tgkill, Threads[0].Id, stuck->Id, HOST_HANG_SIGNAL);
        return;
    }
    if (Self->Depth == 0)
        StopAt(0, "Hang", "it did not complete what it had pended");
    const char *import = Self->Calls[Self->Depth - 1].Import;
    if (import != NULL)
        StopAt(0, "Hang", "it did not return, and was last in %s", import);
    StopAt(At, "Hang", "it did not return");
}

static void OnSignal(int Signal, siginfo_t *Information, void *Context)
{
    greg_t *state = ((ucontext_t *)Context)->uc_mcontext.gregs;
    ULONG64 at = (ULONG64)state[REG_RIP];
    char text[160];
    switch (Signal) {
    case HOST_HANG_SIGNAL:
        OnHang(at);
        return;
    case SIGTRAP:
        StopAt(at - 1, "Breakpoint", "it hit a breakpoint");
    case SIGILL:
        StopAt(at, "IllegalInstruction", "it ran an instruction that the processor does not have");
    case SIGFPE:
        StopAt(at, "DivideError", "%s divided by zero, or overflowed a division", Culprit(at, text, sizeof(text)));
    case SIGSYS:
        StopAt(at - 2, "SystemCall", "the sandbox denied Linux system call %d", Information->si_syscall);
    case SIGABRT:
        StopAt(0, "MemoryCorruption", "the host found its own memory damaged");
    default:
        if (Signal == SIGSEGV && state[REG_TRAPNO] != TRAP_GENERAL_PROTECTION)
            OnPageFault((ULONG64)Information->si_addr, state);
        if (ImageOffset(at) == 0)
            StopAt(0, "GeneralProtection", "%s used a wild pointer", Culprit(at, text, sizeof(text)));
        OnRefusedInstruction((const UCHAR *)at, state);
    }
}

BOOLEAN CatchFaults(void)
{
    static const int signals[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGTRAP, SIGSYS, SIGABRT, HOST_HANG_SIGNAL};
    /* A DPC that the emulation runs can fault in its turn. */
    struct sigaction action = {.sa_sigaction = OnSignal, .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER | SA_RESTART};
    for (size_t i = 0; i < ARRAYSIZE(signals); i++) {
        if (sigaction(signals[i], &action, NULL) != 0)
            return FALSE;
    }
    return TRUE;
}
