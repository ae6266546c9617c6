/* MDLs, net buffers and their lists. */
#include "cases.h"

static UCHAR Data[] = "0123456789abcdefghij";

static NDIS_HANDLE NewPool(BOOLEAN WithBuffer, USHORT ContextSize, ULONG DataSize)
{
    NET_BUFFER_LIST_POOL_PARAMETERS parameters = {
        {NDIS_OBJECT_TYPE_DEFAULT, 1, sizeof(parameters)}, 0, WithBuffer, ContextSize, TAG, DataSize};
    return NdisAllocateNetBufferListPool(NULL, &parameters);
}

static BOOLEAN Holds(PNET_BUFFER Buffer, const char *Expected)
{
    UCHAR storage[32];
    return Buffer->DataLength == strlen(Expected) &&
           memcmp(NdisGetDataBuffer(Buffer, Buffer->DataLength, storage, 1, 0), Expected, Buffer->DataLength) == 0;
}

/* "3456789abcde", over two MDLs that need no freeing. */
static PNET_BUFFER_LIST Sample(void)
{
    static struct {
        MDL Mdl;
        ULONG_PTR Pages[2];
    } parts[2];
    static NET_BUFFER buffer;
    static NET_BUFFER_LIST list = {.FirstNetBuffer = &buffer};
    SimDescribe(&parts[0].Mdl, Data, 8);
    SimDescribe(&parts[1].Mdl, Data + 8, 12);
    parts[0].Mdl.Next = &parts[1].Mdl;
    SimInitializeNetBuffer(&buffer, NULL, &parts[0].Mdl, 3, 12);
    return &list;
}

CASE(MdlsAreLockedBeforeTheyAreMapped)
{
    UCHAR *pages = MmAllocateNonCachedMemory(2 * PAGE_SIZE);
    PMDL mdl = IoAllocateMdl(pages + PAGE_SIZE - 2, 4, FALSE, FALSE, NULL),
         part = IoAllocateMdl(pages, 1, FALSE, FALSE, NULL);
    CHECK(mdl->StartVa == pages && mdl->ByteOffset == PAGE_SIZE - 2 && mdl->Size == sizeof(MDL) + 16);
    STOPS("BadMdl", MmMapLockedPages(mdl, KernelMode));
    FINDS("BadMdl", MmUnlockPages(mdl));
    MmProbeAndLockPages(mdl, KernelMode, IoWriteAccess);
    CHECK(((ULONG_PTR *)(mdl + 1))[1] * PAGE_SIZE == (ULONG_PTR)MmGetPhysicalAddress(pages + PAGE_SIZE).QuadPart);
    STOPS("BadMdl", IoBuildPartialMdl(mdl, part, pages + PAGE_SIZE, 3));
    IoBuildPartialMdl(mdl, part, pages + PAGE_SIZE, 0);
    SimFailForeignCall(1);
    CHECK(part->ByteCount == 2 && MmMapLockedPagesSpecifyCache(part, KernelMode, MmCached, NULL, FALSE, 0) == NULL);
    CHECK(MmMapLockedPages(part, KernelMode) == pages + PAGE_SIZE && (part->MdlFlags & MDL_PARTIAL_HAS_BEEN_MAPPED));
    MmUnmapLockedPages(part->MappedSystemVa, part);
    IoFreeMdl(part);
    FINDS("BadMdl", IoFreeMdl(mdl));
    STOPS("BadHandle", NdisFreeMdl((PMDL)pages));
    MmFreeNonCachedMemory(pages, 2 * PAGE_SIZE);
}

static BOOLEAN AllocatePages(void)
{
    PHYSICAL_ADDRESS zero = {0}, any = {.QuadPart = -1};
    PMDL mdl = MmAllocatePagesForMdl(zero, any, zero, 100);
    if (mdl == NULL)
        return FALSE;
    CHECK(((UCHAR *)MmMapLockedPages(mdl, KernelMode))[99] == 0);
    MmFreePagesFromMdl(mdl);
    ExFreePool(mdl);
    return TRUE;
}

CASE(PagesForAnMdlAreZeroed)
{
    CHECK(FailEachCall(AllocatePages) == 2);
}

CASE(ARetreatAddsAnMdlThatAnAdvanceFrees)
{
    PNET_BUFFER buffer = Sample()->FirstNetBuffer;
    PMDL first = buffer->MdlChain;
    CHECK(NdisGetDataBuffer(buffer, 5, NULL, 1, 0) == Data + 3 && NdisGetDataBuffer(buffer, 6, NULL, 1, 0) == NULL);
    NdisAdvanceNetBufferDataStart(buffer, 5, TRUE, NULL);
    CHECK(buffer->MdlChain == first && buffer->CurrentMdl == first->Next && buffer->CurrentMdlOffset == 0);
    CHECK(NdisRetreatNetBufferDataStart(buffer, 7, 0, NULL) == NDIS_STATUS_SUCCESS && Holds(buffer, "123456789abcde"));
    CHECK(NdisRetreatNetBufferDataStart(buffer, 3, 4, NULL) == NDIS_STATUS_SUCCESS && buffer->DataOffset == 4);
    memcpy(NdisGetDataBuffer(buffer, 2, NULL, 1, 0), "XY", 2);
    CHECK(Holds(buffer, "XY0123456789abcde") && NdisQueryNetBufferPhysicalCount(buffer) >= 3);
    STOPS("NetBufferList", NdisAdvanceNetBufferDataStart(buffer, 18, FALSE, NULL));
    NdisAdvanceNetBufferDataStart(buffer, 3, TRUE, NULL);
    CHECK(buffer->MdlChain == first && buffer->DataOffset == 1);
}

CASE(APoolDecidesWhatComesWithAList)
{
    NDIS_HANDLE bare = NewPool(FALSE, 0, 0), full = NewPool(TRUE, 32, 64);
    FINDS("NetBufferList", CHECK(NdisAllocateNetBufferAndNetBufferList(bare, 0, 0, NULL, 0, 0) == NULL));
    PNET_BUFFER_LIST empty = NdisAllocateNetBufferList(bare, 0, 0), list = NdisAllocateNetBufferList(full, 16, 0);
    CHECK(empty->FirstNetBuffer == NULL && empty->Context == NULL && NdisGetPoolFromNetBufferList(list) == full);

    NET_BUFFER_LIST_CONTEXT *own = list->Context;
    CHECK(own->Size == 32 && own->Offset == 16 &&
          NdisAllocateNetBufferListContext(list, 24, 8, TAG) == NDIS_STATUS_SUCCESS);
    CHECK(list->Context->Next == own && list->Context->Offset == 8);
    STOPS("NetBufferList", NdisFreeNetBufferListContext(list, 32));
    NdisFreeNetBufferListContext(list, 24);
    CHECK(list->Context == own);
    memset(own + 1, 0xFF, 32);

    ULONG copied;
    PMDL data = list->FirstNetBuffer->MdlChain;
    CHECK(NdisRetreatNetBufferListDataStart(list, 8, 0, NULL, NULL) == NDIS_STATUS_SUCCESS &&
          list->FirstNetBuffer->MdlChain == data);
    CHECK(NdisCopyFromNetBufferToNetBuffer(list->FirstNetBuffer, 0, 99, Sample()->FirstNetBuffer, 2, &copied) ==
          NDIS_STATUS_SUCCESS);
    CHECK(copied == 8 && Holds(list->FirstNetBuffer, "56789abc"));

    list->NetBufferListInfo[NetBufferListCancelId] = list->NetBufferListInfo[NetBufferListHashValue] = list;
    NdisCopyReceiveNetBufferListInfo(empty, list);
    CHECK(empty->NetBufferListInfo[NetBufferListHashValue] == list &&
          empty->NetBufferListInfo[NetBufferListCancelId] == NULL);
    NdisFreeNetBufferList(empty);
    NdisFreeNetBufferListPool(bare);
    FINDS("NetBufferList", NdisFreeNetBufferListPool(full));
    NdisFreeNetBufferList(list);
    STOPS("BadHandle", NdisFreeNetBufferList(list));
}

static BOOLEAN Derive(void)
{
    PNET_BUFFER_LIST clone = NdisAllocateCloneNetBufferList(Sample(), NULL, NULL, 0);
    PNET_BUFFER_LIST pieces =
        clone != NULL ? NdisAllocateFragmentNetBufferList(clone, NULL, NULL, 1, 6, 2, 0, 0) : NULL;
    PNET_BUFFER_LIST whole = pieces != NULL ? NdisAllocateReassembledNetBufferList(pieces, NULL, 2, 0, 0, 0) : NULL;
    if (whole != NULL) {
        int left = SimFailForeignCall(0);
        CHECK(pieces->FirstNetBuffer->DataLength == 8 && pieces->FirstNetBuffer->Next->DataLength == 7);
        CHECK(Holds(clone->FirstNetBuffer, "3456789abcde") && Holds(whole->FirstNetBuffer, "456789abcde"));
        SimFailForeignCall(left);
        NdisFreeReassembledNetBufferList(whole, 0, 0);
    }
    if (pieces != NULL)
        NdisFreeFragmentNetBufferList(pieces, 2, 0);
    if (clone != NULL)
        NdisFreeCloneNetBufferList(clone, 0);
    return whole != NULL;
}

CASE(ClonesFragmentsAndReassembliesShareTheData)
{
    CHECK(FailEachCall(Derive) > 10);
}

static int Returned;

static void TakeBack(NDIS_HANDLE Context IGNORED, PNET_BUFFER_LIST Lists IGNORED, ULONG Flags IGNORED)
{
    Returned++;
}

CASE(ReceivedListsComeBackUnlessTheyWereOnlyLent)
{
    SIM_ADAPTER *adapter = AddAdapter();
    adapter->Miniport = &(SIM_MINIPORT){.Handlers.ReturnNetBufferListsHandler = TakeBack};
    NDIS_HANDLE pool = NewPool(TRUE, 0, 0);
    PNET_BUFFER_LIST list = NdisAllocateNetBufferAndNetBufferList(pool, 0, 0, Sample()->FirstNetBuffer->MdlChain, 9, 2);
    CHECK(Holds(list->FirstNetBuffer, "9a"));
    FINDS("NetBufferList", NdisMIndicateReceiveNetBufferLists(adapter, list, 0, 1, NDIS_RECEIVE_FLAGS_RESOURCES));
    list->SourceHandle = adapter;
    NdisMIndicateReceiveNetBufferLists(adapter, list, 0, 1, 0);
    CHECK(Returned == 1);
    NdisFreeNetBufferList(list);
    NdisFreeNetBufferListPool(pool);
}
