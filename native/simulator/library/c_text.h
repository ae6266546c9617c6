/* The C library's string functions, for one width of character. c_runtime.c includes this for each. */

/* NOLINTBEGIN(bugprone-macro-parentheses): TEXT is a type */

size_t NAME(strnlen, wcsnlen)(const TEXT *Text, size_t Most)
{
    size_t length = 0;
    while (length < Most && Text[length] != 0)
        length++;
    return length;
}

size_t NAME(strlen, wcslen)(const TEXT *Text)
{
    return NAME(strnlen, wcsnlen)(Text, NO_LIMIT);
}

static int NAME(CompareNarrow, CompareWide)(const TEXT *First, const TEXT *Second, size_t Most, BOOLEAN IgnoreCase)
{
    for (size_t i = 0; i < Most; i++) {
        int a = IgnoreCase ? SimImport_tolower(First[i]) : First[i],
            b = IgnoreCase ? SimImport_tolower(Second[i]) : Second[i];
        if (a != b || a == 0)
            return a - b;
    }
    return 0;
}

int NAME(strcmp, wcscmp)(const TEXT *First, const TEXT *Second)
{
    return NAME(CompareNarrow, CompareWide)(First, Second, NO_LIMIT, FALSE);
}

int NAME(strncmp, wcsncmp)(const TEXT *First, const TEXT *Second, size_t Most)
{
    return NAME(CompareNarrow, CompareWide)(First, Second, Most, FALSE);
}

int NAME(_stricmp, _wcsicmp)(const TEXT *First, const TEXT *Second)
{
    return NAME(CompareNarrow, CompareWide)(First, Second, NO_LIMIT, TRUE);
}

int NAME(_strnicmp, _wcsnicmp)(const TEXT *First, const TEXT *Second, size_t Most)
{
    return NAME(CompareNarrow, CompareWide)(First, Second, Most, TRUE);
}

TEXT *NAME(strncpy, wcsncpy)(TEXT *To, const TEXT *From, size_t Count)
{
    size_t length = NAME(strnlen, wcsnlen)(From, Count);
    memmove(To, From, length * sizeof(TEXT));
    memset(To + length, 0, (Count - length) * sizeof(TEXT));
    return To;
}

TEXT *NAME(strcpy, wcscpy)(TEXT *To, const TEXT *From)
{
    return memmove(To, From, (NAME(strlen, wcslen)(From) + 1) * sizeof(TEXT));
}

TEXT *NAME(strncat, wcsncat)(TEXT *To, const TEXT *From, size_t Most)
{
    TEXT *end = To + NAME(strlen, wcslen)(To);
    size_t length = NAME(strnlen, wcsnlen)(From, Most);
    memmove(end, From, length * sizeof(TEXT));
    end[length] = 0;
    return To;
}

TEXT *NAME(strcat, wcscat)(TEXT *To, const TEXT *From)
{
    return NAME(strncat, wcsncat)(To, From, NO_LIMIT);
}

/* Most is NO_LIMIT for _TRUNCATE. */
int NAME(strncat_s, wcsncat_s)(TEXT *To, size_t Room, const TEXT *From, size_t Most)
{
    if (To == NULL || Room == 0)
        return ERROR_INVALID;
    size_t used = NAME(strnlen, wcsnlen)(To, Room);
    if (From == NULL || used == Room) {
        *To = 0;
        return ERROR_INVALID;
    }
    BOOLEAN fits = NAME(strnlen, wcsnlen)(From, min(Most, Room)) < Room - used;
    if (!fits && Most != NO_LIMIT) {
        *To = 0;
        return ERROR_RANGE;
    }
    NAME(strncat, wcsncat)(To, From, min(Most, Room - used - 1));
    return fits ? 0 : ERROR_TRUNCATED;
}

int NAME(strcat_s, wcscat_s)(TEXT *To, size_t Room, const TEXT *From)
{
    return NAME(strncat_s, wcsncat_s)(To, Room, From, NO_LIMIT - 1);
}

int NAME(strncpy_s, wcsncpy_s)(TEXT *To, size_t Room, const TEXT *From, size_t Most)
{
    if (To != NULL && Room != 0)
        *To = 0;
    return NAME(strncat_s, wcsncat_s)(To, Room, From, Most);
}

int NAME(strcpy_s, wcscpy_s)(TEXT *To, size_t Room, const TEXT *From)
{
    return NAME(strncpy_s, wcsncpy_s)(To, Room, From, NO_LIMIT - 1);
}

const TEXT *NAME(strchr, wcschr)(const TEXT *Text, TEXT Wanted)
{
    while (*Text != Wanted && *Text != 0)
        Text++;
    return *Text == Wanted ? Text : NULL;
}

const TEXT *NAME(strrchr, wcsrchr)(const TEXT *Text, TEXT Wanted)
{
    for (size_t i = NAME(strlen, wcslen)(Text) + 1; i-- != 0;) {
        if (Text[i] == Wanted)
            return Text + i;
    }
    return NULL;
}

const TEXT *NAME(strstr, wcsstr)(const TEXT *Text, const TEXT *Wanted)
{
    for (size_t length = NAME(strlen, wcslen)(Wanted); NAME(strncmp, wcsncmp)(Text, Wanted, length) != 0; Text++) {
        if (*Text == 0)
            return NULL;
    }
    return Text;
}

size_t NAME(strspn, wcsspn)(const TEXT *Text, const TEXT *Set)
{
    size_t length = 0;
    while (Text[length] != 0 && NAME(strchr, wcschr)(Set, Text[length]) != NULL)
        length++;
    return length;
}

size_t NAME(strcspn, wcscspn)(const TEXT *Text, const TEXT *Set)
{
    size_t length = 0;
    while (NAME(strchr, wcschr)(Set, Text[length]) == NULL)
        length++;
    return length;
}

TEXT *NAME(_strupr, _wcsupr)(TEXT *Text)
{
    for (TEXT *at = Text; *at != 0; at++)
        *at = (TEXT)SimImport_toupper(*at);
    return Text;
}

TEXT *NAME(_strlwr, _wcslwr)(TEXT *Text)
{
    for (TEXT *at = Text; *at != 0; at++)
        *at = (TEXT)SimImport_tolower(*at);
    return Text;
}

LONG NAME(atol, _wtol)(const TEXT *Text)
{
    while (SimImport_isspace(*Text))
        Text++;
    BOOLEAN negative = *Text == '-';
    ULONG64 value = 0;
    for (Text += negative || *Text == '+'; SimImport_isdigit(*Text); Text++)
        value = min(value * 10 + (*Text - '0'), (ULONG64)MAXLONG + negative);
    return (LONG)(negative ? 0 - value : value);
}

int NAME(atoi, _wtoi)(const TEXT *Text)
{
    return NAME(atol, _wtol)(Text);
}

TEXT *NAME(_itoa, _itow)(int Value, TEXT *To, int Base)
{
    char storage[SIM_MAX_DIGITS];
    BOOLEAN negative = Base == 10 && Value < 0;
    const char *digits = Base < 2 || Base > 36
                             ? ""
                             : SimSpellNumber(negative ? 0 - (ULONG)Value : (ULONG)Value, (ULONG)Base, FALSE, storage);
    To[0] = '-';
    for (size_t i = 0, length = strlen(digits); i <= length; i++)
        To[negative + i] = (TEXT)digits[i];
    return To;
}

/* NOLINTEND(bugprone-macro-parentheses) */
