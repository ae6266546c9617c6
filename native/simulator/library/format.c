/* The kernel's printf. A long has 32 bits, there is no floating point, and %Z and %wZ take counted strings. */
#include "library.h"

#define NO_LIMIT ((size_t)-1)
#define MAX_WIDTH (1 << 20)

typedef struct PRINTER {
    void *Buffer;
    size_t Room, Length;
    BOOLEAN Wide;
    const void *Format;
    size_t At;
    const ULONG64 *Arguments;
} PRINTER;

typedef struct FIELD {
    BOOLEAN Left, Plus, Space, Zeros, Alternate;
    size_t Width, Precision;
    int Bits;
    BOOLEAN Narrow, Wide; /* as a prefix says of a character or string */
} FIELD;

static WCHAR CharacterAt(const void *Text, BOOLEAN Wide, size_t Index)
{
    return Wide ? ((const WCHAR *)Text)[Index] : SimFromAnsi(((const CHAR *)Text)[Index]);
}

static WCHAR Peek(const PRINTER *Printer)
{
    return CharacterAt(Printer->Format, Printer->Wide, Printer->At);
}

static BOOLEAN Accept(PRINTER *Printer, const char *Text)
{
    size_t length = 0;
    for (; Text[length] != 0; length++) {
        if (CharacterAt(Printer->Format, Printer->Wide, Printer->At + length) != Text[length])
            return FALSE;
    }
    Printer->At += length;
    return TRUE;
}

static void Put(PRINTER *Printer, WCHAR Character, size_t Count)
{
    for (; Count != 0; Count--, Printer->Length++) {
        if (Printer->Length < Printer->Room && Printer->Wide)
            ((WCHAR *)Printer->Buffer)[Printer->Length] = Character;
        else if (Printer->Length < Printer->Room)
            ((CHAR *)Printer->Buffer)[Printer->Length] = SimToAnsi(Character);
    }
}

/* Prefix, then Zeros of them, then the text, all padded to the field's width. */
static void PutField(PRINTER *Printer, const FIELD *Field, const char *Prefix, size_t Zeros, const void *Text,
                     BOOLEAN Wide, size_t Length)
{
    size_t used = strlen(Prefix) + Zeros + Length, padding = Field->Width > used ? Field->Width - used : 0;
    Put(Printer, ' ', Field->Left || Field->Zeros ? 0 : padding);
    for (; *Prefix != 0; Prefix++)
        Put(Printer, (WCHAR)*Prefix, 1);
    Put(Printer, '0', Zeros + (Field->Zeros && !Field->Left ? padding : 0));
    for (size_t i = 0; i < Length; i++)
        Put(Printer, CharacterAt(Text, Wide, i), 1);
    Put(Printer, ' ', Field->Left ? padding : 0);
}

static void PutText(PRINTER *Printer, const FIELD *Field, const void *Text, BOOLEAN Wide, size_t Counted)
{
    if (Text == NULL) {
        PutText(Printer, Field, "(null)", FALSE, NO_LIMIT);
        return;
    }
    size_t length = min(Counted, Field->Precision);
    if (Counted == NO_LIMIT)
        length = Wide ? SimWideLength(Text, length) : strnlen(Text, min(length, (size_t)MAXLONG));
    PutField(Printer, Field, "", 0, Text, Wide, length);
}

const char *SimSpellNumber(ULONG64 Value, ULONG Base, BOOLEAN Capitals, char Storage[SIM_MAX_DIGITS])
{
    char *text = Storage + SIM_MAX_DIGITS - 1;
    *text = 0;
    do {
        ULONG digit = (ULONG)(Value % Base);
        *--text = (char)(digit < 10 ? '0' + digit : (Capitals ? 'A' : 'a') + digit - 10);
    } while ((Value /= Base) != 0);
    return text;
}

static void PutNumber(PRINTER *Printer, FIELD Field, WCHAR Kind)
{
    int unused = 64 - Field.Bits;
    ULONG64 value = *Printer->Arguments++ << unused;
    BOOLEAN isSigned = Kind == 'd' || Kind == 'i', negative = isSigned && (LONG64)value < 0;
    value = (negative ? 0 - value : value) >> unused;

    char storage[SIM_MAX_DIGITS];
    ULONG base = Kind == 'o' ? 8 : Kind == 'x' || Kind == 'X' ? 16 : 10;
    const char *digits = value == 0 && Field.Precision == 0 ? "" : SimSpellNumber(value, base, Kind == 'X', storage);
    size_t length = strlen(digits),
           zeros = Field.Precision != NO_LIMIT && Field.Precision > length ? Field.Precision - length : 0;
    const char *prefix = "";
    if (isSigned)
        prefix = negative ? "-" : Field.Plus ? "+" : Field.Space ? " " : "";
    else if (Field.Alternate && base == 16 && value != 0)
        prefix = Kind == 'X' ? "0X" : "0x";
    else if (Field.Alternate && base == 8 && zeros == 0 && *digits != '0')
        zeros = 1;
    Field.Zeros &= Field.Precision == NO_LIMIT;
    PutField(Printer, &Field, prefix, zeros, digits, FALSE, length);
}

static LONG ReadCount(PRINTER *Printer)
{
    if (Accept(Printer, "*")) {
        LONG given = (LONG)*Printer->Arguments++;
        return max(-MAX_WIDTH, min(given, MAX_WIDTH));
    }
    LONG count = 0;
    for (; SimDigit(Peek(Printer)) < 10; Printer->At++)
        count = min(count * 10 + (LONG)SimDigit(Peek(Printer)), MAX_WIDTH);
    return count;
}

static FIELD ReadField(PRINTER *Printer)
{
    static const struct {
        const char *Text;
        int Bits;
    } sizes[] = {{"I64", 64}, {"I32", 32}, {"I", 64}, {"ll", 64}, {"z", 64}, {"t", 64}, {"j", 64}, {"hh", 8}};
    FIELD field = {.Precision = NO_LIMIT, .Bits = 32};
    for (size_t before = NO_LIMIT; before != Printer->At;) {
        before = Printer->At;
        field.Left |= Accept(Printer, "-");
        field.Plus |= Accept(Printer, "+");
        field.Space |= Accept(Printer, " ");
        field.Zeros |= Accept(Printer, "0");
        field.Alternate |= Accept(Printer, "#");
    }
    LONG count = ReadCount(Printer);
    field.Left |= count < 0;
    field.Width = (size_t)max(count, -count);
    count = Accept(Printer, ".") ? ReadCount(Printer) : -1;
    if (count >= 0)
        field.Precision = (size_t)count;
    for (size_t i = 0; i < ARRAYSIZE(sizes); i++) {
        if (Accept(Printer, sizes[i].Text))
            field.Bits = sizes[i].Bits;
    }
    field.Wide = Accept(Printer, "l") || Accept(Printer, "w");
    field.Narrow = Accept(Printer, "h");
    if (field.Narrow)
        field.Bits = 16;
    return field;
}

static void PutArgument(PRINTER *Printer)
{
    FIELD field = ReadField(Printer);
    WCHAR kind = Peek(Printer);
    Printer->At += kind != 0;
    /* A capital means the other width than the function's own. */
    BOOLEAN wide = field.Wide || (!field.Narrow && Printer->Wide != (kind == 'S' || kind == 'C'));
    switch (kind) {
    case 'c':
    case 'C':
        PutField(Printer, &field, "", 0, Printer->Arguments++, wide, 1);
        break;
    case 's':
    case 'S':
        PutText(Printer, &field, (const void *)*Printer->Arguments++, wide, NO_LIMIT);
        break;
    case 'Z': {
        const STRING *string = (const STRING *)*Printer->Arguments++;
        PutText(Printer, &field, string != NULL ? string->Buffer : NULL, field.Wide,
                string != NULL ? string->Length >> field.Wide : 0);
        break;
    }
    case 'p':
        field.Bits = 64;
        field.Precision = 16;
        PutNumber(Printer, field, 'X');
        break;
    case 'd':
    case 'i':
    case 'u':
    case 'o':
    case 'x':
    case 'X':
        PutNumber(Printer, field, kind);
        break;
    default:
        if (kind != '%')
            SimViolation("BadParameter", "%s was given a format that the kernel does not have", SimCalledAs("printf"));
        Put(Printer, kind, kind != 0);
    }
}

size_t SimFormat(void *Buffer, size_t Room, BOOLEAN Wide, const void *Format, const ULONG64 *Arguments)
{
    PRINTER printer = {.Buffer = Buffer, .Room = Room, .Wide = Wide, .Format = Format, .Arguments = Arguments};
    for (WCHAR character; (character = Peek(&printer)) != 0;) {
        printer.At++;
        if (character == '%')
            PutArgument(&printer);
        else
            Put(&printer, character, 1);
    }
    return printer.Length;
}

static void Terminate(void *Buffer, size_t Index, BOOLEAN Wide)
{
    memset((UCHAR *)Buffer + (Index << Wide), 0, 1u << Wide);
}

/* Text that just fits gets no zero, and longer text gives -1. */
static int Print(void *Buffer, size_t Room, BOOLEAN Wide, const void *Format, const ULONG64 *Arguments)
{
    size_t length = SimFormat(Buffer, Buffer != NULL ? Room : 0, Wide, Format, Arguments);
    if (Buffer != NULL && length < Room)
        Terminate(Buffer, length, Wide);
    return Buffer == NULL || length <= Room ? (int)length : -1;
}

/* Always ends with a zero. Text longer than Most is cut, and text that the buffer alone is too small for is dropped. */
static int PrintSafely(void *Buffer, size_t Room, size_t Most, BOOLEAN MayCut, BOOLEAN Wide, const void *Format,
                       const ULONG64 *Arguments)
{
    if (Buffer == NULL || Room == 0)
        return -1;
    size_t limit = min(Room - 1, Most), length = SimFormat(Buffer, limit, Wide, Format, Arguments);
    Terminate(Buffer, length <= limit || MayCut ? min(length, limit) : 0, Wide);
    return length <= limit ? (int)length : -1;
}

/* The eight functions of one width, by their names. */
#define PRINTERS(Wide, Plain, Counted, Safe, SafeCounted, VPlain, VCounted, VSafe, VSafeCounted)                       \
    int SimImport_##VPlain(void *Buffer, const void *Format, const ULONG64 *Arguments)                                 \
    {                                                                                                                  \
        return Print(Buffer, NO_LIMIT, Wide, Format, Arguments);                                                       \
    }                                                                                                                  \
    int SimImport_##VCounted(void *Buffer, size_t Room, const void *Format, const ULONG64 *Arguments)                  \
    {                                                                                                                  \
        return Print(Buffer, Room, Wide, Format, Arguments);                                                           \
    }                                                                                                                  \
    int SimImport_##VSafe(void *Buffer, size_t Room, const void *Format, const ULONG64 *Arguments)                     \
    {                                                                                                                  \
        return PrintSafely(Buffer, Room, NO_LIMIT, FALSE, Wide, Format, Arguments);                                    \
    }                                                                                                                  \
    int SimImport_##VSafeCounted(void *Buffer, size_t Room, size_t Most, const void *Format, const ULONG64 *Arguments) \
    {                                                                                                                  \
        return PrintSafely(Buffer, Room, Most, Most < Room || Most == NO_LIMIT, Wide, Format, Arguments);              \
    }                                                                                                                  \
    int SimVariadic_##Plain(const ULONG64 *All)                                                                        \
    {                                                                                                                  \
        return SimImport_##VPlain((void *)All[0], (const void *)All[1], All + 2);                                      \
    }                                                                                                                  \
    int SimVariadic_##Counted(const ULONG64 *All)                                                                      \
    {                                                                                                                  \
        return SimImport_##VCounted((void *)All[0], All[1], (const void *)All[2], All + 3);                            \
    }                                                                                                                  \
    int SimVariadic_##Safe(const ULONG64 *All)                                                                         \
    {                                                                                                                  \
        return SimImport_##VSafe((void *)All[0], All[1], (const void *)All[2], All + 3);                               \
    }                                                                                                                  \
    int SimVariadic_##SafeCounted(const ULONG64 *All)                                                                  \
    {                                                                                                                  \
        return SimImport_##VSafeCounted((void *)All[0], All[1], All[2], (const void *)All[3], All + 4);                \
    }

PRINTERS(FALSE, sprintf, _snprintf, sprintf_s, _snprintf_s, vsprintf, _vsnprintf, vsprintf_s, _vsnprintf_s)
PRINTERS(TRUE, swprintf, _snwprintf, swprintf_s, _snwprintf_s, _vswprintf, _vsnwprintf, vswprintf_s, _vsnwprintf_s)
