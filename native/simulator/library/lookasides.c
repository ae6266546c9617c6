/*
 * Lookaside lists. Their depth is zero, as under Driver Verifier, so that each entry comes from pool and goes back
 * there, where overruns and leaks are seen. The WDK's older headers allocate and free inline.
 */
#include "library.h"

static const char Lookaside[] = "lookaside list";

static PVOID AllocateEx(POOL_TYPE Type, SIZE_T Size, ULONG Tag, PLOOKASIDE_LIST_EX List IGNORED)
{
    return ExAllocatePoolWithTag(Type, Size, Tag);
}

static void FreeEx(PVOID Entry, PLOOKASIDE_LIST_EX List IGNORED)
{
    ExFreePool(Entry);
}

static GENERAL_LOOKASIDE_POOL *Initialize(void *List, POOL_TYPE Type, SIZE_T Size, ULONG Tag)
{
    GENERAL_LOOKASIDE_POOL *list = List;
    if (SimIsRegistered(List, Lookaside))
        SimViolation("BadParameter", "a lookaside list was initialized while it was in use");
    else
        SimRegister(List, Lookaside);
    InitializeSListHead(&list->ListHead);
    *list = (GENERAL_LOOKASIDE_POOL){.Type = Type, .Tag = Tag, .Size = (ULONG)max(Size, sizeof(PVOID))};
    return list;
}

static void InitializeOld(void *List, PALLOCATE_FUNCTION Allocate, PFREE_FUNCTION Free, POOL_TYPE Type, SIZE_T Size,
                          ULONG Tag)
{
    GENERAL_LOOKASIDE_POOL *list = Initialize(List, Type, Size, Tag);
    list->Allocate = Allocate != NULL ? Allocate : (PALLOCATE_FUNCTION)SimBinaryHost->Export(ExAllocatePoolWithTag);
    list->Free = Free != NULL ? Free : (PFREE_FUNCTION)SimBinaryHost->Export(ExFreePool);
}

static GENERAL_LOOKASIDE_POOL *InUse(void *List)
{
    if (!SimIsRegistered(List, Lookaside))
        SimStop("UninitializedObject", "a lookaside list was never initialized, or has been deleted");
    return List;
}

static PVOID AllocateEntry(void *List, BOOLEAN Extended)
{
    GENERAL_LOOKASIDE_POOL *list = InUse(List);
    list->TotalAllocates++;
    list->AllocateMisses++;
    return Extended ? list->AllocateEx(list->Type, list->Size, list->Tag, List)
                    : list->Allocate(list->Type, list->Size, list->Tag);
}

static void FreeEntry(void *List, PVOID Entry, BOOLEAN Extended)
{
    GENERAL_LOOKASIDE_POOL *list = InUse(List);
    list->TotalFrees++;
    list->FreeMisses++;
    if (Extended)
        list->FreeEx(Entry, List);
    else
        list->Free(Entry);
}

/* A driver can raise the depth itself. */
static void Flush(void *List, BOOLEAN Extended)
{
    for (PVOID entry; (entry = ExpInterlockedPopEntrySList(&InUse(List)->ListHead)) != NULL;)
        FreeEntry(List, entry, Extended);
}

static void Delete(void *List, BOOLEAN Extended)
{
    Flush(List, Extended);
    SimUnregister(List, Lookaside);
}

void ExInitializeNPagedLookasideList(PNPAGED_LOOKASIDE_LIST List, PALLOCATE_FUNCTION Allocate, PFREE_FUNCTION Free,
                                     ULONG Flags, SIZE_T Size, ULONG Tag, USHORT Depth IGNORED)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    InitializeOld(List, Allocate, Free, NonPagedPoolExecute | Flags, Size, Tag);
}

void ExInitializePagedLookasideList(PPAGED_LOOKASIDE_LIST List, PALLOCATE_FUNCTION Allocate, PFREE_FUNCTION Free,
                                    ULONG Flags, SIZE_T Size, ULONG Tag, USHORT Depth IGNORED)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    InitializeOld(List, Allocate, Free, PagedPool | Flags, Size, Tag);
}

NTSTATUS ExInitializeLookasideListEx(PLOOKASIDE_LIST_EX List, PALLOCATE_FUNCTION_EX Allocate, PFREE_FUNCTION_EX Free,
                                     POOL_TYPE Type, ULONG Flags, SIZE_T Size, ULONG Tag, USHORT Depth IGNORED)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    if (Flags & EX_LOOKASIDE_LIST_EX_FLAGS_RAISE_ON_FAIL)
        Type |= POOL_RAISE_IF_ALLOCATION_FAILURE;
    GENERAL_LOOKASIDE_POOL *list = Initialize(List, Type, Size, Tag);
    list->AllocateEx = Allocate != NULL ? Allocate : (PALLOCATE_FUNCTION_EX)SimBinaryHost->Export(AllocateEx);
    list->FreeEx = Free != NULL ? Free : (PFREE_FUNCTION_EX)SimBinaryHost->Export(FreeEx);
    return STATUS_SUCCESS;
}

void ExDeleteNPagedLookasideList(PNPAGED_LOOKASIDE_LIST List)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    Delete(List, FALSE);
}

void ExDeletePagedLookasideList(PPAGED_LOOKASIDE_LIST List)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    Delete(List, FALSE);
}

void ExDeleteLookasideListEx(PLOOKASIDE_LIST_EX List)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    Delete(List, TRUE);
}

void ExFlushLookasideListEx(PLOOKASIDE_LIST_EX List)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    Flush(List, TRUE);
}

PVOID ExAllocateFromNPagedLookasideList(PNPAGED_LOOKASIDE_LIST List)
{
    return AllocateEntry(List, FALSE);
}

PVOID ExAllocateFromPagedLookasideList(PPAGED_LOOKASIDE_LIST List)
{
    return AllocateEntry(List, FALSE);
}

PVOID ExAllocateFromLookasideListEx(PLOOKASIDE_LIST_EX List)
{
    return AllocateEntry(List, TRUE);
}

void ExFreeToNPagedLookasideList(PNPAGED_LOOKASIDE_LIST List, PVOID Entry)
{
    FreeEntry(List, Entry, FALSE);
}

void ExFreeToPagedLookasideList(PPAGED_LOOKASIDE_LIST List, PVOID Entry)
{
    FreeEntry(List, Entry, FALSE);
}

void ExFreeToLookasideListEx(PLOOKASIDE_LIST_EX List, PVOID Entry)
{
    FreeEntry(List, Entry, TRUE);
}
