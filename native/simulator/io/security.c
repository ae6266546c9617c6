/* Device security. A DACL, in either of its forms, is reduced to whom it admits. */
#include <string.h>

#include "io.h"

#include <ntifs.h>

typedef struct OBJECT_HANDLE {
    SIM_DEVICE *Device;
    ACCESS_MASK Access;
} OBJECT_HANDLE;

/*
 * To err on the safe side, an administrator needs all access in the name of the administrators' group, and any
 * access for anybody but them and SYSTEM lets the unprivileged in.
 */
static void Grant(SIM_DEVICE *Device, BOOLEAN System, BOOLEAN Administrators, BOOLEAN AllAccess)
{
    if (Administrators && AllAccess)
        Device->Refuses[SIM_ADMINISTRATOR] = FALSE;
    if (!System && !Administrators)
        memset(Device->Refuses, FALSE, sizeof(Device->Refuses));
}

NTSTATUS SimApplySddl(PDEVICE_OBJECT Device, const UNICODE_STRING *Sddl)
{
    SIM_DEVICE *device = CONTAINING_RECORD(Device, SIM_DEVICE, Object);
    char text[SIM_MAX_NAME];
    SimNarrow(Sddl, text);
    const char *ace = SimAfterPrefix(text, "D:P");
    if (ace == NULL)
        return STATUS_INVALID_PARAMETER;
    memset(device->Refuses, TRUE, sizeof(device->Refuses));
    for (const char *end; *ace != 0; ace = end + 1) {
        const char *rights = SimAfterPrefix(ace, "(A;;"), *trustee = strstr(ace, ";;;");
        end = strchr(ace, ')');
        if (rights == NULL || trustee == NULL || end == NULL || trustee <= rights || end != trustee + strlen(";;;SY"))
            return STATUS_INVALID_PARAMETER;
        Grant(device, SimAfterPrefix(trustee, ";;;SY") != NULL, SimAfterPrefix(trustee, ";;;BA") != NULL,
              SimAfterPrefix(rights, "GA;") != NULL);
    }
    return STATUS_SUCCESS;
}

static size_t SidLength(const SID *Sid)
{
    return offsetof(SID, SubAuthority) + Sid->SubAuthorityCount * sizeof(ULONG);
}

static BOOLEAN IsNtSid(const SID *Sid, const ULONG *SubAuthorities, size_t Size)
{
    static const SID_IDENTIFIER_AUTHORITY nt = {SECURITY_NT_AUTHORITY};
    return Sid->SubAuthorityCount * sizeof(ULONG) == Size && memcmp(&Sid->IdentifierAuthority, &nt, sizeof(nt)) == 0 &&
           memcmp((const UCHAR *)Sid + offsetof(SID, SubAuthority), SubAuthorities, Size) == 0;
}

static ACCESS_ALLOWED_ACE *AceAt(PACL Acl, USHORT Index)
{
    UCHAR *ace = (UCHAR *)(Acl + 1);
    while (Index-- > 0)
        ace += ((ACE_HEADER *)ace)->AceSize;
    return (ACCESS_ALLOWED_ACE *)ace;
}

static void ApplyDacl(SIM_DEVICE *Device, PACL Dacl)
{
    static const ULONG system[] = {SECURITY_LOCAL_SYSTEM_RID};
    static const ULONG administrators[] = {SECURITY_BUILTIN_DOMAIN_RID, DOMAIN_ALIAS_RID_ADMINS};
    memset(Device->Refuses, Dacl != NULL, sizeof(Device->Refuses));
    for (USHORT i = 0; Dacl != NULL && i < Dacl->AceCount; i++) {
        const ACCESS_ALLOWED_ACE *ace = AceAt(Dacl, i);
        const SID *sid = (const SID *)&ace->SidStart;
        Grant(Device, IsNtSid(sid, system, sizeof(system)), IsNtSid(sid, administrators, sizeof(administrators)),
              ace->Mask == GENERIC_ALL || ace->Mask == FILE_ALL_ACCESS);
    }
}

NTSTATUS RtlInitializeSid(PSID Sid, PSID_IDENTIFIER_AUTHORITY Authority, UCHAR SubAuthorityCount)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    if (SimShouldFailOurs())
        return STATUS_INVALID_PARAMETER;
    SID *sid = Sid;
    sid->Revision = SID_REVISION;
    sid->SubAuthorityCount = SubAuthorityCount;
    sid->IdentifierAuthority = *Authority;
    return STATUS_SUCCESS;
}

PULONG RtlSubAuthoritySid(PSID Sid, ULONG Index)
{
    return (PULONG)((UCHAR *)Sid + offsetof(SID, SubAuthority)) + Index;
}

NTSTATUS RtlCreateAcl(PACL Acl, ULONG Size, ULONG Revision)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    if (Size < sizeof(ACL) || SimShouldFailOurs())
        return STATUS_BUFFER_TOO_SMALL;
    if (Revision != ACL_REVISION || Size > MAXUSHORT || Size % sizeof(ULONG) != 0)
        return STATUS_INVALID_PARAMETER;
    *Acl = (ACL){.AclRevision = ACL_REVISION, .AclSize = (USHORT)Size};
    return STATUS_SUCCESS;
}

NTSTATUS RtlAddAccessAllowedAce(PACL Acl, ULONG Revision, ACCESS_MASK Access, PSID Sid)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    if (((SID *)Sid)->Revision != SID_REVISION)
        return STATUS_INVALID_SID;
    if (Revision != ACL_REVISION || Acl->AclRevision != ACL_REVISION)
        return STATUS_REVISION_MISMATCH;
    ACCESS_ALLOWED_ACE *ace = AceAt(Acl, Acl->AceCount);
    size_t size = offsetof(ACCESS_ALLOWED_ACE, SidStart) + SidLength(Sid);
    if ((size_t)((UCHAR *)ace - (UCHAR *)Acl) + size > Acl->AclSize || SimShouldFailOurs())
        return STATUS_ALLOTTED_SPACE_EXCEEDED;
    ace->Header = (ACE_HEADER){.AceType = ACCESS_ALLOWED_ACE_TYPE, .AceSize = (USHORT)size};
    ace->Mask = Access;
    memcpy((UCHAR *)ace + offsetof(ACCESS_ALLOWED_ACE, SidStart), Sid, SidLength(Sid));
    Acl->AceCount++;
    return STATUS_SUCCESS;
}

NTSTATUS RtlCreateSecurityDescriptor(PSECURITY_DESCRIPTOR Descriptor, ULONG Revision)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    *(SECURITY_DESCRIPTOR *)Descriptor = (SECURITY_DESCRIPTOR){.Revision = (UCHAR)Revision};
    return Revision == SECURITY_DESCRIPTOR_REVISION && !SimShouldFailOurs() ? STATUS_SUCCESS : STATUS_REVISION_MISMATCH;
}

NTSTATUS RtlSetDaclSecurityDescriptor(PSECURITY_DESCRIPTOR Descriptor, BOOLEAN Present, PACL Dacl, BOOLEAN Defaulted)
{
    UNREFERENCED_PARAMETER(Defaulted);
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    if (SimShouldFailOurs())
        return STATUS_REVISION_MISMATCH;
    SECURITY_DESCRIPTOR *descriptor = Descriptor;
    descriptor->Control = (USHORT)((descriptor->Control & ~SE_DACL_PRESENT) | (Present ? SE_DACL_PRESENT : 0));
    descriptor->Dacl = Present ? Dacl : NULL;
    return STATUS_SUCCESS;
}

/* Devices are the only objects here. */
NTSTATUS ObOpenObjectByPointer(PVOID Object, ULONG Attributes, PACCESS_STATE State, ACCESS_MASK Access,
                               POBJECT_TYPE Type, KPROCESSOR_MODE Mode, PHANDLE Handle)
{
    UNREFERENCED_PARAMETER(State);
    UNREFERENCED_PARAMETER(Type);
    SIM_REQUIRE_IRQL(APC_LEVEL);
    if (!(Attributes & OBJ_KERNEL_HANDLE) || Mode != KernelMode)
        SimStop("BadHandle", "a driver opened a handle that the current process could use");
    OBJECT_HANDLE *handle = SimAllocateObject(sizeof(*handle), "kernel handle");
    if (handle == NULL)
        return STATUS_INSUFFICIENT_RESOURCES;
    *handle = (OBJECT_HANDLE){CONTAINING_RECORD(Object, SIM_DEVICE, Object), Access};
    *Handle = handle;
    return STATUS_SUCCESS;
}

NTSTATUS ZwSetSecurityObject(HANDLE Handle, SECURITY_INFORMATION Parts, PSECURITY_DESCRIPTOR Descriptor)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    const OBJECT_HANDLE *handle = Handle;
    if (SimShouldFail())
        return STATUS_INSUFFICIENT_RESOURCES;
    if (!(handle->Access & (WRITE_DAC | GENERIC_ALL)))
        return STATUS_ACCESS_DENIED;
    if (!(handle->Device->Object.Flags & DO_DEVICE_INITIALIZING))
        SimStop("LateSecurity", "a device could be opened before it was given its DACL");
    if (Parts & DACL_SECURITY_INFORMATION)
        ApplyDacl(handle->Device, ((SECURITY_DESCRIPTOR *)Descriptor)->Dacl);
    return STATUS_SUCCESS;
}

NTSTATUS ZwClose(HANDLE Handle)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    SimFreeObject(Handle);
    return STATUS_SUCCESS;
}
