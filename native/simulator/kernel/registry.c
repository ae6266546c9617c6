/* The registry's tree. It is the machine's memory, not a driver's, so the leak check does not see it. */
#include <stdlib.h>

#include "registry.h"

static SIM_LOCK Lock;
static SIM_KEY Root;

void SimLockRegistry(void)
{
    SimLock(&Lock);
}

void SimUnlockRegistry(void)
{
    SimUnlock(&Lock);
}

static UNICODE_STRING CopyName(const UNICODE_STRING *Name, void *To)
{
    if (Name->Length != 0)
        memcpy(To, Name->Buffer, Name->Length);
    return (UNICODE_STRING){Name->Length, Name->Length, To};
}

static SIM_KEY *Child(SIM_KEY *Key, UNICODE_STRING Name, BOOLEAN Create)
{
    static const UNICODE_STRING link = RTL_CONSTANT_STRING(L"CurrentControlSet");
    static const UNICODE_STRING target = RTL_CONSTANT_STRING(L"ControlSet001");
    if (SimCompareText(&Name, &link, TRUE) == 0)
        Name = target;
    SIM_FOR_EACH (entry, &Key->Keys) {
        if (SimCompareText(&CONTAINING_RECORD(entry, SIM_KEY, Link)->Name, &Name, TRUE) == 0)
            return CONTAINING_RECORD(entry, SIM_KEY, Link);
    }
    SIM_KEY *child = Create ? malloc(sizeof(*child) + Name.Length) : NULL;
    if (child != NULL) {
        *child = (SIM_KEY){.Parent = Key, .References = 1, .Name = CopyName(&Name, child + 1)};
        InsertTailList(&Key->Keys, &child->Link);
    }
    return child;
}

static SIM_KEY *Walk(SIM_KEY *Base, const UNICODE_STRING *Path, BOOLEAN Create)
{
    SIM_KEY *key = Base != NULL ? Base : &Root;
    size_t length = Path->Length / sizeof(WCHAR);
    for (size_t start = 0, end; key != NULL && start < length; start = end + 1) {
        for (end = start; end < length && Path->Buffer[end] != L'\\';)
            end++;
        USHORT size = (USHORT)((end - start) * sizeof(WCHAR));
        if (size != 0)
            key = Child(key, (UNICODE_STRING){size, size, Path->Buffer + start}, Create);
    }
    return key == &Root ? NULL : key;
}

SIM_KEY *SimFindKey(SIM_KEY *Base, const UNICODE_STRING *Path)
{
    return Walk(Base, Path, FALSE);
}

SIM_KEY *SimCreateKey(SIM_KEY *Base, const UNICODE_STRING *Path)
{
    return Walk(Base, Path, TRUE);
}

static PLIST_ENTRY EntryAt(PLIST_ENTRY Head, ULONG Index)
{
    SIM_FOR_EACH (entry, Head) {
        if (Index-- == 0)
            return entry;
    }
    return NULL;
}

SIM_KEY *SimKeyAt(SIM_KEY *Key, ULONG Index)
{
    PLIST_ENTRY entry = EntryAt(&Key->Keys, Index);
    return entry != NULL ? CONTAINING_RECORD(entry, SIM_KEY, Link) : NULL;
}

SIM_VALUE *SimValueAt(SIM_KEY *Key, ULONG Index)
{
    PLIST_ENTRY entry = EntryAt(&Key->Values, Index);
    return entry != NULL ? CONTAINING_RECORD(entry, SIM_VALUE, Link) : NULL;
}

void SimDeleteKey(SIM_KEY *Key)
{
    /* From the leaves up, without recursion: a driver decides how deep the tree is. */
    for (SIM_KEY *key = Key->Deleted ? NULL : Key, *next; key != NULL; key = next) {
        next = SimKeyAt(key, 0);
        if (next != NULL)
            continue;
        for (PLIST_ENTRY entry = SimList(&key->Values)->Flink, following; entry != &key->Values; entry = following) {
            following = entry->Flink;
            free(CONTAINING_RECORD(entry, SIM_VALUE, Link));
        }
        InitializeListHead(&key->Values);
        next = key == Key ? NULL : key->Parent;
        RemoveEntryList(&key->Link);
        key->Parent = NULL;
        key->Deleted = TRUE;
        SimDereferenceKey(key);
    }
}

SIM_KEY *SimReferenceKey(SIM_KEY *Key)
{
    if (Key != NULL)
        Key->References++;
    return Key;
}

void SimDereferenceKey(SIM_KEY *Key)
{
    if (--Key->References == 0)
        free(Key);
}

SIM_VALUE *SimFindValue(SIM_KEY *Key, const UNICODE_STRING *Name)
{
    SIM_FOR_EACH (entry, &Key->Values) {
        SIM_VALUE *value = CONTAINING_RECORD(entry, SIM_VALUE, Link);
        if (value->Name.Length == Name->Length && SimCompareText(&value->Name, Name, TRUE) == 0)
            return value;
    }
    return NULL;
}

BOOLEAN SimSetValue(SIM_KEY *Key, const UNICODE_STRING *Name, ULONG Type, const void *Data, ULONG Length)
{
    size_t room = ALIGN_UP_BY(Length, sizeof(WCHAR));
    SIM_VALUE *value = Key->Deleted ? NULL : malloc(sizeof(*value) + room + Name->Length);
    if (value == NULL)
        return FALSE;
    UCHAR *data = (UCHAR *)(value + 1);
    *value = (SIM_VALUE){.Name = CopyName(Name, data + room), .Type = Type, .Length = Length, .Data = data};
    if (Length != 0)
        memcpy(data, Data, Length);
    SIM_VALUE *old = SimFindValue(Key, Name);
    InsertTailList(old != NULL ? &old->Link : &Key->Values, &value->Link);
    if (old != NULL)
        SimDeleteValue(old);
    return TRUE;
}

void SimDeleteValue(SIM_VALUE *Value)
{
    RemoveEntryList(&Value->Link);
    free(Value);
}

UNICODE_STRING SimValueText(const SIM_VALUE *Value)
{
    WCHAR *text = (WCHAR *)Value->Data;
    size_t length = 0, most = min(Value->Length, MAXUSHORT - sizeof(WCHAR)) / sizeof(WCHAR);
    while (length < most && text[length] != 0)
        length++;
    return (UNICODE_STRING){(USHORT)(length * sizeof(WCHAR)), (USHORT)(length * sizeof(WCHAR)), text};
}
