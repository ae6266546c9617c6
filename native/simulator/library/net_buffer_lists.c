/* Net buffer lists and their contexts. Nothing is cached: each list is an allocation of its own. */
#include "library.h"

/* The pool's context follows, and then its MDL and data. */
typedef struct LIST {
    NET_BUFFER_LIST List;
    ULONG_PTR LaterInformation[16]; /* slots that a driver for a newer NDIS counts on */
    NET_BUFFER Buffer;
    NET_BUFFER_LIST_CONTEXT Context;
} LIST;

static const char ListPool[] = "net buffer list pool", List[] = "net buffer list", Context[] = "list context";

NDIS_HANDLE NdisAllocateNetBufferListPool(NDIS_HANDLE Handle IGNORED, const NET_BUFFER_LIST_POOL_PARAMETERS *Parameters)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    SIM_CHECK_HEADER(Parameters, NDIS_OBJECT_TYPE_DEFAULT, NDIS_SIZEOF_NET_BUFFER_LIST_POOL_PARAMETERS_REVISION_1);
    if (Parameters->ContextSize % MEMORY_ALLOCATION_ALIGNMENT != 0)
        SimViolation("NetBufferList", "a pool's ContextSize is %u, which is no multiple of 16",
                     Parameters->ContextSize);
    if (Parameters->DataSize != 0 && !Parameters->fAllocateNetBuffer)
        SimViolation("NetBufferList", "a pool has a DataSize without fAllocateNetBuffer");
    SIM_BUFFER_POOL *pool = SimCreatePool(ListPool, Parameters->fAllocateNetBuffer ? Parameters->DataSize : 0);
    if (pool != NULL) {
        pool->WithBuffer = Parameters->fAllocateNetBuffer;
        pool->ContextSize = Parameters->ContextSize;
    }
    return pool;
}

void NdisFreeNetBufferListPool(NDIS_HANDLE Pool)
{
    SimFreePool(SIM_OBJECT(Pool, ListPool));
}

NDIS_STATUS NdisAllocateNetBufferListContext(PNET_BUFFER_LIST Owner, USHORT Size, USHORT Spare, ULONG Tag IGNORED)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    if ((Size | Spare) % sizeof(PVOID) != 0)
        SimViolation("NetBufferList", "%s was given a context size that is not aligned", SimCalledAs(__func__));
    if (Owner->Context == NULL || Owner->Context->Offset < Size) {
        if (Size + Spare > MAXUSHORT)
            return NDIS_STATUS_FAILURE;
        NET_BUFFER_LIST_CONTEXT *context = SimAllocateObject(sizeof(*context) + Size + Spare, Context);
        if (context == NULL)
            return NDIS_STATUS_RESOURCES;
        *context = (NET_BUFFER_LIST_CONTEXT){.Next = Owner->Context, .Size = Size + Spare, .Offset = Size + Spare};
        Owner->Context = context;
    }
    Owner->Context->Offset -= Size;
    return NDIS_STATUS_SUCCESS;
}

/* Returns FALSE if only the pool's own context is left, or none. */
static BOOLEAN PopContext(PNET_BUFFER_LIST Owner)
{
    NET_BUFFER_LIST_CONTEXT *context = Owner->Context;
    if (context == NULL || context == &((LIST *)Owner)->Context)
        return FALSE;
    Owner->Context = context->Next;
    SimFreeObject(SIM_OBJECT(context, Context));
    return TRUE;
}

void NdisFreeNetBufferListContext(PNET_BUFFER_LIST Owner, USHORT Size)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    NET_BUFFER_LIST_CONTEXT *context = Owner->Context;
    if (context == NULL || Size > context->Size - context->Offset)
        SimStop("NetBufferList", "more of a list's context was freed than is in use");
    context->Offset += Size;
    if (context->Offset == context->Size)
        PopContext(Owner);
}

static LIST *Allocate(SIM_BUFFER_POOL *Pool, USHORT ContextSize, USHORT Spare)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    USHORT own = Pool != NULL ? Pool->ContextSize : 0;
    size_t data = Pool != NULL && Pool->DataSize != 0 ? SimStorageSize(Pool->DataSize) : 0;
    LIST *list = SimAllocateObject(sizeof(*list) + ALIGN_UP_BY(own, MEMORY_ALLOCATION_ALIGNMENT) + data, List);
    if (list == NULL)
        return NULL;
    list->Context = (NET_BUFFER_LIST_CONTEXT){.Size = own, .Offset = own};
    list->List.Context = own != 0 ? &list->Context : NULL;
    list->List.NdisPoolHandle = Pool;
    if (Pool != NULL)
        AtomicAdd(&Pool->References, 1);
    if ((ContextSize | Spare) == 0 ||
        NdisAllocateNetBufferListContext(&list->List, ContextSize, Spare, 0) == NDIS_STATUS_SUCCESS)
        return list;
    NdisFreeNetBufferList(&list->List);
    return NULL;
}

PNET_BUFFER_LIST SimAllocateBareList(NDIS_HANDLE Pool)
{
    return (PNET_BUFFER_LIST)Allocate(Pool != NULL ? SIM_OBJECT(Pool, ListPool) : NULL, 0, 0);
}

PNET_BUFFER_LIST NdisAllocateNetBufferList(NDIS_HANDLE Pool, USHORT ContextSize, USHORT Spare)
{
    SIM_BUFFER_POOL *pool = SIM_OBJECT(Pool, ListPool);
    LIST *list = Allocate(pool, ContextSize, Spare);
    if (list != NULL && pool->WithBuffer) {
        void *storage = (UCHAR *)(list + 1) + ALIGN_UP_BY(pool->ContextSize, MEMORY_ALLOCATION_ALIGNMENT);
        /* All of the data starts out unused, for a retreat to take. */
        SimInitializeNetBuffer(&list->Buffer, pool, pool->DataSize != 0 ? SimPlaceData(storage, pool->DataSize) : NULL,
                               pool->DataSize, 0);
        list->List.FirstNetBuffer = &list->Buffer;
    }
    return (PNET_BUFFER_LIST)list;
}

PNET_BUFFER_LIST NdisAllocateNetBufferAndNetBufferList(NDIS_HANDLE Pool, USHORT ContextSize, USHORT Spare, PMDL Chain,
                                                       ULONG Offset, SIZE_T Length)
{
    SIM_BUFFER_POOL *pool = SIM_OBJECT(Pool, ListPool);
    if (!pool->WithBuffer || pool->DataSize != 0) {
        SimViolation("NetBufferList", "%s needs a pool with fAllocateNetBuffer and no DataSize", __func__);
        return NULL;
    }
    PNET_BUFFER_LIST list = NdisAllocateNetBufferList(Pool, ContextSize, Spare);
    if (list != NULL)
        SimInitializeNetBuffer(list->FirstNetBuffer, pool, Chain, Offset, Length);
    return list;
}

void NdisFreeNetBufferList(PNET_BUFFER_LIST Freed)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    SIM_OBJECT(Freed, List);
    while (PopContext(Freed))
        continue;
    SimReleasePool(Freed->NdisPoolHandle);
    SimFreeObject(Freed);
}

NDIS_HANDLE NdisGetPoolFromNetBufferList(const NET_BUFFER_LIST *Owner)
{
    return Owner->NdisPoolHandle;
}

NDIS_STATUS NdisRetreatNetBufferListDataStart(PNET_BUFFER_LIST Owner, ULONG Delta, ULONG Spare,
                                              NET_BUFFER_ALLOCATE_MDL *AllocateMdl, NET_BUFFER_FREE_MDL *FreeMdl)
{
    for (PNET_BUFFER buffer = Owner->FirstNetBuffer; buffer != NULL; buffer = buffer->Next) {
        NDIS_STATUS status = NdisRetreatNetBufferDataStart(buffer, Delta, Spare, AllocateMdl);
        if (status == NDIS_STATUS_SUCCESS)
            continue;
        for (PNET_BUFFER done = Owner->FirstNetBuffer; done != buffer; done = done->Next)
            NdisAdvanceNetBufferDataStart(done, Delta, TRUE, FreeMdl);
        return status;
    }
    return NDIS_STATUS_SUCCESS;
}

void NdisAdvanceNetBufferListDataStart(PNET_BUFFER_LIST Owner, ULONG Delta, BOOLEAN FreeUnused,
                                       NET_BUFFER_FREE_MDL *FreeMdl)
{
    for (PNET_BUFFER buffer = Owner->FirstNetBuffer; buffer != NULL; buffer = buffer->Next)
        NdisAdvanceNetBufferDataStart(buffer, Delta, FreeUnused, FreeMdl);
}

/* Nothing above takes frames, so they go straight back, as they may on Windows. */
void NdisMIndicateReceiveNetBufferLists(NDIS_HANDLE Miniport, PNET_BUFFER_LIST Lists, NDIS_PORT_NUMBER Port IGNORED,
                                        ULONG Count, ULONG Flags)
{
    SIM_REQUIRE_UNLOCKED();
    SIM_ADAPTER *adapter = SimAdapterFromHandle(Miniport, __func__);
    if (Flags & NDIS_RECEIVE_FLAGS_DISPATCH_LEVEL)
        SIM_REQUIRE_DISPATCH_LEVEL();
    ULONG found = 0;
    for (PNET_BUFFER_LIST list = Lists; list != NULL; list = list->Next, found++) {
        SIM_OBJECT(list, List);
        if (list->FirstNetBuffer == NULL || list->FirstNetBuffer->Next != NULL)
            SimViolation("NetBufferList", "a received list must have exactly one net buffer");
        if (list->SourceHandle != Miniport)
            SimViolation("NetBufferList", "a received list's SourceHandle is not the adapter");
    }
    if (found != Count)
        SimViolation("NetBufferList", "an indication of received lists miscounts them");
    if (Lists != NULL && !(Flags & NDIS_RECEIVE_FLAGS_RESOURCES))
        SIM_CALL_MINIPORT(adapter, , ReturnNetBufferListsHandler, Lists,
                          KeGetCurrentIrql() == DISPATCH_LEVEL ? NDIS_RETURN_FLAGS_DISPATCH_LEVEL : 0);
}
