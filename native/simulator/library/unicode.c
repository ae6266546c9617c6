/* Converting between UTF-16, UTF-8 and the ANSI code page. */
#include "library.h"

#define REPLACEMENT 0xFFFD

/* Where code page 1252 differs from Latin-1. */
static const WCHAR From0x80[32] = {
    0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178,
};

/* Counts what is written, and what would be if Buffer is NULL. */
typedef struct OUTPUT {
    UCHAR *Buffer;
    ULONG Room, Length;
    NTSTATUS Status;
} OUTPUT;

WCHAR SimFromAnsi(CHAR Character)
{
    UCHAR byte = (UCHAR)Character;
    return byte >= 0x80 && byte < 0xA0 ? From0x80[byte - 0x80] : byte;
}

CHAR SimToAnsi(WCHAR Character)
{
    if (Character < 0x80 || (Character >= 0xA0 && Character <= 0xFF))
        return (CHAR)Character;
    for (size_t i = 0; i < ARRAYSIZE(From0x80); i++) {
        if (From0x80[i] == Character)
            return (CHAR)(0x80 + i);
    }
    return '?';
}

size_t SimWideLength(const WCHAR *Text, size_t Most)
{
    size_t length = 0;
    while (length < Most && Text[length] != 0)
        length++;
    return length;
}

NTSTATUS RtlMultiByteToUnicodeN(PWCH To, ULONG Room, PULONG Written, const CHAR *From, ULONG Length)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    ULONG count = min(Room / (ULONG)sizeof(WCHAR), Length);
    for (ULONG i = 0; i < count; i++)
        To[i] = SimFromAnsi(From[i]);
    if (Written != NULL)
        *Written = count * sizeof(WCHAR);
    return STATUS_SUCCESS;
}

NTSTATUS RtlUnicodeToMultiByteN(PCHAR To, ULONG Room, PULONG Written, PCWSTR From, ULONG Length)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    ULONG count = min(Room, Length / (ULONG)sizeof(WCHAR));
    for (ULONG i = 0; i < count; i++)
        To[i] = SimToAnsi(From[i]);
    if (Written != NULL)
        *Written = count;
    return STATUS_SUCCESS;
}

/* A character is written whole or not at all. */
static void Put(OUTPUT *Output, const void *Bytes, ULONG Length)
{
    if (Output->Buffer != NULL && Length > Output->Room - Output->Length) {
        Output->Status = STATUS_BUFFER_TOO_SMALL;
        return;
    }
    if (Output->Buffer != NULL)
        memcpy(Output->Buffer + Output->Length, Bytes, Length);
    Output->Length += Length;
}

static ULONG Replace(OUTPUT *Output)
{
    Output->Status = STATUS_SOME_NOT_MAPPED;
    return REPLACEMENT;
}

static BOOLEAN IsSurrogate(ULONG Point)
{
    return Point >= 0xD800 && Point <= 0xDFFF;
}

static NTSTATUS Finish(const OUTPUT *Output, PULONG Written)
{
    if (Written != NULL)
        *Written = Output->Length;
    return Output->Buffer == NULL && Written == NULL ? STATUS_INVALID_PARAMETER : Output->Status;
}

NTSTATUS RtlUTF8ToUnicodeN(PWSTR To, ULONG Room, PULONG Written, const CHAR *From, ULONG Length)
{
    static const ULONG least[] = {0, 0x80, 0x800, 0x10000};
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    OUTPUT output = {.Buffer = (UCHAR *)To, .Room = Room};
    for (ULONG at = 0; at < Length && NT_SUCCESS(output.Status);) {
        UCHAR lead = (UCHAR)From[at++];
        ULONG wanted = lead >= 0xF8 || lead < 0xC0 ? 0 : lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1, found = 0;
        ULONG point = wanted == 0 ? lead : lead & 0x3Fu >> wanted;
        for (; found < wanted && at < Length && (From[at] & 0xC0) == 0x80; found++)
            point = point << 6 | (From[at++] & 0x3F);
        if (found != wanted || (wanted == 0 && lead >= 0x80) || point < least[wanted] || point > 0x10FFFF ||
            IsSurrogate(point))
            point = Replace(&output);
        WCHAR units[] = {(WCHAR)(point < 0x10000 ? point : 0xD7C0 + (point >> 10)), (WCHAR)(0xDC00 | (point & 0x3FF))};
        Put(&output, units, point < 0x10000 ? sizeof(WCHAR) : sizeof(units));
    }
    return Finish(&output, Written);
}

NTSTATUS RtlUnicodeToUTF8N(PCHAR To, ULONG Room, PULONG Written, PCWSTR From, ULONG Length)
{
    static const UCHAR leads[] = {0, 0xC0, 0xE0, 0xF0};
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    OUTPUT output = {.Buffer = (UCHAR *)To, .Room = Room};
    for (ULONG at = 0, count = Length / sizeof(WCHAR); at < count && NT_SUCCESS(output.Status);) {
        ULONG point = From[at++];
        if ((point & 0xFC00) == 0xD800 && at < count && (From[at] & 0xFC00) == 0xDC00)
            point = (point - 0xD7C0) << 10 | (From[at++] & 0x3FF);
        else if (IsSurrogate(point))
            point = Replace(&output);
        ULONG trailing = (point >= 0x80) + (point >= 0x800) + (point >= 0x10000);
        UCHAR bytes[4] = {(UCHAR)(leads[trailing] | point >> 6 * trailing)};
        for (ULONG i = 1; i <= trailing; i++)
            bytes[i] = 0x80 | (point >> 6 * (trailing - i) & 0x3F);
        Put(&output, bytes, trailing + 1);
    }
    return Finish(&output, Written);
}
