/* Counted strings, printf and the C library. */
#include <stdio.h>

#include "cases.h"

int SimVariadic__snprintf(const ULONG64 *All), SimVariadic__snwprintf(const ULONG64 *All);
int SimVariadic_sprintf_s(const ULONG64 *All), SimVariadic__snprintf_s(const ULONG64 *All);
ULONG SimVariadic_DbgPrintEx(const ULONG64 *All);
int SimImport__wcsicmp(PCWSTR First, PCWSTR Second), SimImport_atoi(const char *Text);
int SimImport_strncpy_s(char *To, size_t Room, const char *From, size_t Most),
    SimImport_strcat_s(char *To, size_t Room, const char *From);
PCWSTR SimImport_wcsstr(PCWSTR Text, PCWSTR Wanted), SimImport_wcsrchr(PCWSTR Text, WCHAR Wanted);
char *SimImport__strupr(char *Text), *SimImport__itoa(int Value, char *To, int Base);

static BOOLEAN Prints(const char *Expected, const char *Format, const ULONG64 *Arguments)
{
    char text[128] = {0};
    return SimFormat(text, sizeof(text) - 1, FALSE, Format, Arguments) == strlen(Expected) &&
           strcmp(text, Expected) == 0;
}

CASE(NumbersPrintAsTheHostsLibraryPrintsThem)
{
    static const char *const flags[] = {"", "-", "+", " ", "0", "#", "#0", "-+"}, *const sizes[] = {"", "7", ".0",
                                                                                                    "9.4"};
    static const int values[] = {0, 1, -1, 255, -70000, MAXLONG, -MAXLONG - 1};
    for (size_t i = 0; i < ARRAYSIZE(flags) * ARRAYSIZE(sizes) * 2; i++) {
        for (const char *kind = "duoxX"; *kind != 0; kind++) {
            for (size_t v = 0; v < ARRAYSIZE(values); v++) {
                char format[16], expected[32];
                (void)snprintf(format, sizeof(format), "%%%s%s%s%c", flags[i % 8], sizes[i / 8 % 4], i < 32 ? "" : "h",
                               *kind);
                (void)snprintf(expected, sizeof(expected), format, values[v]);
                /* The high half of a slot is whatever was there. */
                CHECK(Prints(expected, format, ARGUMENTS(0xABCD00000000 | (ULONG)values[v])));
            }
        }
    }
}

CASE(PrintfHasTheKernelsOwnFormats)
{
    STRING narrow = {2, 2, "abc"};
    CHECK(Prints("-1 FFFFFFFFF 68719476735", "%ld %I64X %llu", ARGUMENTS(0xFFFFFFFFF, 0xFFFFFFFFF, 0xFFFFFFFFF)));
    CHECK(Prints("00000000000000AB 100%", "%p 100%%", ARGUMENTS(0xAB)));
    CHECK(Prints("ab|wide|w\x80|(null)", "%Z|%wZ|%ws|%s",
                 ARGUMENTS((ULONG64)&narrow, (ULONG64)TEXT_OF(L"wide"), (ULONG64)L"w\x20AC", 0)));
    CHECK(Prints("ab   |  x|?", "%*.*S|%3c|%C", ARGUMENTS((ULONG)-5, 2, (ULONG64)L"abc", 'x', 0x4E2D)));
    FINDS("BadParameter", Prints("f", "%f", NULL));
    SimVariadic_DbgPrintEx(ARGUMENTS(77, 0, (ULONG64) "%d\n", 5));
    CHECK(strcmp(Printed, "5\n") == 0);

    char text[] = "####";
    WCHAR wide[8];
    CHECK(SimVariadic__snprintf(ARGUMENTS((ULONG64)text, 3, (ULONG64) "abc")) == 3 && strcmp(text, "abc#") == 0);
    CHECK(SimVariadic__snprintf(ARGUMENTS((ULONG64)text, 2, (ULONG64) "xyz")) == -1 && strcmp(text, "xyc#") == 0);
    CHECK(SimVariadic__snprintf_s(ARGUMENTS((ULONG64)text, 3, ~0ull, (ULONG64) "1234")) == -1 &&
          strcmp(text, "12") == 0);
    CHECK(SimVariadic_sprintf_s(ARGUMENTS((ULONG64)text, 3, (ULONG64) "1234")) == -1 && text[0] == 0);
    CHECK(SimVariadic__snwprintf(
              ARGUMENTS((ULONG64)wide, 8, (ULONG64)L"%s%S%hs", (ULONG64)L"a", (ULONG64) "b", (ULONG64) "c")) == 3);
    CHECK(memcmp(wide, L"abc", 8) == 0);
}

CASE(TheCLibraryHasBothWidths)
{
    PCWSTR path = L"a\\bb\\c";
    char text[6];
    CHECK(SimImport__wcsicmp(L"aB", L"Ab") == 0 && SimImport__wcsicmp(L"a", L"AB") < 0);
    CHECK(SimImport_wcsstr(path, L"b\\") == path + 3 && SimImport_wcsstr(path, L"cc") == NULL &&
          SimImport_wcsrchr(path, L'\\') == path + 4);
    CHECK(SimImport_strncpy_s(text, 6, "abcdefg", (size_t)-1) == 80 && strcmp(SimImport__strupr(text), "ABCDE") == 0);
    CHECK(SimImport_strncpy_s(text, 6, "abcdefg", 2) == 0 && SimImport_strcat_s(text, 6, "xyz") == 0 &&
          strcmp(text, "abxyz") == 0);
    CHECK(SimImport_strcat_s(text, 6, "!") == 34 && text[0] == 0);
    CHECK(SimImport_atoi(" -12x") == -12 && SimImport_atoi("99999999999") == MAXLONG &&
          strcmp(SimImport__itoa(-25, text, 10), "-25") == 0);
}

static int Order(const void *First, const void *Second)
{
    return *(const int *)First - *(const int *)Second;
}

CASE(WhatIsSortedIsFound)
{
    void SimImport_qsort(void *Items, size_t Count, size_t Size, int (*Order)(const void *, const void *));
    const void *SimImport_bsearch(const void *Key, const void *Items, size_t Count, size_t Size,
                                  int (*Order)(const void *, const void *));
    int numbers[40];
    for (int count = 0; count <= 40; count++) {
        for (int i = 0; i < count; i++)
            numbers[i] = (count - 1 - i) * 41 % count;
        SimImport_qsort(numbers, (size_t)count, sizeof(int), Order);
        for (int i = 0; i <= count; i++)
            CHECK(SimImport_bsearch(&i, numbers, (size_t)count, sizeof(int), Order) ==
                  (i < count ? &numbers[i] : NULL));
    }
}

static BOOLEAN Convert(void)
{
    STRING narrow, back = {0};
    UNICODE_STRING wide = {0}, upper = {0};
    RtlInitAnsiString(&narrow, "caf\xE9 \x80");
    BOOLEAN done = NT_SUCCESS(RtlAnsiStringToUnicodeString(&wide, &narrow, TRUE)) &&
                   NT_SUCCESS(RtlUpcaseUnicodeString(&upper, &wide, TRUE)) &&
                   NT_SUCCESS(RtlUnicodeStringToAnsiString(&back, &upper, TRUE));
    CHECK(!done || (IsText(&wide, L"caf\xE9 \x20AC") && strcmp(back.Buffer, "CAF\xC9 \x80") == 0));
    CHECK(!done || (RtlEqualString(&narrow, &back, TRUE) && RtlCompareUnicodeString(&wide, &upper, FALSE) > 0));
    RtlFreeUnicodeString(&wide);
    RtlFreeUnicodeString(&upper);
    RtlFreeAnsiString(&back);
    return done;
}

CASE(CountedStringsStayInTheirBuffers)
{
    CHECK(FailEachCall(Convert) == 3);
    WCHAR storage[] = L"#####";
    UNICODE_STRING text = {0, 8, storage};
    CHECK(RtlAppendUnicodeToString(&text, L"abc") == STATUS_SUCCESS && storage[3] == 0);
    CHECK(RtlAppendUnicodeToString(&text, L"de") == STATUS_BUFFER_TOO_SMALL && IsText(&text, L"abc"));
    RtlCopyUnicodeString(&text, TEXT_OF(L"123456"));
    CHECK(IsText(&text, L"1234") && storage[4] == L'#' && RtlPrefixUnicodeString(TEXT_OF(L"12"), &text, FALSE));
    CHECK(!RtlPrefixUnicodeString(TEXT_OF(L"12345"), &text, FALSE) &&
          RtlEqualUnicodeString(TEXT_OF(L"\x44F\x3C9"), TEXT_OF(L"\x42F\x3A9"), TRUE));
    CHECK(RtlIntegerToUnicodeString(0xABCD, 16, &text) == STATUS_BUFFER_OVERFLOW);
    CHECK(RtlIntegerToUnicodeString(0xABC, 16, &text) == STATUS_SUCCESS && IsText(&text, L"ABC"));
    char bytes[3];
    CHECK(RtlUnicodeStringToAnsiString(&(STRING){0, 3, bytes}, &text, FALSE) == STATUS_BUFFER_OVERFLOW &&
          strcmp(bytes, "AB") == 0);

    ULONG number;
    CHECK(NT_SUCCESS(RtlUnicodeStringToInteger(TEXT_OF(L"  -0x1Fg"), 0, &number)) && number == (ULONG)-31);
    CHECK(NT_SUCCESS(RtlCharToInteger("0b101", 0, &number)) && number == 5 &&
          !NT_SUCCESS(RtlCharToInteger("1", 7, &number)));
    GUID guid, parsed;
    CHECK(NT_SUCCESS(ExUuidCreate(&guid)) && NT_SUCCESS(RtlStringFromGUID(&guid, &text)) && text.Buffer[15] == L'4');
    CHECK(NT_SUCCESS(RtlGUIDFromString(&text, &parsed)) && memcmp(&guid, &parsed, sizeof(guid)) == 0);
    RtlFreeUnicodeString(&text);
}

CASE(Utf8ReplacesWhatIsInvalid)
{
    static const char utf8[] = "a\xC3\xA9\xE2\x82\xAC\xF0\x9F\x98\x80";
    WCHAR wide[8];
    char narrow[16];
    ULONG length;
    CHECK(RtlUTF8ToUnicodeN(wide, 16, &length, utf8, 10) == STATUS_SUCCESS && length == 10 &&
          memcmp(wide, L"a\xE9\x20AC\xD83D\xDE00", 10) == 0);
    CHECK(RtlUnicodeToUTF8N(narrow, 16, &length, wide, 10) == STATUS_SUCCESS && length == 10 &&
          memcmp(narrow, utf8, 10) == 0);
    CHECK(RtlUnicodeToUTF8N(narrow, 5, &length, wide, 10) == STATUS_BUFFER_TOO_SMALL && length == 3);
    CHECK(RtlUnicodeToUTF8N(NULL, 0, &length, wide, 8) == STATUS_SOME_NOT_MAPPED && length == 9);
    CHECK(RtlUTF8ToUnicodeN(wide, 16, &length, "\xC0\x80z\xE2\x82", 5) == STATUS_SOME_NOT_MAPPED &&
          memcmp(wide, L"\xFFFDz\xFFFD", 6) == 0);
}
