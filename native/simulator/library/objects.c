/* The object manager: handles and references. */
#include <stdlib.h>

#include "library.h"

/* Kernel handles have their high bits set. */
#define FIRST_HANDLE 0xFFFFFFFF80000004ull

typedef struct DECLSPEC_ALIGN(16) HEADER {
    LIST_ENTRY Link;
    POBJECT_TYPE Type;
    LONG References;
} HEADER;

typedef struct OPEN_HANDLE {
    LIST_ENTRY Link;
    HANDLE Value;
    void *Object;
    ACCESS_MASK Access;
} OPEN_HANDLE;

/* Of devices, drivers, files and the system's threads, which the simulator keeps for as long as it needs them. */
static const char OtherReference[] = "object reference";

static SIM_LOCK Lock; /* guards these, and every count */
static LIST_ENTRY Objects, Handles;
static ULONG_PTR NextHandle = FIRST_HANDLE;

/* The I/O manager has handles of its own for devices. This wraps one. */
static void CloseDeviceHandle(void *Object)
{
    ZwClose(*(HANDLE *)Object);
}

static struct _OBJECT_TYPE DeviceHandleType = {"device handle", OtherReference, CloseDeviceHandle};

static HEADER *FindHeader(const void *Object)
{
    SIM_FOR_EACH (entry, &Objects) {
        if (CONTAINING_RECORD(entry, HEADER, Link) + 1 == Object)
            return CONTAINING_RECORD(entry, HEADER, Link);
    }
    return NULL;
}

static POBJECT_TYPE TypeOf(const void *Object)
{
    SimLock(&Lock);
    const HEADER *header = FindHeader(Object);
    POBJECT_TYPE type = header != NULL ? header->Type : NULL;
    SimUnlock(&Lock);
    return type;
}

static OPEN_HANDLE *FindHandle(HANDLE Handle)
{
    SIM_FOR_EACH (entry, &Handles) {
        if (CONTAINING_RECORD(entry, OPEN_HANDLE, Link)->Value == Handle)
            return CONTAINING_RECORD(entry, OPEN_HANDLE, Link);
    }
    return NULL;
}

void *SimCreateObject(POBJECT_TYPE Type, size_t Size)
{
    HEADER *header = SimShouldFail() ? NULL : calloc(1, sizeof(*header) + Size);
    if (header == NULL)
        return NULL;
    *header = (HEADER){.Type = Type, .References = 1};
    SimLock(&Lock);
    InsertHeadList(SimList(&Objects), &header->Link);
    SimUnlock(&Lock);
    return header + 1;
}

BOOLEAN SimRetainObject(void *Object)
{
    SimLock(&Lock);
    HEADER *header = FindHeader(Object);
    if (header != NULL)
        header->References++;
    SimUnlock(&Lock);
    return header != NULL;
}

void SimReleaseObject(void *Object)
{
    HEADER *header = (HEADER *)Object - 1;
    SimLock(&Lock);
    BOOLEAN last = --header->References == 0;
    if (last)
        RemoveEntryList(&header->Link);
    SimUnlock(&Lock);
    if (!last)
        return;
    if (header->Type->Delete != NULL)
        header->Type->Delete(Object);
    SimPoison(header, sizeof(*header) + sizeof(int)); /* a waitable's kind */
    free(header);
}

HANDLE SimOpenHandle(void *Object, ACCESS_MASK Access)
{
    HEADER *header = (HEADER *)Object - 1;
    OPEN_HANDLE *handle = SimAllocateRecord(sizeof(*handle), header->Type->Handle);
    SimLock(&Lock);
    header->References++;
    HANDLE value = (HANDLE)NextHandle;
    NextHandle += 4;
    *handle = (OPEN_HANDLE){.Value = value, .Object = Object, .Access = Access};
    InsertHeadList(SimList(&Handles), &handle->Link);
    SimUnlock(&Lock);
    return value;
}

static NTSTATUS Resolve(HANDLE Handle, POBJECT_TYPE Type, void **Object, ACCESS_MASK *Access)
{
    NTSTATUS status = STATUS_INVALID_HANDLE;
    *Object = NULL;
    SimLock(&Lock);
    const OPEN_HANDLE *handle = FindHandle(Handle);
    if (handle != NULL) {
        HEADER *header = (HEADER *)handle->Object - 1;
        status = Type == NULL || Type == header->Type ? STATUS_SUCCESS : STATUS_OBJECT_TYPE_MISMATCH;
        if (NT_SUCCESS(status)) {
            header->References++;
            *Object = handle->Object;
            *Access = handle->Access;
        }
    }
    SimUnlock(&Lock);
    return status;
}

NTSTATUS SimObjectOfHandle(HANDLE Handle, POBJECT_TYPE Type, void **Object)
{
    return Resolve(Handle, Type, Object, &(ACCESS_MASK){0});
}

NTSTATUS ObCloseHandle(HANDLE Handle, KPROCESSOR_MODE Mode IGNORED)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    SimLock(&Lock);
    OPEN_HANDLE *handle = FindHandle(Handle);
    if (handle != NULL)
        RemoveEntryList(&handle->Link);
    SimUnlock(&Lock);
    if (handle == NULL) {
        SimViolation("BadHandle", "%s was given a handle that is not open", SimCalledAs(__func__));
        return STATUS_INVALID_HANDLE;
    }
    SimReleaseObject(handle->Object);
    SimFreeObject(handle);
    return STATUS_SUCCESS;
}

NTSTATUS SimImport_ZwClose(HANDLE Handle)
{
    return ObCloseHandle(Handle, KernelMode);
}

NTSTATUS SimImport_ObOpenObjectByPointer(PVOID Object, ULONG Attributes, PACCESS_STATE State, ACCESS_MASK Access,
                                         POBJECT_TYPE Type, KPROCESSOR_MODE Mode IGNORED, PHANDLE Handle)
{
    POBJECT_TYPE type = TypeOf(Object);
    if (type != NULL) {
        if (Type != NULL && Type != type)
            return STATUS_OBJECT_TYPE_MISMATCH;
        *Handle = SimOpenHandle(Object, Access);
        return STATUS_SUCCESS;
    }
    HANDLE inner;
    NTSTATUS status =
        ObOpenObjectByPointer(Object, Attributes | OBJ_KERNEL_HANDLE, State, Access, Type, KernelMode, &inner);
    if (!NT_SUCCESS(status))
        return status;
    HANDLE *wrapper = SimCreateObject(&DeviceHandleType, sizeof(inner));
    if (wrapper == NULL) {
        ZwClose(inner);
        return STATUS_INSUFFICIENT_RESOURCES;
    }
    *wrapper = inner;
    *Handle = SimOpenHandle(wrapper, Access);
    SimReleaseObject(wrapper);
    return STATUS_SUCCESS;
}

NTSTATUS SimImport_ZwSetSecurityObject(HANDLE Handle, SECURITY_INFORMATION Parts, PSECURITY_DESCRIPTOR Descriptor)
{
    void *wrapper;
    NTSTATUS status = SimObjectOfHandle(Handle, &DeviceHandleType, &wrapper);
    if (status == STATUS_OBJECT_TYPE_MISMATCH)
        SimUnsupported("it sets the security of something other than a device");
    if (NT_SUCCESS(status)) {
        status = ZwSetSecurityObject(*(HANDLE *)wrapper, Parts, Descriptor);
        SimReleaseObject(wrapper);
    }
    return status;
}

static const char *ReferenceTo(const void *Object)
{
    POBJECT_TYPE type = TypeOf(Object);
    return type != NULL ? type->Reference : OtherReference;
}

/* Windows reserves the result of this and the next. */
LONG_PTR ObfReferenceObject(PVOID Object)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    if (Object == NULL)
        SimStop("BadHandle", "%s was given no object", SimCalledAs(__func__));
    SimRetainObject(Object);
    SimRegister(Object, ReferenceTo(Object));
    return 0;
}

LONG_PTR ObfDereferenceObject(PVOID Object)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    if (!SimUnregister(Object, ReferenceTo(Object)))
        SimStop("BadHandle", "%s was given an object to which the driver holds no reference", SimCalledAs(__func__));
    if (TypeOf(Object) != NULL)
        SimReleaseObject(Object);
    return 0;
}

LONG_PTR ObfReferenceObjectWithTag(PVOID Object, ULONG Tag IGNORED)
{
    return ObfReferenceObject(Object);
}

LONG_PTR ObfDereferenceObjectWithTag(PVOID Object, ULONG Tag IGNORED)
{
    return ObfDereferenceObject(Object);
}

NTSTATUS ObReferenceObjectByPointer(PVOID Object, ACCESS_MASK Access IGNORED, POBJECT_TYPE Type, KPROCESSOR_MODE Mode)
{
    if (Mode != KernelMode && Type != TypeOf(Object))
        return STATUS_OBJECT_TYPE_MISMATCH;
    ObfReferenceObject(Object);
    return STATUS_SUCCESS;
}

NTSTATUS ObReferenceObjectByHandle(HANDLE Handle, ACCESS_MASK Access IGNORED, POBJECT_TYPE Type, KPROCESSOR_MODE Mode,
                                   PVOID *Object, POBJECT_HANDLE_INFORMATION Information)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    ACCESS_MASK granted;
    /* Every handle here is the kernel's, and no user's. */
    NTSTATUS status = Resolve(Mode == KernelMode ? Handle : NULL, Type, Object, &granted);
    if (!NT_SUCCESS(status))
        return status;
    SimRegister(*Object, ReferenceTo(*Object));
    if (Information != NULL)
        *Information = (OBJECT_HANDLE_INFORMATION){.GrantedAccess = granted};
    return STATUS_SUCCESS;
}

NTSTATUS ObReferenceObjectByHandleWithTag(HANDLE Handle, ACCESS_MASK Access, POBJECT_TYPE Type, KPROCESSOR_MODE Mode,
                                          ULONG Tag IGNORED, PVOID *Object, POBJECT_HANDLE_INFORMATION Information)
{
    return ObReferenceObjectByHandle(Handle, Access, Type, Mode, Object, Information);
}
