/* Pool: poisoned when allocated and when freed, guarded against overruns, and listed for the leak check. */
#include <stdlib.h>
#include <string.h>

#include "timer.h"

#ifndef __has_feature
#define __has_feature(Feature) 0 /* NOLINT: the name is Clang's */
#endif
#if __has_feature(memory_sanitizer)
#include <sanitizer/msan_interface.h>
#endif

#define POISON 0xCD
#define LIVE 0x4556494C

/* Under AddressSanitizer a guard would only hide the reads that go past the end. */
#if __has_feature(address_sanitizer) || defined(__SANITIZE_ADDRESS__)
#define GUARD ""
#else
#define GUARD "\xA5\x5A\xC3\x3C\x96\x69\xE1\x1E"
#endif
#define GUARD_SIZE (sizeof(GUARD) - 1)

typedef struct BLOCK {
    LIST_ENTRY Link;
    size_t Size;
    const char *What;
    ULONG Tag;
    ULONG Magic;
    ULONG Shard;
    BOOLEAN Paged;
    BOOLEAN Foreign;
    USHORT Padding; /* between what malloc gave and this */
} BLOCK;

C_ASSERT(sizeof(BLOCK) % 16 == 0);

typedef struct HOST_CACHE_ALIGNED SHARD {
    SIM_LOCK Lock;
    LIST_ENTRY Blocks;
} SHARD;

static SHARD Shards[SIM_SHARDS];

void SimPoison(void *Memory, size_t Size)
{
    /* Called through a pointer, or the compiler would drop a fill that free follows. */
    static void *(*const volatile fill)(void *, int, size_t) = memset;
    fill(Memory, POISON, Size);
#if __has_feature(memory_sanitizer)
    __msan_poison(Memory, Size);
#endif
}

static void *Allocate(size_t Size, const char *What, ULONG Tag, BOOLEAN Paged, size_t Alignment)
{
    size_t slack = Alignment - MEMORY_ALLOCATION_ALIGNMENT;
    UCHAR *start = Size <= (size_t)-1 / 2 ? malloc(slack + sizeof(BLOCK) + Size + GUARD_SIZE) : NULL;
    if (start == NULL)
        return NULL;
    USHORT padding = (USHORT)((0 - (ULONG_PTR)start - sizeof(BLOCK)) & slack);
    BLOCK *block = (BLOCK *)(start + padding);
    ULONG index = (ULONG)SimThreadId() % SIM_SHARDS;
    *block = (BLOCK){.Size = Size,
                     .What = What,
                     .Tag = Tag,
                     .Magic = LIVE,
                     .Shard = index,
                     .Paged = Paged,
                     .Foreign = SimThread.Foreign,
                     .Padding = padding};
    memcpy((UCHAR *)(block + 1) + Size, GUARD, GUARD_SIZE);

    SimLock(&Shards[index].Lock);
    InsertTailList(SimList(&Shards[index].Blocks), &block->Link);
    SimUnlock(&Shards[index].Lock);
    return block + 1;
}

typedef struct TAG_TEXT {
    char Text[sizeof(ULONG) + 1];
} TAG_TEXT;

static TAG_TEXT SpellTag(ULONG Tag)
{
    TAG_TEXT spelt = {0};
    for (size_t i = 0; i < sizeof(Tag); i++, Tag >>= 8)
        spelt.Text[i] = (char)((UCHAR)Tag >= ' ' && (UCHAR)Tag <= '~' ? (UCHAR)Tag : '.');
    return spelt;
}

static void CheckPagedAccess(BOOLEAN Paged)
{
    if (Paged && SimThread.Frame.Irql >= DISPATCH_LEVEL)
        SimViolation("PagedPoolAtDispatchLevel", "paged pool was allocated or freed at IRQL %d", SimThread.Frame.Irql);
}

static void CheckGuard(const BLOCK *Block)
{
    if (memcmp((const UCHAR *)(Block + 1) + Block->Size, GUARD, GUARD_SIZE) != 0)
        SimStop("PoolOverrun", "a write went past the end of %lu bytes of pool, tagged '%s'",
                (unsigned long)Block->Size, SpellTag(Block->Tag).Text);
}

static void Free(void *Memory, ULONG Tag)
{
    BLOCK *block = Memory == NULL ? NULL : (BLOCK *)Memory - 1;
    if (block == NULL || block->Magic != LIVE)
        SimStop("BadPoolFree", "freed memory that is not allocated");
    /* ExFreePool is a free without a tag. */
    if (Tag != 0 && block->Tag != Tag)
        SimViolation("BadPoolFree", "memory tagged '%s' was freed as '%s'", SpellTag(block->Tag).Text,
                     SpellTag(Tag).Text);
    CheckGuard(block);
    if (block->Foreign)
        SimCheckNoTimerIn(Memory, block->Size);
    CheckPagedAccess(block->Paged != 0);

    SimLock(&Shards[block->Shard].Lock);
    RemoveEntryList(&block->Link);
    SimUnlock(&Shards[block->Shard].Lock);
    UCHAR *start = (UCHAR *)block - block->Padding;
    SimPoison(block, sizeof(BLOCK) + block->Size);
    free(start);
}

void *SimAllocatePool(size_t Size, ULONG Tag, BOOLEAN Paged, size_t Alignment)
{
    CheckPagedAccess(Paged);
    if (Size == 0)
        SimViolation("BadPoolRequest", "asked for no bytes of pool, tagged '%s'", SpellTag(Tag).Text);
    /* Windows promises this. Our drivers do not count on it, and the slack would hide their overruns from a sanitizer.
     */
    if (Size >= PAGE_SIZE && SimThread.Foreign)
        Alignment = PAGE_SIZE;
    void *memory =
        SimShouldFail() ? NULL : Allocate(Size, "pool block", Tag, Paged, max(Alignment, MEMORY_ALLOCATION_ALIGNMENT));
    if (memory != NULL)
        SimPoison(memory, Size);
    return memory;
}

PVOID ExAllocatePoolWithTag(POOL_TYPE PoolType, SIZE_T NumberOfBytes, ULONG Tag)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    BOOLEAN paged = (PoolType & PagedPool) != 0;
    if (!paged && !(PoolType & NonPagedPoolNx))
        SimViolation("BadPoolRequest", "asked for executable pool, tagged '%s'", SpellTag(Tag).Text);
    void *memory =
        SimAllocatePool(NumberOfBytes, Tag, paged, PoolType & NonPagedPoolBaseCacheAligned ? SIM_CACHE_LINE : 1);
    if (memory == NULL && (PoolType & POOL_RAISE_IF_ALLOCATION_FAILURE))
        SimUnsupported("%s would raise an exception", SimCalledAs(__func__));
    return memory != NULL && (PoolType & POOL_ZERO_ALLOCATION) ? memset(memory, 0, NumberOfBytes) : memory;
}

void ExFreePoolWithTag(PVOID P, ULONG Tag)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    Free(P, Tag);
}

void *SimAllocateObject(size_t Size, const char *What)
{
    void *object = SimShouldFail() ? NULL : Allocate(Size, What, 0, FALSE, MEMORY_ALLOCATION_ALIGNMENT);
    return object == NULL ? NULL : memset(object, 0, Size);
}

void *SimAllocateRecord(size_t Size, const char *What)
{
    void *record = Allocate(Size, What, 0, FALSE, MEMORY_ALLOCATION_ALIGNMENT);
    if (record == NULL)
        SimUnsupported("it has used up the simulator's memory");
    return memset(record, 0, Size);
}

void *SimCheckObject(const void *Object, const char *What, const char *Function)
{
    BLOCK *block = (ULONG_PTR)Object < PAGE_SIZE ? NULL : (BLOCK *)Object - 1;
    if (block == NULL || block->Magic != LIVE || block->What != What)
        SimStop("BadHandle", "%s was given something other than a live %s", SimCalledAs(Function), What);
    return block + 1;
}

void SimFreeObject(void *Object)
{
    Free(Object, 0);
}

void SimExemptFromLeakCheck(void)
{
    SHARD *shard = &Shards[SimThreadId() % SIM_SHARDS];
    SimLock(&shard->Lock);
    while (!IsListEmpty(SimList(&shard->Blocks)))
        InitializeListHead(RemoveHeadList(&shard->Blocks));
    SimUnlock(&shard->Lock);
}

/* Takes the first block that is left, and all of its kind, off the lists. Returns how many they were. */
static ULONG TakeLeak(BLOCK *Kind)
{
    ULONG count = 0;
    for (SHARD *shard = Shards; shard < Shards + SIM_SHARDS; shard++) {
        SimLock(&shard->Lock);
        for (PLIST_ENTRY link = SimList(&shard->Blocks)->Flink, next; link != &shard->Blocks; link = next) {
            const BLOCK *block = CONTAINING_RECORD(link, BLOCK, Link);
            next = link->Flink;
            CheckGuard(block);
            if (count == 0)
                *Kind = (BLOCK){.What = block->What, .Tag = block->Tag, .Foreign = block->Foreign};
            if (block->What == Kind->What && block->Tag == Kind->Tag && block->Foreign == Kind->Foreign) {
                count++;
                Kind->Size += block->Size;
                RemoveEntryList(link);
                InitializeListHead(link);
            }
        }
        SimUnlock(&shard->Lock);
    }
    return count;
}

void SimCheckForLeaks(void)
{
    BLOCK leak;
    if (SimBinaryHost != NULL)
        SimCheckNoTimerAtUnload();
    for (ULONG count; (count = TakeLeak(&leak)) != 0;) {
        const char *plural = count == 1 ? "" : "s", *verb = count == 1 ? "is" : "are";
        if (leak.Tag == 0)
            SimViolationBy(leak.Foreign, "LeakAtUnload", "%u %s%s %s left", (unsigned)count, leak.What, plural, verb);
        else
            SimViolationBy(leak.Foreign, "LeakAtUnload", "%u %s%s of %llu bytes, tagged '%s', %s left", (unsigned)count,
                           leak.What, plural, (unsigned long long)leak.Size, SpellTag(leak.Tag).Text, verb);
    }
}
