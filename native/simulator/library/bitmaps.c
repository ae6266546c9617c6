/* Bitmaps, and finding bits in a word. */
#include "library.h"

#define NOT_FOUND MAXULONG

static BOOLEAN IsSet(const RTL_BITMAP *Map, ULONG Bit)
{
    return Map->Buffer[Bit / 32] >> Bit % 32 & 1;
}

static BOOLEAN Holds(const RTL_BITMAP *Map, ULONG Start, ULONG Count)
{
    return (ULONG64)Start + Count <= Map->SizeOfBitMap;
}

static void Fill(PRTL_BITMAP Map, ULONG Start, ULONG Count, BOOLEAN Set)
{
    if (!Holds(Map, Start, Count))
        SimStop("BadParameter", "%s would write past the end of a bitmap", SimCalledAs("a function"));
    for (ULONG bit = Start; bit < Start + Count; bit++)
        Map->Buffer[bit / 32] ^= (ULONG)(IsSet(Map, bit) != Set) << bit % 32;
}

static ULONG CountSet(const RTL_BITMAP *Map, ULONG Start, ULONG Count)
{
    ULONG set = 0;
    for (ULONG bit = Start; bit < Start + Count; bit++)
        set += IsSet(Map, bit);
    return set;
}

static ULONG FindFrom(const RTL_BITMAP *Map, ULONG Count, ULONG Start, BOOLEAN Set)
{
    for (ULONG bit = Start, run = 0;; bit++) {
        if (run == Count)
            return bit - run;
        if (bit >= Map->SizeOfBitMap)
            return NOT_FOUND;
        run = IsSet(Map, bit) == Set ? run + 1 : 0;
    }
}

static ULONG Find(PRTL_BITMAP Map, ULONG Count, ULONG Hint, BOOLEAN Set, BOOLEAN Flip)
{
    ULONG found = Hint < Map->SizeOfBitMap ? FindFrom(Map, Count, Hint, Set) : NOT_FOUND;
    if (found == NOT_FOUND)
        found = FindFrom(Map, Count, 0, Set);
    if (found != NOT_FOUND && Flip)
        Fill(Map, found, Count, !Set);
    return found;
}

void RtlInitializeBitMap(PRTL_BITMAP Map, PULONG Buffer, ULONG Bits)
{
    Map->SizeOfBitMap = Bits;
    Map->Buffer = Buffer;
}

void RtlSetBit(PRTL_BITMAP Map, ULONG Bit)
{
    Fill(Map, Bit, 1, TRUE);
}

void RtlClearBit(PRTL_BITMAP Map, ULONG Bit)
{
    Fill(Map, Bit, 1, FALSE);
}

BOOLEAN RtlTestBit(PRTL_BITMAP Map, ULONG Bit)
{
    return IsSet(Map, Bit);
}

void RtlSetBits(PRTL_BITMAP Map, ULONG Start, ULONG Count)
{
    Fill(Map, Start, Count, TRUE);
}

void RtlClearBits(PRTL_BITMAP Map, ULONG Start, ULONG Count)
{
    Fill(Map, Start, Count, FALSE);
}

void RtlSetAllBits(PRTL_BITMAP Map)
{
    memset(Map->Buffer, 0xFF, ALIGN_UP_BY(Map->SizeOfBitMap, 32) / 8);
}

void RtlClearAllBits(PRTL_BITMAP Map)
{
    memset(Map->Buffer, 0, ALIGN_UP_BY(Map->SizeOfBitMap, 32) / 8);
}

BOOLEAN RtlAreBitsSet(PRTL_BITMAP Map, ULONG Start, ULONG Count)
{
    return Count != 0 && Holds(Map, Start, Count) && CountSet(Map, Start, Count) == Count;
}

BOOLEAN RtlAreBitsClear(PRTL_BITMAP Map, ULONG Start, ULONG Count)
{
    return Count != 0 && Holds(Map, Start, Count) && CountSet(Map, Start, Count) == 0;
}

ULONG RtlFindClearBits(PRTL_BITMAP Map, ULONG Count, ULONG Hint)
{
    return Find(Map, Count, Hint, FALSE, FALSE);
}

ULONG RtlFindSetBits(PRTL_BITMAP Map, ULONG Count, ULONG Hint)
{
    return Find(Map, Count, Hint, TRUE, FALSE);
}

ULONG RtlFindClearBitsAndSet(PRTL_BITMAP Map, ULONG Count, ULONG Hint)
{
    return Find(Map, Count, Hint, FALSE, TRUE);
}

ULONG RtlFindSetBitsAndClear(PRTL_BITMAP Map, ULONG Count, ULONG Hint)
{
    return Find(Map, Count, Hint, TRUE, TRUE);
}

ULONG RtlNumberOfSetBits(PRTL_BITMAP Map)
{
    return CountSet(Map, 0, Map->SizeOfBitMap);
}

ULONG RtlNumberOfClearBits(PRTL_BITMAP Map)
{
    return Map->SizeOfBitMap - RtlNumberOfSetBits(Map);
}

CCHAR RtlFindLeastSignificantBit(ULONGLONG Set)
{
    return (CCHAR)(Set == 0 ? -1 : __builtin_ctzll(Set));
}

CCHAR RtlFindMostSignificantBit(ULONGLONG Set)
{
    return (CCHAR)(Set == 0 ? -1 : 63 - __builtin_clzll(Set));
}

ULONG RtlNumberOfSetBitsUlongPtr(ULONG_PTR Set)
{
    return (ULONG)__builtin_popcountll(Set);
}
