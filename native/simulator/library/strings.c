/* Counted strings. NDIS's string functions are macros over these. */
#include "library.h"

#define STRING_TAG 0x67727453 /* Strg */
#define MAX_BYTES (MAXUSHORT - 1)
#define MAX_WIDE_LENGTH (MAX_BYTES / sizeof(WCHAR) - 1)

/* Allocates Size bytes for a result, or checks that its own buffer has them. */
static NTSTATUS Reserve(void *String, size_t Size, BOOLEAN Allocate)
{
    PSTRING string = String; /* which has the layout of a UNICODE_STRING */
    if (Size > MAX_BYTES)
        return STATUS_INVALID_PARAMETER_2;
    if (!Allocate)
        return Size <= string->MaximumLength ? STATUS_SUCCESS : STATUS_BUFFER_OVERFLOW;
    *string =
        (STRING){.MaximumLength = (USHORT)Size, .Buffer = ExAllocatePoolWithTag(PagedPool, max(Size, 1), STRING_TAG)};
    return string->Buffer != NULL ? STATUS_SUCCESS : STATUS_NO_MEMORY;
}

static void TerminateIfRoom(PUNICODE_STRING String)
{
    if (String->Length + sizeof(WCHAR) <= String->MaximumLength)
        String->Buffer[String->Length / sizeof(WCHAR)] = 0;
}

NTSTATUS RtlInitAnsiStringEx(PSTRING String, const CHAR *Text)
{
    size_t length = Text != NULL ? strnlen(Text, MAX_BYTES + 1) : 0, kept = min(length, MAX_BYTES);
    *String = (STRING){(USHORT)kept, (USHORT)(Text != NULL ? kept + 1 : 0), (PCHAR)Text};
    return kept == length ? STATUS_SUCCESS : STATUS_NAME_TOO_LONG;
}

void RtlInitAnsiString(PSTRING String, const CHAR *Text)
{
    RtlInitAnsiStringEx(String, Text);
}

void RtlInitString(PSTRING String, const CHAR *Text)
{
    RtlInitAnsiStringEx(String, Text);
}

NTSTATUS RtlInitUnicodeStringEx(PUNICODE_STRING String, PCWSTR Text)
{
    size_t length = Text != NULL ? SimWideLength(Text, MAX_WIDE_LENGTH + 1) : 0, kept = min(length, MAX_WIDE_LENGTH);
    *String = (UNICODE_STRING){(USHORT)(kept * sizeof(WCHAR)), (USHORT)(Text != NULL ? (kept + 1) * sizeof(WCHAR) : 0),
                               (PWCH)Text};
    return kept == length ? STATUS_SUCCESS : STATUS_NAME_TOO_LONG;
}

void RtlInitUnicodeString(PUNICODE_STRING String, PCWSTR Text)
{
    RtlInitUnicodeStringEx(String, Text);
}

void RtlFreeAnsiString(PSTRING String)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    if (String->Buffer != NULL)
        ExFreePool(String->Buffer);
    *String = (STRING){0};
}

void RtlFreeUnicodeString(PUNICODE_STRING String)
{
    RtlFreeAnsiString((PSTRING)String);
}

ULONG RtlxAnsiStringToUnicodeSize(PCANSI_STRING String)
{
    return (String->Length + 1u) * sizeof(WCHAR);
}

ULONG RtlxUnicodeStringToAnsiSize(PCUNICODE_STRING String)
{
    return String->Length / sizeof(WCHAR) + 1;
}

/* The WDK's macros read this to see whether a character can take two bytes. */
BOOLEAN SimImport_NlsMbCodePageTag = FALSE;

NTSTATUS RtlAnsiStringToUnicodeString(PUNICODE_STRING To, PCANSI_STRING From, BOOLEAN Allocate)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    NTSTATUS status = Reserve(To, RtlxAnsiStringToUnicodeSize(From), Allocate);
    if (!NT_SUCCESS(status))
        return status;
    To->Length = (USHORT)(From->Length * sizeof(WCHAR));
    RtlMultiByteToUnicodeN(To->Buffer, To->Length, NULL, From->Buffer, From->Length);
    TerminateIfRoom(To);
    return STATUS_SUCCESS;
}

/* A buffer that is too short gets what fits. */
NTSTATUS RtlUnicodeStringToAnsiString(PSTRING To, PCUNICODE_STRING From, BOOLEAN Allocate)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    NTSTATUS status = Reserve(To, RtlxUnicodeStringToAnsiSize(From), Allocate);
    if (NT_ERROR(status) || To->MaximumLength == 0)
        return status;
    ULONG written;
    RtlUnicodeToMultiByteN(To->Buffer, To->MaximumLength - 1u, &written, From->Buffer, From->Length);
    To->Length = (USHORT)written;
    To->Buffer[written] = 0;
    return status;
}

/* NdisFreeString is NdisFreeMemory, which may be called at DISPATCH_LEVEL, so this is not paged. */
void NdisInitializeString(PNDIS_STRING To, PUCHAR Text)
{
    STRING from;
    RtlInitAnsiString(&from, (const CHAR *)Text);
    ULONG size = RtlxAnsiStringToUnicodeSize(&from);
    *To = (NDIS_STRING){.Buffer = size <= MAX_BYTES ? ExAllocatePoolWithTag(NonPagedPoolNx, size, STRING_TAG) : NULL};
    if (To->Buffer != NULL) {
        To->MaximumLength = (USHORT)size;
        RtlAnsiStringToUnicodeString(To, &from, FALSE);
    }
}

void RtlCopyString(PSTRING To, const STRING *From)
{
    To->Length = From != NULL ? min(From->Length, To->MaximumLength) : 0;
    if (To->Length != 0)
        memmove(To->Buffer, From->Buffer, To->Length);
}

void RtlCopyUnicodeString(PUNICODE_STRING To, PCUNICODE_STRING From)
{
    RtlCopyString((PSTRING)To, (const STRING *)From);
    if (From != NULL)
        TerminateIfRoom(To);
}

NTSTATUS RtlAppendStringToString(PSTRING To, const STRING *From)
{
    if (To->Length + From->Length > To->MaximumLength)
        return STATUS_BUFFER_TOO_SMALL;
    if (From->Length != 0)
        memmove(To->Buffer + To->Length, From->Buffer, From->Length);
    To->Length += From->Length;
    return STATUS_SUCCESS;
}

NTSTATUS RtlAppendUnicodeStringToString(PUNICODE_STRING To, PCUNICODE_STRING From)
{
    NTSTATUS status = RtlAppendStringToString((PSTRING)To, (const STRING *)From);
    if (NT_SUCCESS(status) && From->Length != 0)
        TerminateIfRoom(To);
    return status;
}

NTSTATUS RtlAppendUnicodeToString(PUNICODE_STRING To, PCWSTR Text)
{
    UNICODE_STRING from;
    return NT_SUCCESS(RtlInitUnicodeStringEx(&from, Text)) ? RtlAppendUnicodeStringToString(To, &from)
                                                           : STATUS_BUFFER_TOO_SMALL;
}

NTSTATUS RtlDuplicateUnicodeString(ULONG Flags, PCUNICODE_STRING From, PUNICODE_STRING To)
{
    const ULONG both = RTL_DUPLICATE_UNICODE_STRING_NULL_TERMINATE | RTL_DUPLICATE_UNICODE_STRING_ALLOCATE_NULL_STRING;
    if (Flags > both || Flags == RTL_DUPLICATE_UNICODE_STRING_ALLOCATE_NULL_STRING ||
        From->Length > From->MaximumLength)
        return STATUS_INVALID_PARAMETER;
    UNICODE_STRING from = *From;
    *To = (UNICODE_STRING){0};
    if (from.Length == 0 && Flags != both)
        return STATUS_SUCCESS;
    NTSTATUS status = Reserve(To, from.Length + (Flags != 0 ? sizeof(WCHAR) : 0), TRUE);
    if (NT_SUCCESS(status))
        RtlCopyUnicodeString(To, &from);
    return status;
}

BOOLEAN RtlCreateUnicodeString(PUNICODE_STRING To, PCWSTR Text)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    UNICODE_STRING from;
    ULONG flags = RTL_DUPLICATE_UNICODE_STRING_NULL_TERMINATE | RTL_DUPLICATE_UNICODE_STRING_ALLOCATE_NULL_STRING;
    return NT_SUCCESS(RtlInitUnicodeStringEx(&from, Text)) && NT_SUCCESS(RtlDuplicateUnicodeString(flags, &from, To));
}

WCHAR RtlUpcaseUnicodeChar(WCHAR Character)
{
    return SimUpcase(Character);
}

WCHAR RtlDowncaseUnicodeChar(WCHAR Character)
{
    return SimDowncase(Character);
}

CHAR RtlUpperChar(CHAR Character)
{
    return SimToAnsi(SimUpcase(SimFromAnsi(Character)));
}

void RtlUpperString(PSTRING To, const STRING *From)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    RtlCopyString(To, From);
    for (USHORT i = 0; i < To->Length; i++)
        To->Buffer[i] = RtlUpperChar(To->Buffer[i]);
}

static NTSTATUS ChangeCase(PUNICODE_STRING To, UNICODE_STRING From, BOOLEAN Allocate, WCHAR (*Change)(WCHAR))
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    NTSTATUS status = Reserve(To, From.Length, Allocate);
    if (!NT_SUCCESS(status))
        return status;
    for (size_t i = 0; i < From.Length / sizeof(WCHAR); i++)
        To->Buffer[i] = Change(From.Buffer[i]);
    To->Length = From.Length;
    return STATUS_SUCCESS;
}

NTSTATUS RtlUpcaseUnicodeString(PUNICODE_STRING To, PCUNICODE_STRING From, BOOLEAN Allocate)
{
    return ChangeCase(To, *From, Allocate, SimUpcase);
}

NTSTATUS RtlDowncaseUnicodeString(PUNICODE_STRING To, PCUNICODE_STRING From, BOOLEAN Allocate)
{
    return ChangeCase(To, *From, Allocate, SimDowncase);
}

LONG RtlCompareUnicodeString(PCUNICODE_STRING First, PCUNICODE_STRING Second, BOOLEAN IgnoreCase)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    return SimCompareText(First, Second, IgnoreCase);
}

BOOLEAN RtlEqualUnicodeString(PCUNICODE_STRING First, PCUNICODE_STRING Second, BOOLEAN IgnoreCase)
{
    return RtlCompareUnicodeString(First, Second, IgnoreCase) == 0;
}

BOOLEAN RtlPrefixUnicodeString(PCUNICODE_STRING Prefix, PCUNICODE_STRING String, BOOLEAN IgnoreCase)
{
    UNICODE_STRING start = {.Length = min(Prefix->Length, String->Length), .Buffer = String->Buffer};
    return RtlEqualUnicodeString(Prefix, &start, IgnoreCase);
}

LONG RtlCompareString(const STRING *First, const STRING *Second, BOOLEAN IgnoreCase)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    for (USHORT i = 0; i < First->Length && i < Second->Length; i++) {
        CHAR a = First->Buffer[i], b = Second->Buffer[i];
        LONG difference = IgnoreCase ? (UCHAR)RtlUpperChar(a) - (UCHAR)RtlUpperChar(b) : (UCHAR)a - (UCHAR)b;
        if (difference != 0)
            return difference;
    }
    return First->Length - Second->Length;
}

BOOLEAN RtlEqualString(const STRING *First, const STRING *Second, BOOLEAN IgnoreCase)
{
    return RtlCompareString(First, Second, IgnoreCase) == 0;
}

static BOOLEAN IsBase(ULONG Base)
{
    return Base == 0 || Base == 2 || Base == 8 || Base == 10 || Base == 16;
}

NTSTATUS RtlUnicodeStringToInteger(PCUNICODE_STRING String, ULONG Base, PULONG Value)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    if (!IsBase(Base) || String->Length == 0)
        return STATUS_INVALID_PARAMETER;
    *Value = SimParseNumber(String, Base);
    return STATUS_SUCCESS;
}

NTSTATUS RtlCharToInteger(const CHAR *Text, ULONG Base, PULONG Value)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    if (!IsBase(Base))
        return STATUS_INVALID_PARAMETER;
    WCHAR storage[SIM_MAX_NAME];
    UNICODE_STRING string = SimWiden(Text, storage);
    *Value = SimParseNumber(&string, Base);
    return STATUS_SUCCESS;
}

NTSTATUS RtlInt64ToUnicodeString(ULONGLONG Value, ULONG Base, PUNICODE_STRING To)
{
    if (!IsBase(Base))
        return STATUS_INVALID_PARAMETER;
    char digits[SIM_MAX_DIGITS];
    STRING text;
    RtlInitAnsiString(&text, SimSpellNumber(Value, Base != 0 ? Base : 10, TRUE, digits));
    return RtlAnsiStringToUnicodeString(To, &text, FALSE);
}

NTSTATUS RtlIntegerToUnicodeString(ULONG Value, ULONG Base, PUNICODE_STRING To)
{
    return RtlInt64ToUnicodeString(Value, Base, To);
}

NTSTATUS RtlStringFromGUID(const GUID *Guid, PUNICODE_STRING To)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    WCHAR storage[SIM_MAX_NAME];
    UNICODE_STRING text = SimGuidName("", Guid, storage);
    RtlDowncaseUnicodeString(&text, &text, FALSE);
    return RtlDuplicateUnicodeString(RTL_DUPLICATE_UNICODE_STRING_NULL_TERMINATE, &text, To);
}
