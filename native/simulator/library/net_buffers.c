/* Net buffers, and moving the start of their data. */
#include "library.h"

/* How many MDLs at the head of the chain a retreat has added. Only those are freed by an advance. */
#define ADDED_MDLS(Buffer) (*(ULONG_PTR *)&(Buffer)->NdisReserved[0])

static const char BufferPool[] = "net buffer pool", NetBuffer[] = "net buffer", Backfill[] = "retreat buffer";

SIM_BUFFER_POOL *SimCreatePool(const char *What, ULONG DataSize)
{
    SIM_BUFFER_POOL *pool = SimAllocateObject(sizeof(*pool), What);
    if (pool != NULL)
        *pool = (SIM_BUFFER_POOL){.DataSize = DataSize, .References = 1};
    return pool;
}

void SimReleasePool(SIM_BUFFER_POOL *Pool)
{
    if (Pool != NULL && AtomicAdd(&Pool->References, -1) == 1)
        SimFreeObject(Pool);
}

void SimFreePool(SIM_BUFFER_POOL *Pool)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    if (AtomicExchange(&Pool->Freed, TRUE))
        SimStop("BadHandle", "a pool of net buffers or lists was freed twice");
    int left = AtomicLoad(&Pool->References) - 1;
    if (left != 0)
        SimViolation("NetBufferList", "%s was called with %d of the pool's allocations left", SimCalledAs(__func__),
                     left);
    SimReleasePool(Pool);
}

size_t SimStorageSize(ULONG Length)
{
    return ALIGN_UP_BY(MmSizeOfMdl(NULL, (SIZE_T)Length + PAGE_SIZE), MEMORY_ALLOCATION_ALIGNMENT) + Length;
}

PMDL SimPlaceData(void *Storage, ULONG Length)
{
    UCHAR *data = (UCHAR *)Storage + SimStorageSize(Length) - Length;
    SimPoison(data, Length);
    SimDescribe(Storage, data, Length);
    return Storage;
}

void NdisAdjustNetBufferCurrentMdl(PNET_BUFFER Buffer)
{
    PMDL mdl = Buffer->MdlChain;
    ULONG offset = Buffer->DataOffset;
    for (; mdl != NULL && mdl->Next != NULL && offset >= mdl->ByteCount; mdl = mdl->Next)
        offset -= mdl->ByteCount;
    Buffer->CurrentMdl = mdl;
    Buffer->CurrentMdlOffset = offset;
}

void SimInitializeNetBuffer(PNET_BUFFER Buffer, NDIS_HANDLE Pool, PMDL Chain, ULONG Offset, SIZE_T Length)
{
    SIZE_T room = 0;
    for (const MDL *mdl = Chain; mdl != NULL && room < Offset + Length; mdl = mdl->Next)
        room += mdl->ByteCount;
    if (room < Offset + Length)
        SimViolation("NetBufferList", "%s was given more data than its MDLs hold", SimCalledAs(__func__));
    *Buffer =
        (NET_BUFFER){.MdlChain = Chain, .DataOffset = Offset, .DataLength = (ULONG)Length, .NdisPoolHandle = Pool};
    NdisAdjustNetBufferCurrentMdl(Buffer);
}

NDIS_HANDLE NdisAllocateNetBufferPool(NDIS_HANDLE Handle IGNORED, const NET_BUFFER_POOL_PARAMETERS *Parameters)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    SIM_CHECK_HEADER(Parameters, NDIS_OBJECT_TYPE_DEFAULT, NDIS_SIZEOF_NET_BUFFER_POOL_PARAMETERS_REVISION_1);
    return SimCreatePool(BufferPool, Parameters->DataSize);
}

void NdisFreeNetBufferPool(NDIS_HANDLE Pool)
{
    SimFreePool(SIM_OBJECT(Pool, BufferPool));
}

static PNET_BUFFER Allocate(SIM_BUFFER_POOL *Pool, size_t Extra)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    PNET_BUFFER buffer = SimAllocateObject(sizeof(*buffer) + Extra, NetBuffer);
    if (buffer != NULL && Pool != NULL) {
        AtomicAdd(&Pool->References, 1);
        buffer->NdisPoolHandle = Pool;
    }
    return buffer;
}

PNET_BUFFER SimAllocateNetBuffer(NDIS_HANDLE Pool)
{
    return Allocate(Pool != NULL ? SIM_OBJECT(Pool, BufferPool) : NULL, 0);
}

PNET_BUFFER NdisAllocateNetBuffer(NDIS_HANDLE Pool, PMDL Chain, ULONG Offset, SIZE_T Length)
{
    SIM_BUFFER_POOL *pool = SIM_OBJECT(Pool, BufferPool);
    if (pool->DataSize != 0) {
        SimViolation("NetBufferList", "NdisAllocateNetBuffer needs a pool whose DataSize is zero");
        return NULL;
    }
    PNET_BUFFER buffer = Allocate(pool, 0);
    if (buffer != NULL)
        SimInitializeNetBuffer(buffer, pool, Chain, Offset, Length);
    return buffer;
}

PNET_BUFFER NdisAllocateNetBufferMdlAndData(NDIS_HANDLE Pool)
{
    SIM_BUFFER_POOL *pool = SIM_OBJECT(Pool, BufferPool);
    if (pool->DataSize == 0) {
        SimViolation("NetBufferList", "NdisAllocateNetBufferMdlAndData needs a pool with a DataSize");
        return NULL;
    }
    PNET_BUFFER buffer = Allocate(pool, SimStorageSize(pool->DataSize));
    if (buffer != NULL)
        SimInitializeNetBuffer(buffer, pool, SimPlaceData(buffer + 1, pool->DataSize), pool->DataSize, 0);
    return buffer;
}

void NdisFreeNetBuffer(PNET_BUFFER Buffer)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    SIM_OBJECT(Buffer, NetBuffer);
    SimReleasePool(Buffer->NdisPoolHandle);
    SimFreeObject(Buffer);
}

NDIS_HANDLE NdisGetPoolFromNetBuffer(const NET_BUFFER *Buffer)
{
    return Buffer->NdisPoolHandle;
}

NDIS_STATUS NdisRetreatNetBufferDataStart(PNET_BUFFER Buffer, ULONG Delta, ULONG Spare,
                                          NET_BUFFER_ALLOCATE_MDL *AllocateMdl)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    if (Delta > Buffer->DataOffset) {
        /* What unused space there is stays in use, and the new MDL holds the rest. */
        ULONG size;
        if (__builtin_add_overflow(Delta - Buffer->DataOffset, Spare, &size))
            return NDIS_STATUS_FAILURE;
        PMDL mdl = AllocateMdl != NULL ? AllocateMdl(&size) : SimAllocateObject(SimStorageSize(size), Backfill);
        if (mdl == NULL)
            return NDIS_STATUS_RESOURCES;
        if (AllocateMdl == NULL)
            SimPlaceData(mdl, size);
        if (mdl->ByteCount < Delta - Buffer->DataOffset)
            SimStop("NetBufferList", "NetAllocateMdl gave less than it was asked for");
        mdl->Next = Buffer->MdlChain;
        Buffer->MdlChain = mdl;
        Buffer->DataOffset += mdl->ByteCount;
        ADDED_MDLS(Buffer)++;
    }
    Buffer->DataOffset -= Delta;
    Buffer->DataLength += Delta;
    NdisAdjustNetBufferCurrentMdl(Buffer);
    return NDIS_STATUS_SUCCESS;
}

void NdisAdvanceNetBufferDataStart(PNET_BUFFER Buffer, ULONG Delta, BOOLEAN FreeUnused, NET_BUFFER_FREE_MDL *FreeMdl)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    if (Delta > Buffer->DataLength)
        SimStop("NetBufferList", "a net buffer of %u bytes was advanced by %u", Buffer->DataLength, Delta);
    Buffer->DataOffset += Delta;
    Buffer->DataLength -= Delta;
    for (; FreeUnused && ADDED_MDLS(Buffer) != 0 && Buffer->DataOffset >= Buffer->MdlChain->ByteCount;
         ADDED_MDLS(Buffer)--) {
        PMDL mdl = Buffer->MdlChain;
        Buffer->MdlChain = mdl->Next;
        Buffer->DataOffset -= mdl->ByteCount;
        if (FreeMdl != NULL)
            FreeMdl(mdl);
        else
            SimFreeObject(SIM_OBJECT(mdl, Backfill));
    }
    NdisAdjustNetBufferCurrentMdl(Buffer);
}

ULONG SimSpanAt(const NET_BUFFER *Buffer, ULONG Offset, UCHAR **Address)
{
    if (Offset >= Buffer->DataLength)
        return 0;
    const MDL *mdl = Buffer->CurrentMdl;
    ULONG64 within = (ULONG64)Buffer->CurrentMdlOffset + Offset;
    for (; mdl != NULL && within >= mdl->ByteCount; mdl = mdl->Next)
        within -= mdl->ByteCount;
    if (mdl == NULL)
        SimStop("NetBufferList", "a net buffer is longer than its MDLs");
    *Address = SimMdlAddress(mdl) + within;
    return min(mdl->ByteCount - (ULONG)within, Buffer->DataLength - Offset);
}

NDIS_STATUS NdisCopyFromNetBufferToNetBuffer(PNET_BUFFER To, ULONG ToOffset, ULONG Length, const NET_BUFFER *From,
                                             ULONG FromOffset, PULONG Copied)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    *Copied = 0;
    if (SimShouldFail())
        return NDIS_STATUS_RESOURCES;
    for (;;) {
        UCHAR *to = NULL, *from = NULL;
        ULONG room = SimSpanAt(To, ToOffset + *Copied, &to), available = SimSpanAt(From, FromOffset + *Copied, &from);
        ULONG part = min(Length - *Copied, min(room, available));
        if (part == 0)
            return NDIS_STATUS_SUCCESS;
        memmove(to, from, part);
        *Copied += part;
    }
}

ULONG NdisQueryNetBufferPhysicalCount(PNET_BUFFER Buffer)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    ULONG pages = 0;
    UCHAR *address;
    for (ULONG offset = 0, span; (span = SimSpanAt(Buffer, offset, &address)) != 0; offset += span)
        pages += (ULONG)((MmSizeOfMdl(address, span) - sizeof(MDL)) / sizeof(ULONG_PTR));
    return pages;
}
