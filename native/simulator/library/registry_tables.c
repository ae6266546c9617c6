/* The run-time library's view of the registry: paths from well-known keys, and tables of queries. */
#include <stdlib.h>

#include "library.h"

#define CONTROL_SET L"\\Registry\\Machine\\System\\CurrentControlSet"
#define TYPE_MASK ((1u << RTL_QUERY_REGISTRY_TYPECHECK_SHIFT) - 1)
#define TEXT_TAG 0x76727152 /* Rqrv */

static UNICODE_STRING Counted(PCWSTR Text)
{
    UNICODE_STRING string;
    RtlInitUnicodeString(&string, Text);
    return string;
}

static NTSTATUS Open(ULONG RelativeTo, PCWSTR Path, BOOLEAN Create, PHANDLE Handle)
{
    static const PCWSTR bases[] = {
        [RTL_REGISTRY_SERVICES] = CONTROL_SET L"\\Services",
        [RTL_REGISTRY_CONTROL] = CONTROL_SET L"\\Control",
        [RTL_REGISTRY_WINDOWS_NT] = L"\\Registry\\Machine\\Software\\Microsoft\\Windows NT\\CurrentVersion",
        [RTL_REGISTRY_DEVICEMAP] = L"\\Registry\\Machine\\Hardware\\DeviceMap",
        [RTL_REGISTRY_USER] = L"\\Registry\\User\\.Default",
    };
    if (RelativeTo & RTL_REGISTRY_HANDLE)
        return SimOpenKey((HANDLE)Path, NULL, FALSE, NULL, Handle);
    ULONG index = RelativeTo & ~RTL_REGISTRY_OPTIONAL;
    if (index >= ARRAYSIZE(bases))
        return STATUS_INVALID_PARAMETER;
    if (index == RTL_REGISTRY_ABSOLUTE) {
        UNICODE_STRING path = Counted(Path);
        return SimOpenKey(NULL, &path, Create, NULL, Handle);
    }
    UNICODE_STRING basePath = Counted(bases[index]), path = Counted(Path != NULL && *Path == L'\\' ? Path + 1 : Path);
    SimLockRegistry();
    SIM_KEY *base = SimCreateKey(NULL, &basePath);
    SimUnlockRegistry();
    return base != NULL ? SimOpenKeyBelow(base, &path, Create, NULL, Handle) : STATUS_INSUFFICIENT_RESOURCES;
}

static NTSTATUS Close(HANDLE Handle, NTSTATUS Status)
{
    ObCloseHandle(Handle, KernelMode);
    return Status;
}

NTSTATUS RtlCheckRegistryKey(ULONG RelativeTo, PWSTR Path)
{
    HANDLE key;
    NTSTATUS status = Open(RelativeTo, Path, FALSE, &key);
    return NT_SUCCESS(status) ? Close(key, status) : status;
}

NTSTATUS RtlCreateRegistryKey(ULONG RelativeTo, PWSTR Path)
{
    HANDLE key;
    NTSTATUS status = Open(RelativeTo, Path, TRUE, &key);
    return NT_SUCCESS(status) ? Close(key, status) : status;
}

NTSTATUS RtlWriteRegistryValue(ULONG RelativeTo, PCWSTR Path, PCWSTR Name, ULONG Type, PVOID Data, ULONG Length)
{
    HANDLE key;
    UNICODE_STRING name = Counted(Name);
    NTSTATUS status = Open(RelativeTo, Path, TRUE, &key);
    return NT_SUCCESS(status) ? Close(key, ZwSetValueKey(key, &name, 0, Type, Data, Length)) : status;
}

NTSTATUS RtlDeleteRegistryValue(ULONG RelativeTo, PCWSTR Path, PCWSTR Name)
{
    HANDLE key;
    UNICODE_STRING name = Counted(Name);
    NTSTATUS status = Open(RelativeTo, Path, FALSE, &key);
    return NT_SUCCESS(status) ? Close(key, ZwDeleteValueKey(key, &name)) : status;
}

static BOOLEAN IsText(ULONG Type)
{
    return Type == REG_SZ || Type == REG_EXPAND_SZ || Type == REG_MULTI_SZ;
}

static NTSTATUS StoreText(PUNICODE_STRING String, const void *Data, ULONG Length)
{
    if (Length > MAXUSHORT || (String->Buffer != NULL && Length > String->MaximumLength))
        return STATUS_BUFFER_TOO_SMALL;
    if (String->Buffer == NULL) {
        String->Buffer = ExAllocatePoolWithTag(PagedPool, max(Length, sizeof(WCHAR)), TEXT_TAG);
        if (String->Buffer == NULL)
            return STATUS_NO_MEMORY;
        String->MaximumLength = (USHORT)Length;
    }
    memcpy(String->Buffer, Data, Length);
    String->Length = (USHORT)(Length - min(Length, sizeof(WCHAR)));
    return STATUS_SUCCESS;
}

/* A buffer for more than four bytes starts with its size. If that is positive, the length and the type come first. */
static NTSTATUS Store(PVOID Target, ULONG Type, const void *Data, ULONG Length)
{
    if (IsText(Type))
        return StoreText(Target, Data, Length);
    ULONG header[] = {Length, Type};
    LONGLONG room = Length <= sizeof(ULONG) ? -(LONGLONG)Length : *(const LONG *)Target;
    size_t used = room > 0 ? sizeof(header) : 0;
    if ((ULONG64)llabs(room) < used + Length)
        return STATUS_BUFFER_TOO_SMALL;
    memcpy(Target, header, used);
    if (Length != 0)
        memcpy((UCHAR *)Target + used, Data, Length);
    return STATUS_SUCCESS;
}

/* There is no environment, so an expandable string is what it expands to. */
static NTSTATUS Report(const RTL_QUERY_REGISTRY_TABLE *Entry, PWSTR Name, ULONG Type, PVOID Data, ULONG Length,
                       PVOID Context)
{
    BOOLEAN expand = !(Entry->Flags & RTL_QUERY_REGISTRY_NOEXPAND);
    NTSTATUS status = STATUS_SUCCESS;
    if (Type == REG_MULTI_SZ && expand) {
        WCHAR *end = (WCHAR *)Data + Length / sizeof(WCHAR);
        for (WCHAR *text = Data, *next; NT_SUCCESS(status) && text < end && *text != 0; text = next) {
            next = text + SimWideLength(text, (size_t)(end - text)) + 1;
            status = Report(Entry, Name, REG_SZ, text, (ULONG)((size_t)(next - text) * sizeof(WCHAR)), Context);
        }
    } else if (Entry->Flags & RTL_QUERY_REGISTRY_DIRECT) {
        status = Store(Entry->EntryContext, Type, Data, Length);
    } else {
        status = Entry->QueryRoutine(Name, Type == REG_EXPAND_SZ && expand ? REG_SZ : Type, Data, Length, Context,
                                     Entry->EntryContext);
    }
    return status == STATUS_BUFFER_TOO_SMALL ? STATUS_SUCCESS : status;
}

static NTSTATUS ReportDefault(const RTL_QUERY_REGISTRY_TABLE *Entry, PVOID Context)
{
    ULONG type = Entry->DefaultType & TYPE_MASK, length = Entry->DefaultLength;
    if (type == REG_NONE)
        return Entry->Flags & RTL_QUERY_REGISTRY_REQUIRED ? STATUS_OBJECT_NAME_NOT_FOUND : STATUS_SUCCESS;
    if (length == 0 && IsText(type)) {
        const WCHAR *text = Entry->DefaultData;
        size_t count = 0, last;
        do {
            last = SimWideLength(text + count, MAXUSHORT);
            count += last + 1;
        } while (type == REG_MULTI_SZ && last != 0);
        length = (ULONG)(count * sizeof(WCHAR));
    }
    return Report(Entry, Entry->Name, type, Entry->DefaultData, length, Context);
}

/* Takes the entry's own value, or the one at Index if it names none. */
static NTSTATUS ReportValue(HANDLE Key, const RTL_QUERY_REGISTRY_TABLE *Entry, ULONG Index, PVOID Context,
                            BOOLEAN *Found)
{
    UNICODE_STRING name = Counted(Entry->Name);
    KEY_VALUE_FULL_INFORMATION *value = NULL;
    NTSTATUS status = STATUS_BUFFER_OVERFLOW;
    *Found = TRUE;
    for (ULONG size = sizeof(*value); status == STATUS_BUFFER_OVERFLOW;) {
        free(value);
        /* Room for the name again, with a zero after both it and the data. */
        value = calloc(2, (size_t)size + sizeof(ULONG64));
        if (value == NULL)
            return STATUS_NO_MEMORY;
        status = Entry->Name != NULL ? ZwQueryValueKey(Key, &name, KeyValueFullInformation, value, size, &size)
                                     : ZwEnumerateValueKey(Key, Index, KeyValueFullInformation, value, size, &size);
    }
    *Found = status != STATUS_OBJECT_NAME_NOT_FOUND && status != STATUS_NO_MORE_ENTRIES;
    if (NT_SUCCESS(status)) {
        UCHAR *data = (UCHAR *)value + value->DataOffset;
        PWSTR terminated = memcpy(data + ALIGN_UP_BY(value->DataLength + 2, 2), value->Name, value->NameLength);
        if ((Entry->Flags & RTL_QUERY_REGISTRY_TYPECHECK) &&
            value->Type != Entry->DefaultType >> RTL_QUERY_REGISTRY_TYPECHECK_SHIFT)
            status = STATUS_OBJECT_TYPE_MISMATCH;
        else
            status = Report(Entry, terminated, value->Type, data, value->DataLength, Context);
        name = Counted(terminated);
        if (NT_SUCCESS(status) && (Entry->Flags & RTL_QUERY_REGISTRY_DELETE))
            status = ZwDeleteValueKey(Key, &name);
    }
    free(value);
    return status;
}

static NTSTATUS Query(HANDLE Key, RTL_QUERY_REGISTRY_TABLE Entry, PVOID Context)
{
    BOOLEAN found;
    if (Entry.Flags & RTL_QUERY_REGISTRY_SUBKEY)
        Entry.Name = NULL;
    if (Entry.Name != NULL) {
        NTSTATUS status = ReportValue(Key, &Entry, 0, Context, &found);
        return found ? status : ReportDefault(&Entry, Context);
    }
    if (Entry.QueryRoutine == NULL)
        return STATUS_SUCCESS;
    if (Entry.Flags & RTL_QUERY_REGISTRY_NOVALUE)
        return Entry.QueryRoutine(NULL, REG_NONE, NULL, 0, Context, Entry.EntryContext);
    for (ULONG count = 0;; count++) {
        NTSTATUS status =
            ReportValue(Key, &Entry, Entry.Flags & RTL_QUERY_REGISTRY_DELETE ? 0 : count, Context, &found);
        if (!found)
            return count == 0 && (Entry.Flags & RTL_QUERY_REGISTRY_REQUIRED) ? STATUS_OBJECT_NAME_NOT_FOUND
                                                                             : STATUS_SUCCESS;
        if (!NT_SUCCESS(status))
            return status;
    }
}

static BOOLEAN IsValid(const RTL_QUERY_REGISTRY_TABLE *Entry)
{
    if (Entry->Flags & RTL_QUERY_REGISTRY_DIRECT)
        return Entry->Name != NULL && Entry->QueryRoutine == NULL && !(Entry->Flags & RTL_QUERY_REGISTRY_SUBKEY);
    return Entry->Flags & RTL_QUERY_REGISTRY_SUBKEY ? Entry->Name != NULL : Entry->QueryRoutine != NULL;
}

NTSTATUS RtlQueryRegistryValues(ULONG RelativeTo, PCWSTR Path, PRTL_QUERY_REGISTRY_TABLE Table, PVOID Context,
                                PVOID Environment IGNORED)
{
    HANDLE top, subkey = NULL;
    NTSTATUS status = Open(RelativeTo, Path, FALSE, &top);
    if (!NT_SUCCESS(status))
        return status == STATUS_OBJECT_NAME_NOT_FOUND && (RelativeTo & RTL_REGISTRY_OPTIONAL) ? STATUS_SUCCESS : status;
    for (; NT_SUCCESS(status) && (Table->QueryRoutine != NULL || Table->Name != NULL); Table++) {
        if (subkey != NULL && (Table->Flags & (RTL_QUERY_REGISTRY_SUBKEY | RTL_QUERY_REGISTRY_TOPKEY))) {
            Close(subkey, status);
            subkey = NULL;
        }
        UNICODE_STRING name = Counted(Table->Name);
        if (!IsValid(Table))
            status = STATUS_INVALID_PARAMETER;
        else if (Table->Flags & RTL_QUERY_REGISTRY_SUBKEY)
            status = SimOpenKey(top, &name, FALSE, NULL, &subkey);
        if (NT_SUCCESS(status))
            status = Query(subkey != NULL ? subkey : top, *Table, Context);
    }
    return Close(top, subkey != NULL ? Close(subkey, status) : status);
}

/* The WDK's inline wrapper looks this one up first. */
NTSTATUS SimImport_RtlQueryRegistryValuesEx(ULONG RelativeTo, PCWSTR Path, PRTL_QUERY_REGISTRY_TABLE Table,
                                            PVOID Context, PVOID Environment)
{
    return RtlQueryRegistryValues(RelativeTo, Path, Table, Context, Environment);
}
