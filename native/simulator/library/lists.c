/* Interlocked and sequenced lists. They work at any IRQL, and leave it as it is. */
#include "library.h"

static SIM_LOCK SequenceLock; /* guards every sequenced list */

/* Windows fails fast in the same way. */
static void CheckLinks(const LIST_ENTRY *Entry)
{
    if (Entry->Flink == NULL || Entry->Blink == NULL || Entry->Flink->Blink != Entry || Entry->Blink->Flink != Entry)
        SimStop("CorruptList", "%s found a list whose links disagree", SimCalledAs("an interlocked function"));
}

static PLIST_ENTRY Insert(PLIST_ENTRY Head, PLIST_ENTRY Entry, PKSPIN_LOCK Lock, BOOLEAN First)
{
    SimAcquireSpinLock(Lock, TRUE);
    CheckLinks(Head);
    PLIST_ENTRY neighbour = First ? Head->Flink : Head->Blink;
    InsertHeadList(First ? Head : neighbour, Entry);
    SimReleaseSpinLock(Lock);
    return neighbour == Head ? NULL : neighbour;
}

PLIST_ENTRY ExInterlockedInsertHeadList(PLIST_ENTRY Head, PLIST_ENTRY Entry, PKSPIN_LOCK Lock)
{
    return Insert(Head, Entry, Lock, TRUE);
}

PLIST_ENTRY ExInterlockedInsertTailList(PLIST_ENTRY Head, PLIST_ENTRY Entry, PKSPIN_LOCK Lock)
{
    return Insert(Head, Entry, Lock, FALSE);
}

PLIST_ENTRY ExInterlockedRemoveHeadList(PLIST_ENTRY Head, PKSPIN_LOCK Lock)
{
    SimAcquireSpinLock(Lock, TRUE);
    CheckLinks(Head);
    CheckLinks(Head->Flink);
    PLIST_ENTRY first = IsListEmpty(Head) ? NULL : RemoveHeadList(Head);
    SimReleaseSpinLock(Lock);
    return first;
}

PSINGLE_LIST_ENTRY ExInterlockedPushEntryList(PSINGLE_LIST_ENTRY Head, PSINGLE_LIST_ENTRY Entry, PKSPIN_LOCK Lock)
{
    SimAcquireSpinLock(Lock, TRUE);
    PSINGLE_LIST_ENTRY first = Entry->Next = Head->Next;
    Head->Next = Entry;
    SimReleaseSpinLock(Lock);
    return first;
}

PSINGLE_LIST_ENTRY ExInterlockedPopEntryList(PSINGLE_LIST_ENTRY Head, PKSPIN_LOCK Lock)
{
    SimAcquireSpinLock(Lock, TRUE);
    PSINGLE_LIST_ENTRY first = Head->Next;
    if (first != NULL)
        Head->Next = first->Next;
    SimReleaseSpinLock(Lock);
    return first;
}

ULONG ExInterlockedAddUlong(PULONG Addend, ULONG Increment, PKSPIN_LOCK Lock)
{
    SimAcquireSpinLock(Lock, TRUE);
    ULONG old = *Addend;
    *Addend = old + Increment;
    SimReleaseSpinLock(Lock);
    return old;
}

LARGE_INTEGER ExInterlockedAddLargeInteger(PLARGE_INTEGER Addend, LARGE_INTEGER Increment, PKSPIN_LOCK Lock)
{
    SimAcquireSpinLock(Lock, TRUE);
    LARGE_INTEGER old = *Addend;
    Addend->QuadPart = (LONGLONG)((ULONG64)old.QuadPart + (ULONG64)Increment.QuadPart);
    SimReleaseSpinLock(Lock);
    return old;
}

static void CheckAlignment(const void *Pointer)
{
    if ((ULONG_PTR)Pointer % MEMORY_ALLOCATION_ALIGNMENT != 0)
        SimStop("CorruptList", "a sequenced list's head or entry is not aligned to 16 bytes");
}

static void SetFirst(PSLIST_HEADER Head, PSLIST_ENTRY First, ULONG Depth)
{
    Head->Alignment = (USHORT)Depth;
    Head->Region = (ULONG_PTR)First;
}

void InitializeSListHead(PSLIST_HEADER Head)
{
    CheckAlignment(Head);
    SetFirst(Head, NULL, 0);
}

USHORT ExQueryDepthSList(PSLIST_HEADER Head)
{
    return (USHORT)AtomicLoad(&Head->Alignment);
}

PSLIST_ENTRY FirstEntrySList(PSLIST_HEADER Head)
{
    return (PSLIST_ENTRY)(AtomicLoad(&Head->Region) & ~0xFull);
}

PSLIST_ENTRY InterlockedPushListSList(PSLIST_HEADER Head, PSLIST_ENTRY First, PSLIST_ENTRY Last, ULONG Count)
{
    CheckAlignment(Head);
    CheckAlignment(First);
    SimLock(&SequenceLock);
    PSLIST_ENTRY old = Last->Next = FirstEntrySList(Head);
    SetFirst(Head, First, ExQueryDepthSList(Head) + Count);
    SimUnlock(&SequenceLock);
    return old;
}

PSLIST_ENTRY ExpInterlockedPushEntrySList(PSLIST_HEADER Head, PSLIST_ENTRY Entry)
{
    return InterlockedPushListSList(Head, Entry, Entry, 1);
}

PSLIST_ENTRY ExpInterlockedPopEntrySList(PSLIST_HEADER Head)
{
    SimLock(&SequenceLock);
    PSLIST_ENTRY first = FirstEntrySList(Head);
    if (first != NULL)
        SetFirst(Head, first->Next, ExQueryDepthSList(Head) - 1u);
    SimUnlock(&SequenceLock);
    return first;
}

PSLIST_ENTRY ExpInterlockedFlushSList(PSLIST_HEADER Head)
{
    SimLock(&SequenceLock);
    PSLIST_ENTRY first = FirstEntrySList(Head);
    SetFirst(Head, NULL, 0);
    SimUnlock(&SequenceLock);
    return first;
}
