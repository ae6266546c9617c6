/* Memory descriptor lists. A page's number is its address shifted, and a mapping of it is that same address. */
#include "library.h"

#define MAPPED (MDL_MAPPED_TO_SYSTEM_VA | MDL_PARTIAL_HAS_BEEN_MAPPED)
#define RESIDENT (MDL_PAGES_LOCKED | MDL_SOURCE_IS_NONPAGED_POOL | MDL_PARTIAL)
#define PAGES_TAG 0x73656750 /* Pges */

static const char Descriptor[] = "memory descriptor list";

static SIZE_T CountPages(const void *Address, SIZE_T Length)
{
    return ((ULONG_PTR)Address % PAGE_SIZE + Length + PAGE_SIZE - 1) / PAGE_SIZE;
}

SIZE_T MmSizeOfMdl(PVOID Address, SIZE_T Length)
{
    return sizeof(MDL) + CountPages(Address, Length) * sizeof(ULONG_PTR);
}

static void Point(PMDL Mdl, const void *Address, ULONG Length)
{
    Mdl->ByteOffset = (ULONG_PTR)Address % PAGE_SIZE;
    Mdl->StartVa = (PVOID)((ULONG_PTR)Address - Mdl->ByteOffset);
    Mdl->ByteCount = Length;
}

static void NumberPages(PMDL Mdl)
{
    ULONG_PTR *numbers = (ULONG_PTR *)(Mdl + 1);
    for (SIZE_T i = 0; i < CountPages(SimMdlAddress(Mdl), Mdl->ByteCount); i++)
        numbers[i] = (ULONG_PTR)Mdl->StartVa / PAGE_SIZE + i;
}

static void Initialize(PMDL Mdl, void *Address, ULONG Length)
{
    *Mdl = (MDL){.Size = (CSHORT)MmSizeOfMdl(Address, Length)};
    Point(Mdl, Address, Length);
}

void SimDescribe(PMDL Mdl, void *Address, ULONG Length)
{
    Initialize(Mdl, Address, Length);
    MmBuildMdlForNonPagedPool(Mdl);
}

PMDL IoAllocateMdl(PVOID Address, ULONG Length, BOOLEAN Secondary, BOOLEAN ChargeQuota IGNORED, PIRP Irp)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    /* With room to spare, as on Windows, where drivers rely on it to point a small MDL at other memory. */
    PMDL mdl = SimAllocateObject(MmSizeOfMdl(Address, max((SIZE_T)Length, 16 * PAGE_SIZE) + PAGE_SIZE), Descriptor);
    if (mdl == NULL)
        return NULL;
    Initialize(mdl, Address, Length);
    if (Irp != NULL) {
        PMDL *link = &Irp->MdlAddress;
        while (Secondary && *link != NULL)
            link = &(*link)->Next;
        *link = mdl;
    }
    return mdl;
}

void IoFreeMdl(PMDL Mdl)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    SIM_OBJECT(Mdl, Descriptor);
    if (Mdl->MdlFlags & MDL_PAGES_LOCKED)
        SimViolation("BadMdl", "an MDL was freed while its pages were locked");
    SimFreeObject(Mdl);
}

void MmBuildMdlForNonPagedPool(PMDL Mdl)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    if (Mdl->MdlFlags & MDL_PAGES_LOCKED)
        SimViolation("BadMdl", "an MDL was built for nonpaged pool while its pages were locked");
    NumberPages(Mdl);
    Mdl->MappedSystemVa = SimMdlAddress(Mdl);
    Mdl->MdlFlags |= MDL_SOURCE_IS_NONPAGED_POOL;
}

void IoBuildPartialMdl(PMDL Source, PMDL Target, PVOID Address, ULONG Length)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    ULONG_PTR offset = (ULONG_PTR)Address - (ULONG_PTR)SimMdlAddress(Source);
    if (offset > Source->ByteCount || Length > Source->ByteCount - offset)
        SimStop("BadMdl", "a partial MDL reaches outside its source");
    if (!(Source->MdlFlags & RESIDENT))
        SimViolation("BadMdl", "a partial MDL was built from one whose pages are not locked");
    Point(Target, Address, Length != 0 ? Length : Source->ByteCount - (ULONG)offset);
    NumberPages(Target);
    Target->MappedSystemVa = Address;
    Target->MdlFlags = MDL_PARTIAL | (Source->MdlFlags & (MDL_MAPPED_TO_SYSTEM_VA | MDL_SOURCE_IS_NONPAGED_POOL));
}

void MmProbeAndLockPages(PMDL Mdl, KPROCESSOR_MODE Mode IGNORED, LOCK_OPERATION Operation)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    if (Mdl->MdlFlags & RESIDENT)
        SimViolation("BadMdl", "pages were locked through an MDL that is locked, partial or of nonpaged pool");
    NumberPages(Mdl);
    Mdl->MdlFlags |= MDL_PAGES_LOCKED | (Operation != IoReadAccess ? MDL_WRITE_OPERATION : 0);
}

void MmUnlockPages(PMDL Mdl)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    if (!(Mdl->MdlFlags & MDL_PAGES_LOCKED))
        SimViolation("BadMdl", "pages were unlocked that are not locked");
    Mdl->MdlFlags &= ~(MDL_PAGES_LOCKED | MDL_WRITE_OPERATION | MAPPED);
}

PVOID MmMapLockedPagesSpecifyCache(PMDL Mdl, KPROCESSOR_MODE Mode, MEMORY_CACHING_TYPE Caching IGNORED, PVOID Wanted,
                                   ULONG BugCheckOnFailure, ULONG Priority IGNORED)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    if (Mode != KernelMode || Wanted != NULL)
        SimUnsupported("it maps memory into a process, or at an address of its choice");
    if (!(Mdl->MdlFlags & RESIDENT))
        SimStop("BadMdl", "pages were mapped that are not locked");
    if (Mdl->MdlFlags & (MDL_MAPPED_TO_SYSTEM_VA | MDL_SOURCE_IS_NONPAGED_POOL))
        SimViolation("BadMdl", "pages were mapped that have a system address already");
    if (!BugCheckOnFailure && SimShouldFail())
        return NULL;
    Mdl->MdlFlags |= Mdl->MdlFlags & MDL_PARTIAL ? MAPPED : MDL_MAPPED_TO_SYSTEM_VA;
    Mdl->MappedSystemVa = SimMdlAddress(Mdl);
    return Mdl->MappedSystemVa;
}

PVOID MmMapLockedPages(PMDL Mdl, KPROCESSOR_MODE Mode)
{
    return MmMapLockedPagesSpecifyCache(Mdl, Mode, MmCached, NULL, TRUE, 0);
}

void MmUnmapLockedPages(PVOID Address, PMDL Mdl)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    if (!(Mdl->MdlFlags & MDL_MAPPED_TO_SYSTEM_VA) || Address != Mdl->MappedSystemVa)
        SimViolation("BadMdl", "pages were unmapped that are not mapped at that address");
    Mdl->MdlFlags &= ~MAPPED;
}

/* The MDL is pool, which the driver frees after its pages. */
PMDL MmAllocatePagesForMdlEx(PHYSICAL_ADDRESS Lowest, PHYSICAL_ADDRESS Highest, PHYSICAL_ADDRESS Skip IGNORED,
                             SIZE_T Size, MEMORY_CACHING_TYPE Caching, ULONG Flags)
{
    if (Size > MAXULONG - PAGE_SIZE)
        return NULL;
    SIZE_T whole = ALIGN_UP_BY(Size, PAGE_SIZE);
    void *pages = MmAllocateContiguousMemorySpecifyCache(whole, Lowest, Highest, (PHYSICAL_ADDRESS){0}, Caching);
    PMDL mdl = pages != NULL ? ExAllocatePoolWithTag(NonPagedPoolNx, MmSizeOfMdl(pages, Size), PAGES_TAG) : NULL;
    if (mdl == NULL) {
        if (pages != NULL)
            MmFreeContiguousMemory(pages);
        return NULL;
    }
    if (!(Flags & MM_DONT_ZERO_ALLOCATION))
        memset(pages, 0, whole);
    Initialize(mdl, pages, (ULONG)Size);
    MmProbeAndLockPages(mdl, KernelMode, IoReadAccess);
    return mdl;
}

PMDL MmAllocatePagesForMdl(PHYSICAL_ADDRESS Lowest, PHYSICAL_ADDRESS Highest, PHYSICAL_ADDRESS Skip, SIZE_T Size)
{
    return MmAllocatePagesForMdlEx(Lowest, Highest, Skip, Size, MmCached, 0);
}

void MmFreePagesFromMdl(PMDL Mdl)
{
    MmUnlockPages(Mdl);
    MmFreeContiguousMemory(Mdl->StartVa);
}

PMDL NdisAllocateMdl(NDIS_HANDLE Handle IGNORED, PVOID Address, ULONG Length)
{
    PMDL mdl = IoAllocateMdl(Address, Length, FALSE, FALSE, NULL);
    if (mdl != NULL)
        MmBuildMdlForNonPagedPool(mdl);
    return mdl;
}

void NdisFreeMdl(PMDL Mdl)
{
    IoFreeMdl(Mdl);
}
