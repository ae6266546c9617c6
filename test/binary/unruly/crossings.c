/* What Microsoft's compiler and the WDK's inline functions put into a driver. Each gives its results as 64-bit words.
 */
#include "unruly.h"

#define SHARED_INTERRUPT_TIME 0xFFFFF78000000008
#define SHARED_SYSTEM_TIME 0xFFFFF78000000014
#define SHARED_TICK_COUNT 0xFFFFF78000000320

__declspec(dllimport) ULONG DbgPrint(const char *Format, ...);
__declspec(dllimport) extern void *PsThreadType;
extern ULONG_PTR __security_cookie;

#define GIVE(...) Give(Act, (const ULONG64[]){__VA_ARGS__}, sizeof((const ULONG64[]){__VA_ARGS__}))

static NDIS_STATUS Give(const ACT *Act, const ULONG64 *Words, ULONG Size)
{
    RtlCopyMemory(Act->Buffer, Words, min(Size, Act->Length));
    return NDIS_STATUS_SUCCESS;
}

static ULONG64 ReadCr8(void)
{
    register ULONG64 irql __asm__("r9");
    __asm__ volatile("mov %%cr8, %0" : "=r"(irql));
    return irql;
}

static void WriteCr8(ULONG64 Irql)
{
    __asm__ volatile("mov %0, %%cr8" : : "c"(Irql) : "memory");
}

static void RecordDpc(PKDPC Dpc, PVOID Context, PVOID First, PVOID Second)
{
    UNREFERENCED_PARAMETER(Dpc);
    *(ULONG64 *)Context = ReadCr8() * 100 + (ULONG64)First * 10 + (ULONG64)Second;
}

DEFINE_DEED(Irql)
{
    ULONG64 before = ReadCr8(), ran = 0;
    WriteCr8(DISPATCH_LEVEL);
    ULONG64 raised = ReadCr8();
    KDPC dpc;
    KeInitializeDpc(&dpc, RecordDpc, &ran);
    (void)KeInsertQueueDpc(&dpc, (PVOID)3, (PVOID)4);
    ULONG64 early = ran;
    WriteCr8(before);
    ULONG64 late = ran;
    return GIVE(before, raised, early, late, ReadCr8());
}

static ULONG64 ReadShared(ULONG64 Address)
{
    return *(volatile ULONG64 *)Hide(Address);
}

DEFINE_DEED(Clocks)
{
    ULONG64 first = ReadShared(SHARED_TICK_COUNT);
    while (ReadShared(SHARED_TICK_COUNT) == first) {
    }
    ULONG64 shared = ReadShared(SHARED_INTERRUPT_TIME);
    return GIVE(ReadShared(SHARED_SYSTEM_TIME), shared, KeQueryUnbiasedInterruptTime());
}

DEFINE_DEED(Processor)
{
    ULONG index;
    UCHAR number;
    ULONG64 thread;
    __asm__ volatile("movl %%gs:0x1A4, %0; movb %%gs:0x184, %1; movq %%gs:0x188, %2"
                     : "=r"(index), "=r"(number), "=r"(thread));
    return GIVE(index, number, thread != 0);
}

/* Those that a function must keep on Windows and need not on Linux, across one that uses the C library. */
DEFINE_DEED(Registers)
{
    ULONG64 rsi = 11, rdi = 12, low = 13, high = 14;
    __asm__ volatile("movq %2, %%xmm6; movq %3, %%xmm15; mov %%rsp, %%rbx; and $-16, %%rsp; sub $32, %%rsp;"
                     "mov %4, %%rcx; call *__imp_DbgPrint(%%rip);"
                     "mov %%rbx, %%rsp; movq %%xmm6, %2; movq %%xmm15, %3"
                     : "+S"(rsi), "+D"(rdi), "+r"(low), "+r"(high)
                     : "r"("registers\n")
                     : "rax", "rbx", "rcx", "rdx", "r8", "r9", "r10", "r11", "xmm0", "xmm1", "xmm2", "xmm3", "xmm4",
                       "xmm5", "xmm6", "xmm15", "memory");
    return GIVE(rsi, rdi, low, high);
}

DEFINE_DEED(Print)
{
    DbgPrint("%d %s %ws %I64x %d %d %d %d\n", 1, "two", L"three", 0x400000004ull, 5, 6, 7, 8);
    DbgPrint("\x1b[2J\n");
    return NDIS_STATUS_SUCCESS;
}

DEFINE_DEED(Data)
{
    return GIVE(PsThreadType != NULL, __security_cookie);
}

/* The compiler has __chkstk probe a frame of unknown size. */
DEFINE_DEED(BigFrame)
{
    volatile UCHAR *frame = __builtin_alloca(Hide(20000));
    frame[0] = 7;
    return GIVE(frame[0]);
}

const DEED Crossings[] = {
    {"cr8", Irql},    {"clocks", Clocks}, {"processor", Processor}, {"registers", Registers},
    {"print", Print}, {"data", Data},     {"frame", BigFrame},      {0},
};
