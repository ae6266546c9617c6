/* The parts of the host. */
#pragma once

#include <sys/types.h>

#include "../../simulator/io/io.h"
#include "../../simulator/library/library.h"
#include "../channel.h"

#define WINDOWS_ABI __attribute__((ms_abi))

/* All that lies in the region is called as Windows calls. */
#define REGION ((UCHAR *)HOST_REGION)
#define REGION_SIZE (HOST_IMAGE_OFFSET + HOST_MAX_IMAGE)
#define THUNKS REGION
#define SHARED_DATA (REGION + HOST_SHARED_DATA_OFFSET)
#define MISSING_IMPORTS (REGION + 0x20000)
#define IMAGE (REGION + HOST_IMAGE_OFFSET)

#define MAX_THREADS 64
#define MAX_CALL_DEPTH 32

/* image.c */

void ReserveRegion(void);
void LoadImage(const HOST_IMAGE *Image);
/* Zero for an address outside the image. */
ULONG ImageOffset(ULONG64 Address);
/* For the first call into the driver, and the end of each routine that can be the last of initialisation. */
void BeginInitialization(void);
void EndInitialization(const char *Routine, NTSTATUS Status);

/* driver_object.c */

void DescribeDriver(PDRIVER_OBJECT Driver, const HOST_IMAGE *Image);

/* imports.c */

typedef struct IMPORT {
    const char *Name; /* NULL for a function that the driver was handed */
    void *Function;
    BOOLEAN Variadic;
} IMPORT;

extern IMPORT Imports[];

void WriteThunks(void);
void *FindImport(const char *Name);
void *ExportFunction(void *Function);
/* An address that faults when it is used, and that MissingImportAt then knows. */
void *MissingImport(const char *Name);
const char *MissingImportAt(ULONG64 Address);

/* threads.c */

/* A call into the driver. */
typedef struct CALL {
    const char *Routine; /* as the simulator names it, or NULL */
    ULONG64 Entry;
    ULONG64 Began;      /* by HostNow, if it must return promptly */
    ULONG64 Caller;     /* where the import that the driver is in will return to, or zero */
    const char *Import; /* its name */
    NDIS_OID Oid;
    ULONG RequestType; /* as in HOST_REPORT */
} CALL;

/* The start of a KPCR, as far as the WDK's inline functions read it through gs. */
typedef struct PROCESSOR_BLOCK {
    UCHAR Unused1[0x18];
    struct PROCESSOR_BLOCK *Self;
    UCHAR Unused2[0x164];
    UCHAR LegacyNumber;
    void *Thread;
    UCHAR Unused3[0x14];
    ULONG Index;
} PROCESSOR_BLOCK;

typedef struct THREAD {
    PROCESSOR_BLOCK Processor;
    pid_t Id;
    SIM_THREAD *Simulated;
    volatile int Taken, HasWork;
    HOST_THREAD *Work;
    volatile int Depth, Returns;
    CALL Calls[MAX_CALL_DEPTH];
    CALL Last; /* the one that returned last */
} THREAD;

/* The first is the main thread, which serves the socket. */
extern THREAD Threads[MAX_THREADS];
extern HOST_THREAD_LOCAL THREAD *Self;

BOOLEAN StartThreads(void);

/* calls.c. crossing.c leads here. */

ULONG64 CallDriver(ULONG64 Entry, const ULONG64 *Registers, const ULONG64 *Stack);
WINDOWS_ABI ULONG64 CallImport(ULONG Index, const ULONG64 *Arguments);
void UpdateProcessorBlock(void);
/* In a routine that must return promptly, unlike that of a system thread or a work item. */
BOOLEAN IsBusyInDriver(const THREAD *Thread);
void WaitUntilSettled(ULONG LimitMs);

/* crossing.c */

void EnterImport(void);
void ProbeStack(void);

/* reports.c */

void SendMessage(HOST_MESSAGE Message, const void *Payload);
void SendReport(const HOST_REPORT *Report);
/* Address is that of the instruction, or zero to blame the call that the thread is in. */
HOST_NORETURN void StopAt(ULONG64 Address, const char *Rule, const char *Format, ...)
    __attribute__((format(printf, 3, 4)));
void ReportStop(const char *Rule, const char *Detail);
void ReportFinding(const char *Rule, const char *Detail);
void ReportPrint(const char *Text);

/* faults.c */

BOOLEAN CatchFaults(void);

/* guarded.c */

void *AllocateGuarded(size_t Size);
void FreeGuarded(void *Memory, size_t Size);
/* Whether Address lies just behind such memory, and if so how far from its start. */
BOOLEAN FindOverrun(ULONG64 Address, size_t *Size, size_t *Offset);

/* sandbox.c */

/* Each returns what failed, or NULL. */
const char *LimitProcess(pid_t Parent);
const char *FilterSystemCalls(void);

/* server.c */

HOST_NORETURN void Serve(void);

/* shared_data.c */

void StartSharedData(void);
