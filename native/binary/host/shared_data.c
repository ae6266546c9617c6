/* KUSER_SHARED_DATA, from which the WDK's inline functions read the clocks. The library points them here. */
#include <sys/mman.h>
#include <time.h>

#include "binary.h"

#define TICK_COUNT_MULTIPLIER 0x4
#define INTERRUPT_TIME 0x8
#define SYSTEM_TIME 0x14
#define NT_BUILD_NUMBER 0x260
#define NT_MAJOR_VERSION 0x26C
#define NT_MINOR_VERSION 0x270
#define TICK_COUNT 0x320

/* In units of 100 ns, like the clocks. */
#define TICK 156250

/* A KSYSTEM_TIME: its high half a second time, and then both halves in one store. */
static void WriteTime(ULONG Offset, ULONG64 Time)
{
    typedef volatile ULONG64 UNALIGNED_TIME __attribute__((aligned(4)));
    *(volatile ULONG *)(SHARED_DATA + Offset + 8) = (ULONG)(Time >> 32);
    *(UNALIGNED_TIME *)(SHARED_DATA + Offset) = Time;
}

static void WriteClocks(void)
{
    ULONG64 uptime = KeQueryUnbiasedInterruptTime();
    WriteTime(INTERRUPT_TIME, uptime);
    WriteTime(TICK_COUNT, uptime / TICK);
    WriteTime(SYSTEM_TIME, (ULONG64)SimSystemTime());
}

static void Tick(HOST_THREAD *Thread)
{
    UNREFERENCED_PARAMETER(Thread);
    for (;;) {
        nanosleep(&(struct timespec){.tv_nsec = TICK * 100L}, NULL);
        WriteClocks();
    }
}

void StartSharedData(void)
{
    static HOST_THREAD ticker = {Tick};
    (void)mprotect(SHARED_DATA, HOST_PAGE, PROT_READ | PROT_WRITE);
    /* Milliseconds in a tick, with 24 bits of fraction. */
    *(ULONG *)(SHARED_DATA + TICK_COUNT_MULTIPLIER) = (ULONG)(((ULONG64)TICK << 24) / 10000);
    (void)PsGetVersion((ULONG *)(SHARED_DATA + NT_MAJOR_VERSION), (ULONG *)(SHARED_DATA + NT_MINOR_VERSION),
                       (ULONG *)(SHARED_DATA + NT_BUILD_NUMBER), NULL);
    WriteClocks();
    SimStartThread(&ticker);
}
