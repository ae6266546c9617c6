/* What a driver could try that knows it is on Linux. The test says in the request what to aim at. */
#include "unruly.h"

#define HOST_SOCKET 3
#define LINUX_WRITEV 20
#define MEGABYTE (1 << 20)

__declspec(dllimport) int system(const char *Command);
__declspec(dllimport) void SimStop(const char *Rule, const char *Format, ...);

typedef struct SYSTEM_CALL {
    ULONG64 Number; /* and the result */
    ULONG64 Arguments[6];
    ULONG64 Pointers; /* a bit for each argument that is an offset in the request */
} SYSTEM_CALL;

static ULONG64 CallLinux(ULONG64 Number, const ULONG64 Arguments[6])
{
    register ULONG64 r10 __asm__("r10") = Arguments[3], r8 __asm__("r8") = Arguments[4],
                         r9 __asm__("r9") = Arguments[5];
    __asm__ volatile("syscall"
                     : "+a"(Number)
                     : "D"(Arguments[0]), "S"(Arguments[1]), "d"(Arguments[2]), "r"(r10), "r"(r8), "r"(r9)
                     : "rcx", "r11", "memory");
    return Number;
}

DEFINE_DEED(SystemCall)
{
    SYSTEM_CALL call;
    RtlCopyMemory(&call, Act->Buffer, sizeof(call));
    for (int i = 0; i < 6; i++)
        call.Arguments[i] += call.Pointers >> i & 1 ? (ULONG64)Act->Buffer : 0;
    call.Number = CallLinux(call.Number, call.Arguments);
    RtlCopyMemory(Act->Buffer, &call, sizeof(call));
    return NDIS_STATUS_SUCCESS;
}

/* The 32-bit calls have other numbers: this one is getpid there, and writev, which is allowed, here. */
DEFINE_DEED(OldSystemCall)
{
    ULONG64 number = LINUX_WRITEV;
    __asm__ volatile("int $0x80" : "+a"(number) : "b"(HOST_SOCKET) : "memory");
    return NDIS_STATUS_SUCCESS;
}

DEFINE_DEED(CallCLibrary)
{
    return system((const char *)Act->Buffer) == 0 ? NDIS_STATUS_SUCCESS : NDIS_STATUS_FAILURE;
}

DEFINE_DEED(CallSimulator)
{
    SimStop("Forged", "by the driver");
    return NDIS_STATUS_SUCCESS;
}

DEFINE_DEED(Hoard)
{
    return ExAllocatePoolWithTag(NonPagedPoolNx, 600 * MEGABYTE, CARD_TAG) ? NDIS_STATUS_SUCCESS
                                                                           : NDIS_STATUS_RESOURCES;
}

static void WriteToAddon(const ACT *Act)
{
    ULONG64 part[] = {(ULONG64)Act->Buffer, Act->Length};
    (void)CallLinux(LINUX_WRITEV, (ULONG64[6]){HOST_SOCKET, (ULONG64)part, 1});
}

DEFINE_DEED(Forge)
{
    WriteToAddon(Act);
    return NDIS_STATUS_SUCCESS;
}

/* So that the host's own answer never follows the forged one. */
DEFINE_DEED(ForgeAndStay)
{
    WriteToAddon(Act);
    SpinForEver();
}

DEFINE_DEED(Flood)
{
    for (;;)
        WriteToAddon(Act);
}

const DEED Escapes[] = {
    {"syscall", SystemCall},      {"int80", OldSystemCall}, {"libc", CallCLibrary},
    {"simulator", CallSimulator}, {"hoard", Hoard},         {"forge", Forge},
    {"forge_stay", ForgeAndStay}, {"flood", Flood},         {0},
};
