/* Pool: poisoned when allocated and when freed, guarded against overruns, and listed for the leak check. */
#include <stdlib.h>
#include <string.h>

#include "kernel.h"

#ifndef __has_feature
#define __has_feature(Feature) 0 /* NOLINT: the name is Clang's */
#endif
#if __has_feature(memory_sanitizer)
#include <sanitizer/msan_interface.h>
#endif

#define POISON 0xCD
#define LIVE 0x4556494C
#define PAGED_POOL_BIT 1
#define POOL_ZERO_ALLOCATION 1024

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

static void *Allocate(size_t Size, const char *What, ULONG Tag, BOOLEAN Paged)
{
    if (SimShouldFail() || Size > (size_t)-1 / 2)
        return NULL;
    BLOCK *block = malloc(sizeof(BLOCK) + Size + GUARD_SIZE);
    if (block == NULL)
        return NULL;
    ULONG index = (ULONG)SimThreadId() % SIM_SHARDS;
    *block = (BLOCK){.Size = Size,
                     .What = What,
                     .Tag = Tag,
                     .Magic = LIVE,
                     .Shard = index,
                     .Paged = Paged,
                     .Foreign = SimThread.Foreign};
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

static void Free(void *Memory, ULONG Tag)
{
    BLOCK *block = Memory == NULL ? NULL : (BLOCK *)Memory - 1;
    if (block == NULL || block->Magic != LIVE)
        SimStop("BadPoolFree", "freed memory that is not allocated");
    /* ExFreePool is a free without a tag. */
    if (Tag != 0 && block->Tag != Tag)
        SimViolation("BadPoolFree", "memory tagged '%s' was freed as '%s'", SpellTag(block->Tag).Text,
                     SpellTag(Tag).Text);
    if (memcmp((UCHAR *)Memory + block->Size, GUARD, GUARD_SIZE) != 0)
        SimStop("PoolOverrun", "a write went past the end of %lu bytes of pool", (unsigned long)block->Size);
    CheckPagedAccess(block->Paged != 0);

    SimLock(&Shards[block->Shard].Lock);
    RemoveEntryList(&block->Link);
    SimUnlock(&Shards[block->Shard].Lock);
    SimPoison(block, sizeof(BLOCK) + block->Size);
    free(block);
}

PVOID ExAllocatePoolWithTag(POOL_TYPE PoolType, SIZE_T NumberOfBytes, ULONG Tag)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    BOOLEAN paged = (PoolType & PAGED_POOL_BIT) != 0;
    CheckPagedAccess(paged);
    if (NumberOfBytes == 0)
        SimViolation("BadPoolRequest", "asked for no bytes of pool, tagged '%s'", SpellTag(Tag).Text);
    if (!paged && !(PoolType & NonPagedPoolNx))
        SimViolation("BadPoolRequest", "asked for executable pool, tagged '%s'", SpellTag(Tag).Text);
    void *memory = Allocate(NumberOfBytes, "pool block", Tag, paged);
    if (memory != NULL && (PoolType & POOL_ZERO_ALLOCATION))
        memset(memory, 0, NumberOfBytes);
    else if (memory != NULL)
        SimPoison(memory, NumberOfBytes);
    return memory;
}

void ExFreePoolWithTag(PVOID P, ULONG Tag)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    Free(P, Tag);
}

void *SimAllocateObject(size_t Size, const char *What)
{
    void *object = Allocate(Size, What, 0, FALSE);
    return object == NULL ? NULL : memset(object, 0, Size);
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
    for (ULONG count; (count = TakeLeak(&leak)) != 0;) {
        const char *plural = count == 1 ? "" : "s", *verb = count == 1 ? "is" : "are";
        if (leak.Tag == 0)
            SimViolationBy(leak.Foreign, "LeakAtUnload", "%u %s%s %s left", (unsigned)count, leak.What, plural, verb);
        else
            SimViolationBy(leak.Foreign, "LeakAtUnload", "%u %s%s of %llu bytes, tagged '%s', %s left", (unsigned)count,
                           leak.What, plural, (unsigned long long)leak.Size, SpellTag(leak.Tag).Text, verb);
    }
}
