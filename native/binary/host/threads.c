/*
 * Every thread that the host will ever have. They start before the sandbox closes, so that it can refuse all new
 * ones: no limit that Linux offers an ordinary process would bound their number.
 */
#include <pthread.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "binary.h"

#define ARCH_SET_GS 0x1001
#define STACK_SIZE (512 << 10)
#define STACK_GUARD_SIZE (64 << 10)
/* An emulated drop of the IRQL runs DPCs inside the signal handler. */
#define SIGNAL_STACK_SIZE (256 << 10)

THREAD Threads[MAX_THREADS];
HOST_THREAD_LOCAL THREAD *Self;

static UCHAR SignalStacks[MAX_THREADS][SIGNAL_STACK_SIZE];
static volatile int Starting = MAX_THREADS, Failed;

static void Adopt(THREAD *Thread)
{
    Self = Thread;
    Thread->Id = (pid_t)syscall(SYS_gettid);
    Thread->Simulated = &SimThread;
    Thread->Processor.Self = &Thread->Processor;
    stack_t stack = {.ss_sp = SignalStacks[Thread - Threads], .ss_size = SIGNAL_STACK_SIZE};
    if (sigaltstack(&stack, NULL) != 0 || syscall(SYS_arch_prctl, ARCH_SET_GS, &Thread->Processor) != 0)
        AtomicStore(&Failed, TRUE);
    if (AtomicAdd(&Starting, -1) == 1)
        HostWake(&Starting);
}

static void *RunThread(void *Argument)
{
    THREAD *thread = Argument;
    for (Adopt(thread);;) {
        while (!AtomicLoad(&thread->HasWork))
            HostWait(&thread->HasWork, FALSE, HOST_FOREVER);
        thread->Work->Run(thread->Work);
        /* A system thread can end from within the driver. */
        AtomicStore(&thread->Depth, 0);
        thread->Last = (CALL){0};
        SimThread = (SIM_THREAD){0};
        AtomicStore(&thread->HasWork, FALSE);
        AtomicStore(&thread->Taken, FALSE);
    }
    return NULL;
}

BOOLEAN StartThreads(void)
{
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    pthread_attr_setguardsize(&attributes, STACK_GUARD_SIZE);
    Adopt(Threads);
    for (int i = 1; i < MAX_THREADS; i++) {
        pthread_t id;
        if (pthread_create(&id, &attributes, RunThread, &Threads[i]) != 0)
            return FALSE;
    }
    for (int left; (left = AtomicLoad(&Starting)) != 0;)
        HostWait(&Starting, left, HOST_FOREVER);
    return !AtomicLoad(&Failed);
}

/* The linker puts this in the place of HostStartThread. */
int __wrap_HostStartThread(HOST_THREAD *Work)
{
    for (THREAD *thread = Threads + 1; thread < Threads + MAX_THREADS; thread++) {
        if (!AtomicExchange(&thread->Taken, TRUE)) {
            thread->Work = Work;
            AtomicStore(&thread->HasWork, TRUE);
            HostWake(&thread->HasWork);
            return TRUE;
        }
    }
    SimUnsupported("it needs more than the %d threads that the host has", MAX_THREADS);
}
