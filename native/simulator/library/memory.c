/* Memory. A physical address is the virtual one, and nothing is ever paged out. */
#include "library.h"

#define DEFAULT_TAG 0x656E6F4E /* None */
#define KNOWN_POOL_FLAGS 0x1FFull
#define POOL_KINDS (POOL_FLAG_NON_PAGED | POOL_FLAG_NON_PAGED_EXECUTE | POOL_FLAG_PAGED)
#define HIGHEST_USER_ADDRESS 0x7FFFFFFF0000ull

static const char LockedSection[] = "lock on a pageable section";

PVOID ExAllocatePool(POOL_TYPE Type, SIZE_T Size)
{
    return ExAllocatePoolWithTag(Type, Size, DEFAULT_TAG);
}

PVOID ExAllocatePoolWithTagPriority(POOL_TYPE Type, SIZE_T Size, ULONG Tag, EX_POOL_PRIORITY Priority IGNORED)
{
    return ExAllocatePoolWithTag(Type, Size, Tag);
}

PVOID ExAllocatePoolWithQuotaTag(POOL_TYPE Type, SIZE_T Size, ULONG Tag)
{
    if (!(Type & POOL_QUOTA_FAIL_INSTEAD_OF_RAISE))
        Type |= POOL_RAISE_IF_ALLOCATION_FAILURE;
    return ExAllocatePoolWithTag(Type, Size, Tag);
}

PVOID SimImport_ExAllocatePool2(ULONG64 Flags, SIZE_T Size, ULONG Tag)
{
    /* The high half holds flags that a system may ignore. */
    if (Tag == 0 || ((ULONG)Flags & ~KNOWN_POOL_FLAGS) != 0 || __builtin_popcountll(Flags & POOL_KINDS) != 1) {
        SimViolation("BadPoolRequest", "%s needs a tag, one kind of pool and known flags",
                     SimCalledAs("ExAllocatePool2"));
        return NULL;
    }
    POOL_TYPE type = Flags & POOL_FLAG_PAGED       ? PagedPool
                     : Flags & POOL_FLAG_NON_PAGED ? NonPagedPoolNx
                                                   : NonPagedPoolExecute;
    type |= Flags & POOL_FLAG_UNINITIALIZED ? 0 : POOL_ZERO_ALLOCATION;
    type |= Flags & POOL_FLAG_CACHE_ALIGNED ? NonPagedPoolBaseCacheAligned : 0;
    type |= Flags & POOL_FLAG_RAISE_ON_FAILURE ? POOL_RAISE_IF_ALLOCATION_FAILURE : 0;
    return ExAllocatePoolWithTag(type, Size, Tag);
}

/* The parameters choose a priority or a node. */
PVOID SimImport_ExAllocatePool3(ULONG64 Flags, SIZE_T Size, ULONG Tag, const void *Parameters IGNORED,
                                ULONG Count IGNORED)
{
    return SimImport_ExAllocatePool2(Flags, Size, Tag);
}

void ExFreePool(PVOID Memory)
{
    ExFreePoolWithTag(Memory, 0);
}

void SimImport_ExFreePool2(PVOID Memory, ULONG Tag, const void *Parameters IGNORED, ULONG Count IGNORED)
{
    ExFreePoolWithTag(Memory, Tag);
}

PVOID NdisAllocateMemoryWithTagPriority(NDIS_HANDLE Handle IGNORED, UINT Length, ULONG Tag,
                                        EX_POOL_PRIORITY Priority IGNORED)
{
    return ExAllocatePoolWithTag(NonPagedPoolNx, Length, Tag);
}

NDIS_STATUS NdisAllocateMemoryWithTag(PVOID *Memory, UINT Length, ULONG Tag)
{
    *Memory = ExAllocatePoolWithTag(NonPagedPoolNx, Length, Tag);
    return *Memory != NULL ? NDIS_STATUS_SUCCESS : NDIS_STATUS_FAILURE;
}

void NdisFreeMemory(PVOID Memory, UINT Length IGNORED, UINT Flags)
{
    if (Flags != 0)
        SimViolation("BadPoolFree", "NdisFreeMemory was given flags, which NDIS 6 does not have");
    ExFreePoolWithTag(Memory, 0);
}

void NdisFreeMemoryWithTag(PVOID Memory, ULONG Tag)
{
    ExFreePoolWithTag(Memory, Tag);
}

void NdisFreeMemoryWithTagPriority(NDIS_HANDLE Handle IGNORED, PVOID Memory, ULONG Tag)
{
    ExFreePoolWithTag(Memory, Tag);
}

ULONG KeGetRecommendedSharedDataAlignment(void)
{
    return SIM_CACHE_LINE;
}

ULONG NdisGetSharedDataAlignment(void)
{
    return SIM_CACHE_LINE;
}

PVOID MmAllocateContiguousMemory(SIZE_T Size, PHYSICAL_ADDRESS Highest)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    if ((ULONG64)Highest.QuadPart < HIGHEST_USER_ADDRESS)
        SimUnsupported("it needs hardware: it asks for memory below the physical address 0x%llX", Highest.QuadPart);
    return SimAllocatePool(Size, 0x746E6F43 /* Cont */, FALSE, PAGE_SIZE);
}

PVOID MmAllocateContiguousMemorySpecifyCache(SIZE_T Size, PHYSICAL_ADDRESS Lowest IGNORED, PHYSICAL_ADDRESS Highest,
                                             PHYSICAL_ADDRESS Boundary, MEMORY_CACHING_TYPE Caching IGNORED)
{
    if (Boundary.QuadPart != 0)
        SimUnsupported("it needs hardware: it asks for memory within a physical boundary");
    return MmAllocateContiguousMemory(Size, Highest);
}

PVOID MmAllocateContiguousNodeMemory(SIZE_T Size, PHYSICAL_ADDRESS Lowest, PHYSICAL_ADDRESS Highest,
                                     PHYSICAL_ADDRESS Boundary, ULONG Protection IGNORED, NODE_REQUIREMENT Node IGNORED)
{
    return MmAllocateContiguousMemorySpecifyCache(Size, Lowest, Highest, Boundary, MmCached);
}

void MmFreeContiguousMemory(PVOID Memory)
{
    ExFreePoolWithTag(Memory, 0);
}

void MmFreeContiguousMemorySpecifyCache(PVOID Memory, SIZE_T Size IGNORED, MEMORY_CACHING_TYPE Caching IGNORED)
{
    ExFreePoolWithTag(Memory, 0);
}

PVOID MmAllocateNonCachedMemory(SIZE_T Size)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    return SimAllocatePool(Size, DEFAULT_TAG, FALSE, PAGE_SIZE);
}

void MmFreeNonCachedMemory(PVOID Memory, SIZE_T Size IGNORED)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    ExFreePoolWithTag(Memory, 0);
}

PHYSICAL_ADDRESS MmGetPhysicalAddress(PVOID Address)
{
    return (PHYSICAL_ADDRESS){.QuadPart = (LONGLONG)Address};
}

/* The image is one section as far as locking goes, so every handle is the same. */
PVOID MmLockPagableDataSection(PVOID Address IGNORED)
{
    MmLockPagableSectionByHandle((PVOID)LockedSection);
    return (PVOID)LockedSection;
}

void MmLockPagableSectionByHandle(PVOID Handle)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    SimRegister(Handle, LockedSection);
}

void MmUnlockPagableImageSection(PVOID Handle)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    if (!SimUnregister(Handle, LockedSection))
        SimViolation("LockNotOwned", "a pageable section was unlocked more often than it was locked");
}

void ProbeForRead(volatile void *Address, SIZE_T Length, ULONG Alignment)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    ULONG_PTR start = (ULONG_PTR)Address;
    if (Length != 0 &&
        ((start & (Alignment - 1)) != 0 || start > HIGHEST_USER_ADDRESS || Length > HIGHEST_USER_ADDRESS - start))
        SIM_RAISE("the buffer is not aligned, or not a user's");
}

void ProbeForWrite(volatile void *Address, SIZE_T Length, ULONG Alignment)
{
    ProbeForRead(Address, Length, Alignment);
    for (SIZE_T offset = 0; offset < Length; offset += PAGE_SIZE - ((ULONG_PTR)Address + offset) % PAGE_SIZE)
        (void)AtomicOrByte((volatile UCHAR *)Address + offset, 0);
}

SIZE_T RtlCompareMemory(const void *First, const void *Second, SIZE_T Length)
{
    SIZE_T equal = 0;
    while (equal < Length && ((const UCHAR *)First)[equal] == ((const UCHAR *)Second)[equal])
        equal++;
    return equal;
}

SIZE_T RtlCompareMemoryUlong(PVOID Memory, SIZE_T Length, ULONG Pattern)
{
    SIZE_T equal = 0;
    while (equal < Length / sizeof(ULONG) && ((const ULONG *)Memory)[equal] == Pattern)
        equal++;
    return equal * sizeof(ULONG);
}

void SimImport_RtlCopyMemoryNonTemporal(void *To, const void *From, SIZE_T Length)
{
    memmove(To, From, Length);
}
