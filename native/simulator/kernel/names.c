/* Names, numbers in text, and GUIDs. The simulator's own names are ASCII. */
#include <stdio.h>
#include <string.h>

#include "kernel.h"

static int ToUpper(char Character)
{
    return Character >= 'a' && Character <= 'z' ? Character - 'a' + 'A' : Character;
}

BOOLEAN SimNarrow(const UNICODE_STRING *String, char Name[SIM_MAX_NAME])
{
    size_t length = String->Length / sizeof(WCHAR), i = 0;
    for (; i < length && i < SIM_MAX_NAME - 1 && String->Buffer[i] != 0 && String->Buffer[i] < 0x80; i++)
        Name[i] = (char)String->Buffer[i];
    Name[i == length ? i : 0] = 0;
    return i == length;
}

UNICODE_STRING SimWiden(const char *Name, WCHAR Storage[SIM_MAX_NAME])
{
    size_t length = 0;
    for (; Name[length] != 0 && length < SIM_MAX_NAME - 1; length++)
        Storage[length] = (UCHAR)Name[length];
    Storage[length] = 0;
    return (UNICODE_STRING){(USHORT)(length * sizeof(WCHAR)), SIM_MAX_NAME * sizeof(WCHAR), Storage};
}

const char *SimAfterPrefix(const char *Name, const char *Prefix)
{
    for (; *Prefix != 0; Name++, Prefix++) {
        if (ToUpper(*Name) != ToUpper(*Prefix))
            return NULL;
    }
    return Name;
}

BOOLEAN SimSameName(const char *A, const char *B)
{
    const char *rest = SimAfterPrefix(A, B);
    return rest != NULL && *rest == 0;
}

/* Runs of capitals, each Step apart, whose small letters lie Distance above them. */
static const struct {
    WCHAR First, Last, Step, Distance;
} Capitals[] = {
    {'A', 'Z', 1, 32},     {0xC0, 0xD6, 1, 32},   {0xD8, 0xDE, 1, 32},   {0x100, 0x12E, 2, 1},
    {0x132, 0x136, 2, 1},  {0x139, 0x147, 2, 1},  {0x14A, 0x176, 2, 1},  {0x179, 0x17D, 2, 1},
    {0x391, 0x3A1, 1, 32}, {0x3A3, 0x3AB, 1, 32}, {0x400, 0x40F, 1, 80}, {0x410, 0x42F, 1, 32},
};

static BOOLEAN IsCapitalOf(size_t Run, int Character)
{
    return Character >= Capitals[Run].First && Character <= Capitals[Run].Last &&
           (Character - Capitals[Run].First) % Capitals[Run].Step == 0;
}

WCHAR SimUpcase(WCHAR Character)
{
    for (size_t run = 0; run < ARRAYSIZE(Capitals) && Character >= Capitals[run].First; run++) {
        if (IsCapitalOf(run, Character - Capitals[run].Distance))
            return (WCHAR)(Character - Capitals[run].Distance);
    }
    return Character;
}

WCHAR SimDowncase(WCHAR Character)
{
    for (size_t run = 0; run < ARRAYSIZE(Capitals); run++) {
        if (IsCapitalOf(run, Character))
            return (WCHAR)(Character + Capitals[run].Distance);
    }
    return Character;
}

LONG SimCompareText(const UNICODE_STRING *A, const UNICODE_STRING *B, BOOLEAN IgnoreCase)
{
    LONG lengthA = A->Length / 2, lengthB = B->Length / 2;
    for (LONG i = 0; i < lengthA && i < lengthB; i++) {
        WCHAR a = A->Buffer[i], b = B->Buffer[i];
        LONG difference = IgnoreCase && a != b ? SimUpcase(a) - SimUpcase(b) : a - b;
        if (difference != 0)
            return difference;
    }
    return lengthA - lengthB;
}

ULONG SimDigit(WCHAR Character)
{
    WCHAR capital = SimUpcase(Character);
    if (capital >= '0' && capital <= '9')
        return capital - (ULONG)'0';
    return capital >= 'A' && capital <= 'Z' ? capital - (ULONG)'A' + 10 : MAXULONG;
}

ULONG SimParseNumber(const UNICODE_STRING *Text, ULONG Base)
{
    const WCHAR *text = Text->Buffer;
    size_t at = 0, length = Text->Length / sizeof(WCHAR);
    while (at < length && text[at] <= ' ')
        at++;
    BOOLEAN negative = at < length && text[at] == '-';
    if (negative || (at < length && text[at] == '+'))
        at++;
    if (Base == 0) {
        WCHAR prefix = at + 1 < length && text[at] == '0' ? text[at + 1] : 0;
        Base = prefix == 'x' ? 16 : prefix == 'o' ? 8 : prefix == 'b' ? 2 : 10;
        at += Base == 10 ? 0 : 2;
    }
    ULONG number = 0;
    for (; at < length && SimDigit(text[at]) < Base; at++)
        number = number * Base + SimDigit(text[at]);
    return negative ? 0 - number : number;
}

UNICODE_STRING SimGuidName(const char *Prefix, const GUID *Guid, WCHAR Storage[SIM_MAX_NAME])
{
    char name[SIM_MAX_NAME];
    const UCHAR *tail = Guid->Data4;
    (void)snprintf(name, sizeof(name), "%s{%08X-%04X-%04X-%02X%02X-%02X%02X%02X%02X%02X%02X}", Prefix,
                   (unsigned)Guid->Data1, Guid->Data2, Guid->Data3, tail[0], tail[1], tail[2], tail[3], tail[4],
                   tail[5], tail[6], tail[7]);
    return SimWiden(name, Storage);
}

NTSTATUS RtlGUIDFromString(PCUNICODE_STRING GuidString, GUID *Guid)
{
    static const char shape[] = "{XXXXXXXX-XXXX-XXXX-XXXX-XXXXXXXXXXXX}", digits[] = "0123456789ABCDEF";
    /* Where each byte of the text lies in memory. */
    static const UCHAR order[sizeof(GUID)] = {3, 2, 1, 0, 5, 4, 7, 6, 8, 9, 10, 11, 12, 13, 14, 15};

    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    char text[SIM_MAX_NAME] = {0};
    if (!SimNarrow(GuidString, text) || strlen(text) != strlen(shape) || SimShouldFailOurs())
        return STATUS_INVALID_PARAMETER;
    UCHAR bytes[sizeof(GUID)] = {0};
    for (size_t i = 0, count = 0; shape[i] != 0; i++) {
        const char *digit = strchr(digits, ToUpper(text[i]));
        if (shape[i] == 'X' ? digit == NULL : text[i] != shape[i])
            return STATUS_INVALID_PARAMETER;
        if (shape[i] == 'X') {
            UCHAR *byte = &bytes[order[count++ / 2]];
            *byte = (UCHAR)(*byte << 4 | (digit - digits));
        }
    }
    memcpy(Guid, bytes, sizeof(bytes));
    return STATUS_SUCCESS;
}
