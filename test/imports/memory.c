/* Pool, lists, lookaside lists and bitmaps. */
#include "cases.h"

PVOID SimImport_ExAllocatePool2(ULONG64 Flags, SIZE_T Size, ULONG Tag);

CASE(PoolIsZeroedOnlyOnRequestAndAligned)
{
    UCHAR *blocks[] = {
        ExAllocatePoolWithTag(NonPagedPoolNx | POOL_ZERO_ALLOCATION, 9, TAG),
        SimImport_ExAllocatePool2(POOL_FLAG_NON_PAGED | POOL_FLAG_CACHE_ALIGNED, 9, TAG),
        SimImport_ExAllocatePool2(POOL_FLAG_PAGED | POOL_FLAG_UNINITIALIZED, 9, TAG),
        NdisAllocateMemoryWithTagPriority(NULL, PAGE_SIZE, TAG, NormalPoolPriority),
    };
    CHECK(blocks[0][8] == 0 && blocks[1][8] == 0 && blocks[2][8] == 0xCD && blocks[3][8] == 0xCD);
    CHECK((ULONG_PTR)blocks[1] % 64 == 0 && (ULONG_PTR)blocks[3] % PAGE_SIZE == 0);
    ExFreePool(blocks[0]);
    NdisFreeMemoryWithTag(blocks[1], TAG);
    FINDS("BadPoolFree: memory tagged 'Test' was freed as 'A...';", ExFreePoolWithTag(blocks[2], 'A'));
    STOPS("PoolOverrun", blocks[3][PAGE_SIZE] = 0; SimCheckForLeaks());
    NdisFreeMemory(blocks[3], 0, 0);
    STOPS("BadPoolFree", ExFreePool(blocks[3]));
    FINDS("BadPoolRequest", CHECK(SimImport_ExAllocatePool2(POOL_FLAG_PAGED | POOL_FLAG_NON_PAGED, 1, TAG) == NULL));
    STOPS("Unsupported", SimFailCall(1); ExAllocatePoolWithQuotaTag(PagedPool, 1, TAG));
    STOPS("Unsupported", ProbeForRead((void *)0x1001, 4, 4));
    CHECK(RtlCompareMemory("abcd", "abxd", 4) == 2 && RtlCompareMemoryUlong((ULONG[]){5, 5, 6}, 12, 5) == 8);
}

CASE(InterlockedListsKeepTheirOrder)
{
    KSPIN_LOCK lock = 0;
    LIST_ENTRY head, a, b, c;
    InitializeListHead(&head);
    CHECK(ExInterlockedInsertTailList(&head, &a, &lock) == NULL && ExInterlockedInsertTailList(&head, &b, &lock) == &a);
    CHECK(ExInterlockedInsertHeadList(&head, &c, &lock) == &a);
    STOPS("CorruptList", a.Blink = &b; ExInterlockedRemoveHeadList(&head, &lock));
    CHECK(ExInterlockedRemoveHeadList(&head, &lock) == &c && ExInterlockedRemoveHeadList(&head, &lock) == &a);
    CHECK(ExInterlockedRemoveHeadList(&head, &lock) == &b && ExInterlockedRemoveHeadList(&head, &lock) == NULL);

    SINGLE_LIST_ENTRY stack = {0}, x;
    CHECK(ExInterlockedPushEntryList(&stack, &x, &lock) == NULL && ExInterlockedPopEntryList(&stack, &lock) == &x);
    ULONG sum = 2;
    CHECK(ExInterlockedPopEntryList(&stack, &lock) == NULL && ExInterlockedAddUlong(&sum, 3, &lock) == 2 && sum == 5);

    SLIST_HEADER sequence;
    SLIST_ENTRY entries[3];
    InitializeSListHead(&sequence);
    for (int i = 0; i < 3; i++)
        CHECK(ExpInterlockedPushEntrySList(&sequence, &entries[i]) == (i == 0 ? NULL : &entries[i - 1]));
    CHECK(ExpInterlockedPopEntrySList(&sequence) == &entries[2] && ExQueryDepthSList(&sequence) == 2);
    CHECK(ExpInterlockedFlushSList(&sequence)->Next == entries && ExpInterlockedPopEntrySList(&sequence) == NULL);
    STOPS("CorruptList", ExpInterlockedPushEntrySList(&sequence, (PSLIST_ENTRY)((UCHAR *)entries + 8)));
}

static int Freed;

static void CountFree(PVOID Entry, PLOOKASIDE_LIST_EX List IGNORED)
{
    Freed++;
    ExFreePool(Entry);
}

CASE(LookasideListsGoToPoolEachTime)
{
    GENERAL_LOOKASIDE_POOL list;
    ExInitializeNPagedLookasideList((void *)&list, NULL, NULL, NonPagedPoolNx, 40, TAG, 0);
    /* As the WDK's inline functions do. */
    CHECK(ExQueryDepthSList(&list.ListHead) >= list.Depth && list.Size == 40);
    list.Free(list.Allocate(list.Type, list.Size, list.Tag));
    ExFreeToNPagedLookasideList((void *)&list, ExAllocateFromNPagedLookasideList((void *)&list));
    ExDeleteNPagedLookasideList((void *)&list);
    STOPS("UninitializedObject", ExAllocateFromNPagedLookasideList((void *)&list));

    CHECK(NT_SUCCESS(ExInitializeLookasideListEx((void *)&list, NULL, CountFree, PagedPool, 0, 16, TAG, 0)));
    ExpInterlockedPushEntrySList(&list.ListHead, ExAllocateFromLookasideListEx((void *)&list));
    ExFlushLookasideListEx((void *)&list);
    CHECK(Freed == 1);
    FINDS("LeakAtUnload: 1 lookaside list is left;", SimCheckForLeaks());
}

CASE(BitmapsFindRunsFromTheHintAndWrap)
{
    ULONG words[2];
    RTL_BITMAP map;
    RtlInitializeBitMap(&map, words, 40);
    RtlClearAllBits(&map);
    RtlSetBits(&map, 30, 4);
    CHECK(words[0] == 0xC0000000 && words[1] == 3 && RtlNumberOfSetBits(&map) == 4 && RtlNumberOfClearBits(&map) == 36);
    CHECK(RtlFindClearBits(&map, 6, 28) == 34 && RtlFindClearBits(&map, 7, 28) == 0 &&
          RtlFindSetBits(&map, 5, 0) == MAXULONG);
    CHECK(RtlFindSetBitsAndClear(&map, 2, 31) == 31 && RtlAreBitsClear(&map, 31, 2) && !RtlAreBitsSet(&map, 30, 2));
    CHECK(RtlFindClearBitsAndSet(&map, 1, 39) == 39 && RtlTestBit(&map, 39) && !RtlAreBitsSet(&map, 39, 2));
    STOPS("BadParameter", RtlSetBit(&map, 40));
    CHECK(RtlFindLeastSignificantBit(0x50) == 4 && RtlFindMostSignificantBit(0x50) == 6 &&
          RtlFindLeastSignificantBit(0) == -1);
}
