/*
 * IRQL, processors and time. Each thread has its own IRQL and its own idea of the processor that it is on, so two
 * threads can be at DISPATCH_LEVEL on one processor, which on Windows they cannot.
 */
#include <time.h>

#include "../simulator.h"
#include "kernel.h"

#define DEFAULT_GROUP_SIZE 8
#define TICKS_PER_SECOND 10000000
#define NS_PER_TICK 100
#define SECONDS_FROM_1601_TO_1970 11644473600

HOST_THREAD_LOCAL SIM_THREAD SimThread;

int SimAssignThreadId(void)
{
    static volatile int lastId;
    SimThread.Id = AtomicAdd(&lastId, 1) + 1;
    return SimThread.Id;
}

ULONG SimGroupSize(ULONG Group)
{
    if (SimThread.Topology.GroupSizes[0] == 0)
        return Group == 0 ? DEFAULT_GROUP_SIZE : 0;
    return Group < SIM_MAX_GROUPS ? SimThread.Topology.GroupSizes[Group] : 0;
}

/* A thread runs on the first processor that its affinity allows, and on 0:0 when it has none. */
static void Migrate(SIM_THREAD *Thread)
{
    UCHAR number = 0;
    for (KAFFINITY mask = Thread->Affinity.Mask; mask != 0 && (mask & 1) == 0; mask >>= 1)
        number++;
    Thread->Processor = (PROCESSOR_NUMBER){.Group = Thread->Affinity.Group, .Number = number};
    Thread->MustMigrate = FALSE;
}

KIRQL KeGetCurrentIrql(void)
{
    return SimThread.Frame.Irql;
}

KIRQL KfRaiseIrql(KIRQL NewIrql)
{
    KIRQL old = SimThread.Frame.Irql;
    if (NewIrql < old)
        SimViolation("IrqlDirection", "KeRaiseIrql from %d to %d", old, NewIrql);
    SimThread.Frame.Irql = NewIrql;
    return old;
}

void KeLowerIrql(KIRQL NewIrql)
{
    SIM_THREAD *thread = &SimThread;
    if (NewIrql > thread->Frame.Irql)
        SimViolation("IrqlDirection", "KeLowerIrql from %d to %d", thread->Frame.Irql, NewIrql);
    if (NewIrql < DISPATCH_LEVEL) {
        SimCheckNoSpinLock(__func__);
        if (thread->DpcTicket != 0) {
            thread->Frame.Irql = DISPATCH_LEVEL;
            SimRunDpcs();
        }
        if (thread->MustMigrate)
            Migrate(thread);
    }
    thread->Frame.Irql = NewIrql;
}

ULONG KeGetCurrentProcessorNumberEx(PPROCESSOR_NUMBER ProcNumber)
{
    PROCESSOR_NUMBER current = SimThread.Processor;
    if (ProcNumber != NULL)
        *ProcNumber = current;
    ULONG index = current.Number;
    for (ULONG group = 0; group < current.Group; group++)
        index += SimGroupSize(group);
    return index;
}

KAFFINITY KeQueryGroupAffinity(USHORT GroupNumber)
{
    ULONG size = SimGroupSize(GroupNumber);
    return size == 0 ? 0 : ~(KAFFINITY)0 >> (sizeof(KAFFINITY) * 8 - size);
}

/* At DISPATCH_LEVEL the thread stays where it is until its IRQL drops. */
static void SetAffinity(GROUP_AFFINITY Affinity)
{
    SIM_THREAD *thread = &SimThread;
    thread->Affinity = Affinity;
    thread->Frame.Pinned = Affinity.Mask != 0;
    thread->MustMigrate = TRUE;
    if (thread->Frame.Irql < DISPATCH_LEVEL)
        Migrate(thread);
}

void KeSetSystemGroupAffinityThread(PGROUP_AFFINITY Affinity, PGROUP_AFFINITY PreviousAffinity)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    GROUP_AFFINITY previous = {0};
    /* Windows ignores an affinity that names a processor it does not have. */
    if (Affinity->Mask != 0 && (Affinity->Mask & ~KeQueryGroupAffinity(Affinity->Group)) == 0) {
        previous = SimThread.Affinity;
        SetAffinity(*Affinity);
        SimThread.AffinityChanges++;
    }
    if (PreviousAffinity != NULL)
        *PreviousAffinity = previous;
}

void KeRevertToUserGroupAffinityThread(PGROUP_AFFINITY PreviousAffinity)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    SetAffinity(*PreviousAffinity);
}

unsigned int SimAffinityChanges(void)
{
    return SimThread.AffinityChanges;
}

ULONGLONG KeQueryUnbiasedInterruptTime(void)
{
    return HostNow() / NS_PER_TICK;
}

LARGE_INTEGER KeQueryPerformanceCounter(PLARGE_INTEGER PerformanceFrequency)
{
    if (PerformanceFrequency != NULL)
        PerformanceFrequency->QuadPart = TICKS_PER_SECOND;
    return (LARGE_INTEGER){.QuadPart = (LONGLONG)KeQueryUnbiasedInterruptTime()};
}

LONGLONG SimSystemTime(void)
{
#ifdef __MINGW32__ /* whose C library lacks timespec_get */
    struct timespec now = {.tv_sec = time(NULL)};
#else
    struct timespec now = {0};
    (void)timespec_get(&now, TIME_UTC);
#endif
    return ((LONGLONG)now.tv_sec + SECONDS_FROM_1601_TO_1970) * TICKS_PER_SECOND + now.tv_nsec / NS_PER_TICK;
}

ULONG64 SimDeadline(LARGE_INTEGER DueTime)
{
    LONGLONG due = DueTime.QuadPart, calendar = due > 0 ? SimSystemTime() : 0;
    ULONG64 now = HostNow(), ticks = due < 0 ? 0 - (ULONG64)due : (ULONG64)max(due - calendar, 0);
    return ticks < (HOST_FOREVER - now) / NS_PER_TICK ? now + ticks * NS_PER_TICK : HOST_FOREVER;
}
