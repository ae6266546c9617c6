/* Buffers that end where the memory does. */
#include <stdlib.h>
#include <sys/mman.h>

#include "binary.h"

#define GUARD_SIZE (64 << 10)
/* Mapping costs more than the rest of a request, so a few small mappings are used again. */
#define MAX_SPARE 16
#define MAX_SPARE_SIZE (64 << 10)

typedef struct MAPPING {
    LIST_ENTRY Link;
    UCHAR *Guard;
    size_t Room, Size;
} MAPPING;

static SIM_LOCK Lock; /* guards all three */
static LIST_ENTRY InUse, Spare;
static int SpareCount;

static MAPPING *TakeSpare(size_t Room)
{
    MAPPING *found = NULL;
    SimLock(&Lock);
    SIM_FOR_EACH (entry, &Spare) {
        if (CONTAINING_RECORD(entry, MAPPING, Link)->Room == Room) {
            found = CONTAINING_RECORD(entry, MAPPING, Link);
            RemoveEntryList(entry);
            SpareCount--;
            break;
        }
    }
    SimUnlock(&Lock);
    return found;
}

static void Unmap(MAPPING *Mapping)
{
    (void)munmap(Mapping->Guard - Mapping->Room, Mapping->Room + GUARD_SIZE);
    free(Mapping);
}

static MAPPING *Map(size_t Room)
{
    MAPPING *mapping = malloc(sizeof(*mapping));
    UCHAR *start = mapping ? mmap(NULL, Room + GUARD_SIZE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) : MAP_FAILED;
    if (start == MAP_FAILED) {
        free(mapping);
        return NULL;
    }
    *mapping = (MAPPING){.Guard = start + Room, .Room = Room};
    if (mprotect(start, Room, PROT_READ | PROT_WRITE) == 0)
        return mapping;
    Unmap(mapping);
    return NULL;
}

void *AllocateGuarded(size_t Size)
{
    size_t room = ALIGN_UP_BY(max(Size, 1), HOST_PAGE);
    MAPPING *mapping = TakeSpare(room);
    if (mapping == NULL)
        mapping = Map(room);
    if (mapping == NULL)
        return NULL;
    mapping->Size = Size;
    SimLock(&Lock);
    InsertHeadList(SimList(&InUse), &mapping->Link);
    SimUnlock(&Lock);
    return mapping->Guard - Size;
}

static MAPPING *FindByGuard(ULONG64 Address)
{
    SIM_FOR_EACH (entry, &InUse) {
        MAPPING *mapping = CONTAINING_RECORD(entry, MAPPING, Link);
        if (Address - (ULONG64)mapping->Guard < GUARD_SIZE)
            return mapping;
    }
    return NULL;
}

void FreeGuarded(void *Memory, size_t Size)
{
    SimLock(&Lock);
    MAPPING *mapping = FindByGuard((ULONG64)Memory + Size);
    if (mapping == NULL)
        SimStop("BadPoolFree", "a buffer was freed that is not allocated");
    RemoveEntryList(&mapping->Link);
    BOOLEAN keep = SpareCount < MAX_SPARE && mapping->Room <= MAX_SPARE_SIZE;
    if (keep) {
        InsertHeadList(SimList(&Spare), &mapping->Link);
        SpareCount++;
    }
    SimUnlock(&Lock);
    if (!keep)
        Unmap(mapping);
}

BOOLEAN FindOverrun(ULONG64 Address, size_t *Size, size_t *Offset)
{
    /* Without the lock, which the thread that faulted may hold. The process is about to end. */
    const MAPPING *mapping = FindByGuard(Address);
    if (mapping == NULL)
        return FALSE;
    *Size = mapping->Size;
    *Offset = Address - (ULONG64)mapping->Guard + mapping->Size;
    return TRUE;
}
