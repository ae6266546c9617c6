/* The registry, in NDIS's view, by handle and by table. */
#include "cases.h"

static NDIS_HANDLE Configuration;
static HANDLE Key;

static NDIS_CONFIGURATION_PARAMETER *Read(PNDIS_STRING Name, NDIS_PARAMETER_TYPE Asked, NDIS_PARAMETER_TYPE Expected)
{
    NDIS_STATUS status;
    PNDIS_CONFIGURATION_PARAMETER value = NULL;
    NdisReadConfiguration(&status, &value, Configuration, Name, Asked);
    CHECK(value == NULL ? status == NDIS_STATUS_FAILURE
                        : status == NDIS_STATUS_SUCCESS && value->ParameterType == Expected);
    return value;
}

static void OpenConfiguration(void)
{
    NDIS_CONFIGURATION_OBJECT object = {{NDIS_OBJECT_TYPE_CONFIGURATION_OBJECT, 1, sizeof(object)}, AddAdapter(), 0};
    CHECK(NdisOpenConfigurationEx(&object, &Configuration) == NDIS_STATUS_SUCCESS);
}

CASE(NdisReadsEachTypeOfSetting)
{
    OpenConfiguration();
    CHECK(Read(TEXT_OF(L"NUMBER"), NdisParameterHexInteger, NdisParameterInteger)->ParameterData.IntegerData == 7);
    CHECK(Read(TEXT_OF(L"text"), NdisParameterInteger, NdisParameterInteger)->ParameterData.IntegerData == 10);
    CHECK(Read(TEXT_OF(L"Text"), NdisParameterHexInteger, NdisParameterInteger)->ParameterData.IntegerData == 16);
    CHECK(IsText(&Read(TEXT_OF(L"Text"), NdisParameterString, NdisParameterString)->ParameterData.StringData, L"10"));
    NDIS_STRING list =
        Read(TEXT_OF(L"List"), NdisParameterMultiString, NdisParameterMultiString)->ParameterData.StringData;
    CHECK(list.Length == 12 && memcmp(list.Buffer, L"a\0bc\0", 12) == 0);
    CHECK(Read(TEXT_OF(L"Bytes"), NdisParameterBinary, NdisParameterBinary)->ParameterData.BinaryData.Length == 5);
    CHECK(
        Read(TEXT_OF(L"NetCfgInstanceId"), NdisParameterString, NdisParameterString)->ParameterData.StringData.Length ==
        76);
    CHECK(Read(TEXT_OF(L"NdisVersion"), NdisParameterInteger, NdisParameterInteger)->ParameterData.IntegerData ==
          NdisGetVersion());
    CHECK(Read(TEXT_OF(L"Missing"), NdisParameterInteger, NdisParameterInteger) == NULL);

    NDIS_STATUS status;
    NDIS_STRING name;
    NDIS_HANDLE top = Configuration;
    NdisOpenConfigurationKeyByIndex(&status, top, 1, &name, &Configuration);
    CHECK(status == NDIS_STATUS_FAILURE);
    NdisOpenConfigurationKeyByIndex(&status, top, 0, &name, &Configuration);
    CHECK(IsText(&name, L"Ndi") && Read(TEXT_OF(L"Service"), NdisParameterString, NdisParameterString) != NULL);
    NdisCloseConfiguration(Configuration);
    NdisCloseConfiguration(top);
    STOPS("BadHandle", NdisOpenConfigurationKeyByName(&status, top, TEXT_OF(L"Ndi"), &Configuration));
}

static UINT ReadAddress(PCWSTR Text, PVOID *Address)
{
    NDIS_STATUS status;
    UINT length;
    NDIS_CONFIGURATION_PARAMETER value = {.ParameterType = NdisParameterString};
    RtlInitUnicodeString(&value.ParameterData.StringData, Text);
    NdisWriteConfiguration(&status, Configuration, TEXT_OF(L"NetworkAddress"), &value);
    CHECK(status == NDIS_STATUS_SUCCESS);
    NdisReadNetworkAddress(&status, Address, &length, Configuration);
    CHECK((status == NDIS_STATUS_SUCCESS) == (length != 0));
    return length;
}

CASE(ANetworkAddressIsHexWithOrWithoutHyphens)
{
    PVOID address;
    OpenConfiguration();
    CHECK(ReadAddress(L"02aB00000001", &address) == 6 && memcmp(address, "\x02\xAB\0\0\0\1", 6) == 0);
    CHECK(ReadAddress(L"02-AB-CD", &address) == 3 && memcmp(address, "\x02\xAB\xCD", 3) == 0);
    CHECK(ReadAddress(L"", &address) == 0 && ReadAddress(L"02:AB", &address) == 0);
    NdisCloseConfiguration(Configuration);
}

CASE(KeysAnswerWithWhatFits)
{
    union {
        KEY_VALUE_PARTIAL_INFORMATION Partial;
        KEY_VALUE_FULL_INFORMATION Full;
        KEY_FULL_INFORMATION Key;
        UCHAR Bytes[64];
    } reply = {0};
    ULONG needed, disposition;
    HANDLE child;
    OBJECT_ATTRIBUTES path = {.ObjectName = TEXT_OF(L"\\REGISTRY\\MACHINE\\SYSTEM\\ControlSet001\\Control\\Class\\{"
                                                    L"4D36E972-E325-11CE-BFC1-08002BE10318}\\0001")};
    CHECK(ZwOpenKey(&Key, 0, &path) == STATUS_OBJECT_NAME_NOT_FOUND);
    AddAdapter();
    CHECK(ZwOpenKey(&Key, 0, &path) == STATUS_SUCCESS);
    CHECK(ZwQueryValueKey(Key, TEXT_OF(L"bytes"), KeyValuePartialInformation, NULL, 0, &needed) ==
              STATUS_BUFFER_TOO_SMALL &&
          needed == 17);
    CHECK(ZwQueryValueKey(Key, TEXT_OF(L"bytes"), KeyValuePartialInformation, &reply, 14, &needed) ==
          STATUS_BUFFER_OVERFLOW);
    CHECK(reply.Partial.DataLength == 5 && reply.Bytes[13] == 2 && reply.Bytes[14] == 0);

    path = (OBJECT_ATTRIBUTES){.RootDirectory = Key, .ObjectName = TEXT_OF(L"A\\B")};
    CHECK(ZwCreateKey(&child, 0, &path, 0, NULL, 0, NULL) == STATUS_OBJECT_NAME_NOT_FOUND);
    path.ObjectName = TEXT_OF(L"Ndi\\B");
    CHECK(ZwCreateKey(&child, 0, &path, 0, NULL, 0, &disposition) == STATUS_SUCCESS &&
          disposition == REG_CREATED_NEW_KEY);
    CHECK(ZwSetValueKey(child, TEXT_OF(L"V"), 0, REG_DWORD, &(ULONG){9}, 4) == STATUS_SUCCESS);
    CHECK(ZwEnumerateValueKey(child, 0, KeyValueFullInformation, &reply, 64, &needed) == STATUS_SUCCESS);
    CHECK(reply.Full.Name[0] == L'V' && reply.Bytes[reply.Full.DataOffset] == 9 && needed == reply.Full.DataOffset + 4);
    CHECK(ZwEnumerateValueKey(child, 1, KeyValueBasicInformation, &reply, 64, &needed) == STATUS_NO_MORE_ENTRIES);
    CHECK(ZwEnumerateKey(Key, 0, KeyFullInformation, &reply, 64, &needed) == STATUS_SUCCESS);
    CHECK(reply.Key.SubKeys == 1 && reply.Key.Values == 1 && reply.Key.MaxValueNameLen == 14);
    CHECK(ZwDeleteKey(Key) == STATUS_CANNOT_DELETE && ZwDeleteKey(child) == STATUS_SUCCESS);
    CHECK(ZwDeleteValueKey(child, TEXT_OF(L"V")) == STATUS_KEY_DELETED);
    ObCloseHandle(child, KernelMode);
    FINDS("LeakAtUnload: 1 registry handle is left;", SimCheckForLeaks());
}

static NTSTATUS Collect(PWSTR Name, ULONG Type, PVOID Data, ULONG Length IGNORED, PVOID Context, PVOID Entry IGNORED)
{
    CHECK(Type == REG_SZ);
    RtlAppendUnicodeToString(Context, Name);
    return RtlAppendUnicodeToString(Context, Data);
}

static BOOLEAN QueryTable(void)
{
    ULONG number = 0, fallback = 0, sized[4] = {sizeof(sized)};
    WCHAR storage[32];
    UNICODE_STRING text = {0}, seen = {0, sizeof(storage), storage};
    RTL_QUERY_REGISTRY_TABLE table[] = {
        {NULL, RTL_QUERY_REGISTRY_DIRECT | RTL_QUERY_REGISTRY_TYPECHECK, L"Number", &number, REG_DWORD << 24, NULL, 0},
        {NULL, RTL_QUERY_REGISTRY_DIRECT, L"Missing", &fallback, REG_DWORD, &(ULONG){3}, 4},
        {NULL, RTL_QUERY_REGISTRY_DIRECT, L"Bytes", sized, REG_NONE, NULL, 0},
        {Collect, RTL_QUERY_REGISTRY_SUBKEY, L"Ndi", NULL, REG_NONE, NULL, 0},
        {Collect, RTL_QUERY_REGISTRY_TOPKEY, L"list", NULL, REG_NONE, NULL, 0},
        {NULL, RTL_QUERY_REGISTRY_DIRECT, L"Text", &text, REG_NONE, NULL, 0},
        {0},
    };
    if (!NT_SUCCESS(RtlQueryRegistryValues(RTL_REGISTRY_CONTROL, L"Class\\{4d36e972-e325-11ce-bfc1-08002be10318}\\0001",
                                           table, &seen, NULL)))
        return FALSE;
    CHECK(number == 7 && fallback == 3 && sized[0] == 5 && sized[1] == REG_BINARY && sized[2] == 0x04030201);
    CHECK(IsText(&seen, L"ServicesListaListbc") && IsText(&text, L"10"));
    RtlFreeUnicodeString(&text);
    return TRUE;
}

CASE(AQueryTableIsFollowed)
{
    SIM_ADAPTER *adapter = AddAdapter();
    CHECK(FailEachCall(QueryTable) == 3);
    ULONG number;
    RTL_QUERY_REGISTRY_TABLE table[2] = {
        {NULL, RTL_QUERY_REGISTRY_DIRECT | RTL_QUERY_REGISTRY_REQUIRED | RTL_QUERY_REGISTRY_TYPECHECK, L"V", &number,
         REG_DWORD << 24, NULL, 0}};
    CHECK(IoOpenDeviceRegistryKey(&adapter->PhysicalDevice, PLUGPLAY_REGKEY_DEVICE, 0, &Key) == STATUS_SUCCESS);
    CHECK(RtlQueryRegistryValues(RTL_REGISTRY_HANDLE, Key, table, NULL, NULL) == STATUS_OBJECT_NAME_NOT_FOUND);
    CHECK(RtlWriteRegistryValue(RTL_REGISTRY_HANDLE, Key, L"V", REG_SZ, L"1", 4) == STATUS_SUCCESS);
    CHECK(RtlQueryRegistryValues(RTL_REGISTRY_HANDLE, Key, table, NULL, NULL) == STATUS_OBJECT_TYPE_MISMATCH);
    ObCloseHandle(Key, KernelMode);
    CHECK(!NT_SUCCESS(RtlCheckRegistryKey(RTL_REGISTRY_SERVICES, L"New")) &&
          NT_SUCCESS(RtlCreateRegistryKey(RTL_REGISTRY_SERVICES, L"New")));
    CHECK(NT_SUCCESS(RtlCheckRegistryKey(RTL_REGISTRY_SERVICES, L"new")));
}

CASE(ADeviceHasItsDescription)
{
    SIM_ADAPTER *adapter = AddAdapter();
    WCHAR text[5];
    ULONG needed;
    NDIS_STRING name;
    CHECK(IoGetDeviceProperty(&adapter->PhysicalDevice, DevicePropertyFriendlyName, 8, text, &needed) ==
          STATUS_BUFFER_TOO_SMALL);
    CHECK(IoGetDeviceProperty(&adapter->PhysicalDevice, DevicePropertyFriendlyName, needed, text, &needed) ==
          STATUS_SUCCESS);
    CHECK(memcmp(text, L"Card", 10) == 0);
    CHECK(IoGetDeviceProperty(&adapter->FunctionalDevice, DevicePropertyClassName, 10, text, &needed) ==
          STATUS_INVALID_DEVICE_REQUEST);
    CHECK(NdisMQueryAdapterInstanceName(&name, adapter) == NDIS_STATUS_SUCCESS && IsText(&name, L"Card"));
    NdisFreeMemory(name.Buffer, 0, 0);
}
