/*
 * The imports that only other people's drivers use. They are linked into the host of a driver binary alone, which is
 * built with GCC or Clang, and which binds them by name: see binary_host.h.
 */
#pragma once

#include <kit_imports.h>

#include "../kernel/wait.h"
#include "../ndis/adapter.h"

/* A parameter that makes no difference on this machine. */
#define IGNORED __attribute__((unused))

#define SIM_REQUIRE_DISPATCH_LEVEL() SimCheckAtDispatchLevel(__func__)
void SimCheckAtDispatchLevel(const char *Function);

/* Where Windows raises an exception, which nothing here can dispatch. */
#define SIM_RAISE(Reason) SimUnsupported("%s would raise an exception: %s", SimCalledAs(__func__), (Reason))

/* registrations.c: what a driver must undo, and that has no memory of its own for the leak check to find. */

/* What must be the same pointer each time. */
void SimRegister(const void *Key, const char *What);
/* Takes one registration back, or returns FALSE. */
BOOLEAN SimUnregister(const void *Key, const char *What);
BOOLEAN SimIsRegistered(const void *Key, const char *What);

/* shared_locks.c: a lock in one word, for many readers or one writer. It is free when zero. */

/* Returns FALSE if it is taken and Wait is not set. */
BOOLEAN SimAcquireShared(volatile int *Word, BOOLEAN Exclusive, BOOLEAN Wait);
void SimReleaseShared(volatile int *Word, BOOLEAN Exclusive);

/* mutexes.c: for a lock that its holder must not be suspended in. */

void SimCheckNotSuspendable(void);

/* objects.c */

/* The WDK declares PsThreadType and its like as pointers to what is exported, so they are defined as SimImport_. */
struct _OBJECT_TYPE {
    const char *Handle, *Reference; /* what a leak report calls them */
    void (*Delete)(void *Object);   /* optional */
};

/* Zeroed, with one reference, which is the caller's. Nothing reports that one as a leak. A fallible call. */
void *SimCreateObject(POBJECT_TYPE Type, size_t Size);
/* Returns FALSE for anything else than a live object of SimCreateObject. */
BOOLEAN SimRetainObject(void *Object);
void SimReleaseObject(void *Object);
HANDLE SimOpenHandle(void *Object, ACCESS_MASK Access);
/* On success the caller has a reference. A NULL Type takes any. */
NTSTATUS SimObjectOfHandle(HANDLE Handle, POBJECT_TYPE Type, void **Object);

/* registry.c */

/* Path is relative to the key of Root, or absolute without one. Disposition is optional. */
NTSTATUS SimOpenKey(HANDLE Root, const UNICODE_STRING *Path, BOOLEAN Create, PULONG Disposition, PHANDLE Handle);
/* Base is a key that the caller keeps alive, or NULL. */
NTSTATUS SimOpenKeyBelow(SIM_KEY *Base, const UNICODE_STRING *Path, BOOLEAN Create, PULONG Disposition, PHANDLE Handle);

/* unicode.c. The ANSI code page is 1252. */

WCHAR SimFromAnsi(CHAR Character);
CHAR SimToAnsi(WCHAR Character);
size_t SimWideLength(const WCHAR *Text, size_t Most);

/* format.c */

#define SIM_MAX_DIGITS 65

/* Gives the text, which lies at the end of Storage. */
const char *SimSpellNumber(ULONG64 Value, ULONG Base, BOOLEAN Capitals, char Storage[SIM_MAX_DIGITS]);
/* Formats as the kernel's printf does, and writes at most Room characters and no zero. Gives the whole length. */
size_t SimFormat(void *Buffer, size_t Room, BOOLEAN Wide, const void *Format, const ULONG64 *Arguments);

/* mdls.c */

static inline UCHAR *SimMdlAddress(const MDL *Mdl)
{
    return (UCHAR *)Mdl->StartVa + Mdl->ByteOffset;
}

/* For nonpaged memory. The page numbers follow the MDL, which has MmSizeOfMdl bytes. */
void SimDescribe(PMDL Mdl, void *Address, ULONG Length);

/* net_buffers.c */

/* A pool of net buffers, or of their lists. */
typedef struct SIM_BUFFER_POOL {
    BOOLEAN WithBuffer;
    USHORT ContextSize;
    ULONG DataSize;
    volatile int References; /* the driver's, and one for each thing that has come from it */
    volatile int Freed;
} SIM_BUFFER_POOL;

SIM_BUFFER_POOL *SimCreatePool(const char *What, ULONG DataSize);
void SimFreePool(SIM_BUFFER_POOL *Pool);
void SimReleasePool(SIM_BUFFER_POOL *Pool);
void SimInitializeNetBuffer(PNET_BUFFER Buffer, NDIS_HANDLE Pool, PMDL Chain, ULONG Offset, SIZE_T Length);
/* Puts an MDL and its Length bytes into Storage, which has SimStorageSize bytes. */
PMDL SimPlaceData(void *Storage, ULONG Length);
size_t SimStorageSize(ULONG Length);
/* With any pool handle, or none. */
PNET_BUFFER SimAllocateNetBuffer(NDIS_HANDLE Pool);
/* Gives how many bytes of data lie together from this offset on, and where. Zero at the end of the data. */
ULONG SimSpanAt(const NET_BUFFER *Buffer, ULONG Offset, UCHAR **Address);

/* net_buffer_lists.c */

/* From a pool, or with NULL from NDIS's own, and without a buffer. */
PNET_BUFFER_LIST SimAllocateBareList(NDIS_HANDLE Pool);
