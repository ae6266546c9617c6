/* The registry by handle. A driver is never refused access, and keys have no class and no time of writing. */
#include "library.h"

typedef struct OPEN_KEY {
    SIM_KEY *Key;
} OPEN_KEY;

/* A fixed part, and up to two pieces that follow it. */
typedef struct REPLY {
    union {
        KEY_BASIC_INFORMATION Basic;
        KEY_NODE_INFORMATION Node;
        KEY_FULL_INFORMATION Full;
        KEY_VALUE_BASIC_INFORMATION ValueBasic;
        KEY_VALUE_FULL_INFORMATION ValueFull;
        KEY_VALUE_PARTIAL_INFORMATION Partial;
        KEY_VALUE_PARTIAL_INFORMATION_ALIGN64 Aligned;
    } Fixed;
    ULONG FixedSize;
    UNICODE_STRING Name;
    const UCHAR *Data;
    ULONG DataOffset, DataLength;
} REPLY;

static void CloseKey(void *Object)
{
    SIM_KEY *key = ((OPEN_KEY *)Object)->Key;
    SimLockRegistry();
    if (key != NULL)
        SimDereferenceKey(key);
    SimUnlockRegistry();
}

static struct _OBJECT_TYPE KeyType = {"registry handle", "registry key reference", CloseKey};
POBJECT_TYPE SimImport_CmKeyObjectType = &KeyType;

/* On success the registry is locked. */
static NTSTATUS Enter(HANDLE Handle, SIM_KEY **Key)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    void *object;
    NTSTATUS status = SimObjectOfHandle(Handle, &KeyType, &object);
    if (!NT_SUCCESS(status))
        return status;
    SimLockRegistry();
    *Key = SimReferenceKey(((OPEN_KEY *)object)->Key);
    SimUnlockRegistry();
    SimReleaseObject(object);

    /* A key that is not deleted has its parent's reference too. */
    SimLockRegistry();
    BOOLEAN deleted = (*Key)->Deleted;
    SimDereferenceKey(*Key);
    if (deleted)
        SimUnlockRegistry();
    return deleted ? STATUS_KEY_DELETED : STATUS_SUCCESS;
}

static NTSTATUS Leave(NTSTATUS Status)
{
    SimUnlockRegistry();
    return Status;
}

/* The path without its last name. */
static UNICODE_STRING ParentOf(UNICODE_STRING Path)
{
    while (Path.Length >= sizeof(WCHAR) && Path.Buffer[Path.Length / sizeof(WCHAR) - 1] == L'\\')
        Path.Length -= sizeof(WCHAR);
    while (Path.Length >= sizeof(WCHAR) && Path.Buffer[Path.Length / sizeof(WCHAR) - 1] != L'\\')
        Path.Length -= sizeof(WCHAR);
    return Path;
}

/* Releases the registry's lock. Only the last name of a path can be created. */
static NTSTATUS Open(SIM_KEY *Base, const UNICODE_STRING *Path, BOOLEAN Create, PULONG Disposition, PHANDLE Handle)
{
    if ((Path->Length != 0 && Path->Buffer[0] == L'\\') != (Base == NULL))
        return Leave(STATUS_OBJECT_PATH_SYNTAX_BAD);
    SIM_KEY *key = SimFindKey(Base, Path);
    UNICODE_STRING parent = ParentOf(*Path);
    if (key == NULL && !(Create && SimFindKey(Base, &parent) != NULL))
        return Leave(STATUS_OBJECT_NAME_NOT_FOUND);
    OPEN_KEY *open = SimCreateObject(&KeyType, sizeof(*open));
    if (open == NULL)
        return Leave(STATUS_INSUFFICIENT_RESOURCES);
    if (Disposition != NULL)
        *Disposition = key != NULL ? REG_OPENED_EXISTING_KEY : REG_CREATED_NEW_KEY;
    key = open->Key = SimReferenceKey(SimCreateKey(Base, Path));
    SimUnlockRegistry();
    if (key != NULL)
        *Handle = SimOpenHandle(open, GENERIC_ALL);
    SimReleaseObject(open);
    return key != NULL ? STATUS_SUCCESS : STATUS_INSUFFICIENT_RESOURCES;
}

NTSTATUS SimOpenKeyBelow(SIM_KEY *Base, const UNICODE_STRING *Path, BOOLEAN Create, PULONG Disposition, PHANDLE Handle)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    SimLockRegistry();
    return Open(Base, Path, Create, Disposition, Handle);
}

NTSTATUS SimOpenKey(HANDLE Root, const UNICODE_STRING *Path, BOOLEAN Create, PULONG Disposition, PHANDLE Handle)
{
    static const UNICODE_STRING empty;
    Path = Path != NULL ? Path : &empty;
    *Handle = NULL;
    if (Root == NULL)
        return SimOpenKeyBelow(NULL, Path, Create, Disposition, Handle);
    SIM_KEY *base;
    NTSTATUS status = Enter(Root, &base);
    return NT_SUCCESS(status) ? Open(base, Path, Create, Disposition, Handle) : status;
}

NTSTATUS ZwOpenKey(PHANDLE Handle, ACCESS_MASK Access IGNORED, POBJECT_ATTRIBUTES Attributes)
{
    return SimOpenKey(Attributes->RootDirectory, Attributes->ObjectName, FALSE, NULL, Handle);
}

NTSTATUS ZwOpenKeyEx(PHANDLE Handle, ACCESS_MASK Access, POBJECT_ATTRIBUTES Attributes, ULONG Options IGNORED)
{
    return ZwOpenKey(Handle, Access, Attributes);
}

NTSTATUS ZwCreateKey(PHANDLE Handle, ACCESS_MASK Access IGNORED, POBJECT_ATTRIBUTES Attributes, ULONG Title IGNORED,
                     PUNICODE_STRING Class IGNORED, ULONG Options IGNORED, PULONG Disposition)
{
    return SimOpenKey(Attributes->RootDirectory, Attributes->ObjectName, TRUE, Disposition, Handle);
}

NTSTATUS ZwDeleteKey(HANDLE Handle)
{
    SIM_KEY *key;
    NTSTATUS status = Enter(Handle, &key);
    if (!NT_SUCCESS(status))
        return status;
    if (SimKeyAt(key, 0) != NULL)
        return Leave(STATUS_CANNOT_DELETE);
    SimDeleteKey(key);
    return Leave(STATUS_SUCCESS);
}

NTSTATUS ZwFlushKey(HANDLE Handle)
{
    SIM_KEY *key;
    NTSTATUS status = Enter(Handle, &key);
    return NT_SUCCESS(status) ? Leave(status) : status;
}

NTSTATUS ZwSetValueKey(HANDLE Handle, PUNICODE_STRING Name, ULONG Title IGNORED, ULONG Type, PVOID Data, ULONG Length)
{
    SIM_KEY *key;
    NTSTATUS status = Enter(Handle, &key);
    if (!NT_SUCCESS(status))
        return status;
    BOOLEAN done = !SimShouldFail() && SimSetValue(key, Name != NULL ? Name : &(UNICODE_STRING){0}, Type, Data, Length);
    return Leave(done ? STATUS_SUCCESS : STATUS_INSUFFICIENT_RESOURCES);
}

NTSTATUS ZwDeleteValueKey(HANDLE Handle, PUNICODE_STRING Name)
{
    SIM_KEY *key;
    NTSTATUS status = Enter(Handle, &key);
    if (!NT_SUCCESS(status))
        return status;
    SIM_VALUE *value = SimFindValue(key, Name);
    if (value == NULL)
        return Leave(STATUS_OBJECT_NAME_NOT_FOUND);
    SimDeleteValue(value);
    return Leave(STATUS_SUCCESS);
}

static void CopyWhatFits(UCHAR *Buffer, ULONG Room, ULONG Offset, const void *Piece, ULONG Length)
{
    if (Offset < Room && Length != 0)
        memcpy(Buffer + Offset, Piece, min(Length, Room - Offset));
}

static NTSTATUS Deliver(const REPLY *Reply, PVOID Buffer, ULONG Room, PULONG Needed)
{
    *Needed = Reply->DataLength != 0 ? Reply->DataOffset + Reply->DataLength : Reply->FixedSize + Reply->Name.Length;
    if (Room < Reply->FixedSize)
        return STATUS_BUFFER_TOO_SMALL;
    memcpy(Buffer, &Reply->Fixed, Reply->FixedSize);
    CopyWhatFits(Buffer, Room, Reply->FixedSize, Reply->Name.Buffer, Reply->Name.Length);
    CopyWhatFits(Buffer, Room, Reply->DataOffset, Reply->Data, Reply->DataLength);
    return Room < *Needed ? STATUS_BUFFER_OVERFLOW : STATUS_SUCCESS;
}

static NTSTATUS DescribeValue(const SIM_VALUE *Value, KEY_VALUE_INFORMATION_CLASS Class, PVOID Buffer, ULONG Room,
                              PULONG Needed)
{
    REPLY reply = {.Data = Value->Data, .DataLength = Value->Length};
    switch (Class) {
    case KeyValueBasicInformation:
        reply = (REPLY){.FixedSize = offsetof(KEY_VALUE_BASIC_INFORMATION, Name), .Name = Value->Name};
        reply.Fixed.ValueBasic = (KEY_VALUE_BASIC_INFORMATION){.Type = Value->Type, .NameLength = Value->Name.Length};
        break;
    case KeyValueFullInformation:
    case KeyValueFullInformationAlign64:
        reply.FixedSize = offsetof(KEY_VALUE_FULL_INFORMATION, Name);
        reply.Name = Value->Name;
        reply.DataOffset = (ULONG)ALIGN_UP_BY(reply.FixedSize + Value->Name.Length, sizeof(ULONG64));
        reply.Fixed.ValueFull = (KEY_VALUE_FULL_INFORMATION){.Type = Value->Type,
                                                             .DataOffset = reply.DataOffset,
                                                             .DataLength = Value->Length,
                                                             .NameLength = Value->Name.Length};
        break;
    case KeyValuePartialInformation:
        reply.FixedSize = reply.DataOffset = offsetof(KEY_VALUE_PARTIAL_INFORMATION, Data);
        reply.Fixed.Partial = (KEY_VALUE_PARTIAL_INFORMATION){.Type = Value->Type, .DataLength = Value->Length};
        break;
    case KeyValuePartialInformationAlign64:
        reply.FixedSize = reply.DataOffset = offsetof(KEY_VALUE_PARTIAL_INFORMATION_ALIGN64, Data);
        reply.Fixed.Aligned = (KEY_VALUE_PARTIAL_INFORMATION_ALIGN64){.Type = Value->Type, .DataLength = Value->Length};
        break;
    default:
        return STATUS_INVALID_PARAMETER;
    }
    return Deliver(&reply, Buffer, Room, Needed);
}

static KEY_FULL_INFORMATION Measure(SIM_KEY *Key)
{
    KEY_FULL_INFORMATION full = {.ClassOffset = MAXULONG};
    for (const SIM_KEY *key; (key = SimKeyAt(Key, full.SubKeys)) != NULL; full.SubKeys++)
        full.MaxNameLen = max(full.MaxNameLen, key->Name.Length);
    for (const SIM_VALUE *value; (value = SimValueAt(Key, full.Values)) != NULL; full.Values++) {
        full.MaxValueNameLen = max(full.MaxValueNameLen, value->Name.Length);
        full.MaxValueDataLen = max(full.MaxValueDataLen, value->Length);
    }
    return full;
}

static NTSTATUS DescribeKey(SIM_KEY *Key, KEY_INFORMATION_CLASS Class, PVOID Buffer, ULONG Room, PULONG Needed)
{
    REPLY reply = {.Name = Key->Name};
    switch (Class) {
    case KeyBasicInformation:
        reply.FixedSize = offsetof(KEY_BASIC_INFORMATION, Name);
        reply.Fixed.Basic = (KEY_BASIC_INFORMATION){.NameLength = Key->Name.Length};
        break;
    case KeyNodeInformation:
        reply.FixedSize = offsetof(KEY_NODE_INFORMATION, Name);
        reply.Fixed.Node = (KEY_NODE_INFORMATION){.ClassOffset = MAXULONG, .NameLength = Key->Name.Length};
        break;
    case KeyFullInformation:
        reply = (REPLY){.Fixed.Full = Measure(Key), .FixedSize = offsetof(KEY_FULL_INFORMATION, Class)};
        break;
    default:
        SimUnsupported("%s does not supply the information class %d", SimCalledAs(__func__), Class);
    }
    return Deliver(&reply, Buffer, Room, Needed);
}

NTSTATUS ZwQueryValueKey(HANDLE Handle, PUNICODE_STRING Name, KEY_VALUE_INFORMATION_CLASS Class, PVOID Buffer,
                         ULONG Room, PULONG Needed)
{
    SIM_KEY *key;
    NTSTATUS status = Enter(Handle, &key);
    if (!NT_SUCCESS(status))
        return status;
    const SIM_VALUE *value = SimFindValue(key, Name);
    return Leave(value != NULL ? DescribeValue(value, Class, Buffer, Room, Needed) : STATUS_OBJECT_NAME_NOT_FOUND);
}

NTSTATUS ZwEnumerateValueKey(HANDLE Handle, ULONG Index, KEY_VALUE_INFORMATION_CLASS Class, PVOID Buffer, ULONG Room,
                             PULONG Needed)
{
    SIM_KEY *key;
    NTSTATUS status = Enter(Handle, &key);
    if (!NT_SUCCESS(status))
        return status;
    const SIM_VALUE *value = SimValueAt(key, Index);
    return Leave(value != NULL ? DescribeValue(value, Class, Buffer, Room, Needed) : STATUS_NO_MORE_ENTRIES);
}

NTSTATUS ZwQueryKey(HANDLE Handle, KEY_INFORMATION_CLASS Class, PVOID Buffer, ULONG Room, PULONG Needed)
{
    SIM_KEY *key;
    NTSTATUS status = Enter(Handle, &key);
    return NT_SUCCESS(status) ? Leave(DescribeKey(key, Class, Buffer, Room, Needed)) : status;
}

NTSTATUS ZwEnumerateKey(HANDLE Handle, ULONG Index, KEY_INFORMATION_CLASS Class, PVOID Buffer, ULONG Room,
                        PULONG Needed)
{
    SIM_KEY *key;
    NTSTATUS status = Enter(Handle, &key);
    if (!NT_SUCCESS(status))
        return status;
    key = SimKeyAt(key, Index);
    return Leave(key != NULL ? DescribeKey(key, Class, Buffer, Room, Needed) : STATUS_NO_MORE_ENTRIES);
}
