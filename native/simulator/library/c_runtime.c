/* What the kernel exports of the C library, in the "C" locale. */
#include "library.h"

#define NO_LIMIT ((size_t)-1)

/* Microsoft's EINVAL, ERANGE and STRUNCATE. */
enum { ERROR_INVALID = 22, ERROR_RANGE = 34, ERROR_TRUNCATED = 80 };

typedef int COMPARE(const void *First, const void *Second);

/* On x64 Windows, memcpy is memmove. */
void *SimImport_memcpy(void *To, const void *From, size_t Length)
{
    return memmove(To, From, Length);
}

void *SimImport_memmove(void *To, const void *From, size_t Length)
{
    return memmove(To, From, Length);
}

void *SimImport_memset(void *To, int Value, size_t Length)
{
    return memset(To, Value, Length);
}

int SimImport_memcmp(const void *First, const void *Second, size_t Length)
{
    return memcmp(First, Second, Length);
}

const void *SimImport_memchr(const void *Memory, int Wanted, size_t Length)
{
    return memchr(Memory, Wanted, Length);
}

int SimImport_memmove_s(void *To, size_t Room, const void *From, size_t Length)
{
    if (Length == 0)
        return 0;
    if (To == NULL || From == NULL)
        return ERROR_INVALID;
    if (Length > Room)
        return ERROR_RANGE;
    memmove(To, From, Length);
    return 0;
}

int SimImport_memcpy_s(void *To, size_t Room, const void *From, size_t Length)
{
    int error = SimImport_memmove_s(To, Room, From, Length);
    if (error != 0 && To != NULL)
        memset(To, 0, Room);
    return error;
}

int SimImport_isdigit(int Character)
{
    return Character >= '0' && Character <= '9';
}

int SimImport_isupper(int Character)
{
    return Character >= 'A' && Character <= 'Z';
}

int SimImport_islower(int Character)
{
    return Character >= 'a' && Character <= 'z';
}

int SimImport_isspace(int Character)
{
    return Character == ' ' || (Character >= '\t' && Character <= '\r');
}

int SimImport_isprint(int Character)
{
    return Character >= ' ' && Character <= '~';
}

int SimImport_isxdigit(int Character)
{
    return SimImport_isprint(Character) && SimDigit((WCHAR)Character) < 16;
}

int SimImport_toupper(int Character)
{
    return SimImport_islower(Character) ? Character - 'a' + 'A' : Character;
}

int SimImport_tolower(int Character)
{
    return SimImport_isupper(Character) ? Character - 'A' + 'a' : Character;
}

WCHAR SimImport_towupper(WCHAR Character)
{
    return (WCHAR)SimImport_toupper(Character);
}

WCHAR SimImport_towlower(WCHAR Character)
{
    return (WCHAR)SimImport_tolower(Character);
}

static void Swap(UCHAR *First, UCHAR *Second, size_t Size)
{
    for (size_t i = 0; i < Size; i++) {
        UCHAR byte = First[i];
        First[i] = Second[i];
        Second[i] = byte;
    }
}

/* Shell sort. The C library's qsort would call the driver in the wrong convention, and asks Linux about its memory. */
void SimImport_qsort(void *Items, size_t Count, size_t Size, COMPARE *Order)
{
    UCHAR *items = Items;
    for (size_t gap = Count; gap > 1;) {
        gap = gap / 3 + 1;
        for (size_t next = gap; next < Count; next++) {
            for (size_t i = next; i >= gap && Order(items + (i - gap) * Size, items + i * Size) > 0; i -= gap)
                Swap(items + (i - gap) * Size, items + i * Size, Size);
        }
    }
}

const void *SimImport_bsearch(const void *Key, const void *Items, size_t Count, size_t Size, COMPARE *Order)
{
    for (size_t low = 0, high = Count; low < high;) {
        size_t middle = low + (high - low) / 2;
        const void *item = (const UCHAR *)Items + middle * Size;
        int order = Order(Key, item);
        if (order == 0)
            return item;
        *(order < 0 ? &high : &low) = middle + (order > 0);
    }
    return NULL;
}

static ULONG RandomState = 1;

void SimImport_srand(ULONG Seed)
{
    RandomState = Seed;
}

/* The C standard's example, which has the range of Microsoft's. */
int SimImport_rand(void)
{
    RandomState = RandomState * 1103515245 + 12345;
    return (int)(RandomState >> 16 & 0x7FFF);
}

#define TEXT UCHAR
#define NAME(Narrow, Wide) SimImport_##Narrow
#include "c_text.h"
#undef TEXT
#undef NAME

#define TEXT WCHAR
#define NAME(Narrow, Wide) SimImport_##Wide
#include "c_text.h"
