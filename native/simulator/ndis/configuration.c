/* NDIS's view of the registry. */
#include "adapter.h"

#define CONFIGURATION_KIND 0x67666E43

/* Whatever a call gave the driver. The data follows. */
typedef struct LOAN {
    struct LOAN *Next;
    NDIS_CONFIGURATION_PARAMETER Parameter;
} LOAN;

/* The values that were read stay valid until it is closed. The registry's lock guards Loans. */
typedef struct CONFIGURATION {
    int Kind;
    SIM_KEY *Key;
    LOAN *Loans;
} CONFIGURATION;

static BOOLEAN IsText(const SIM_VALUE *Value)
{
    return Value->Type == REG_SZ || Value->Type == REG_EXPAND_SZ;
}

static BOOLEAN IsNumber(const SIM_VALUE *Value)
{
    return Value->Type == REG_DWORD && Value->Length == sizeof(ULONG);
}

static ULONG ToNumber(const SIM_VALUE *Value, ULONG Base)
{
    UNICODE_STRING text = SimValueText(Value);
    return IsNumber(Value) ? *(const ULONG *)Value->Data : SimParseNumber(&text, Base);
}

ULONG SimSetting(const SIM_ADAPTER *Adapter, const char *Name, ULONG Default)
{
    WCHAR storage[SIM_MAX_NAME];
    UNICODE_STRING name = SimWiden(Name, storage);
    SimLockRegistry();
    const SIM_VALUE *value = SimFindValue(Adapter->Key, &name);
    ULONG number = value != NULL && (IsNumber(value) || IsText(value)) ? ToNumber(value, 10) : Default;
    SimUnlockRegistry();
    return number;
}

/* The registry is locked on return. */
static CONFIGURATION *Enter(NDIS_HANDLE Handle, const char *Function)
{
    if (Handle == NULL || ((CONFIGURATION *)Handle)->Kind != CONFIGURATION_KIND)
        SimStop("BadHandle", "%s was given something other than an open configuration", Function);
    SimLockRegistry();
    return Handle;
}

static NDIS_STATUS Open(SIM_KEY *Key, PNDIS_HANDLE Handle)
{
    if (Key == NULL)
        return NDIS_STATUS_FAILURE;
    CONFIGURATION *configuration = SimAllocateObject(sizeof(*configuration), "configuration handle");
    if (configuration == NULL)
        return NDIS_STATUS_RESOURCES;
    *configuration = (CONFIGURATION){.Kind = CONFIGURATION_KIND, .Key = SimReferenceKey(Key)};
    *Handle = configuration;
    return NDIS_STATUS_SUCCESS;
}

/* A copy of Data, and then a zero character, follow the parameter. */
static PNDIS_CONFIGURATION_PARAMETER Lend(CONFIGURATION *Configuration, NDIS_PARAMETER_TYPE Type, const void *Data,
                                          USHORT Length)
{
    LOAN *loan = SimAllocateObject(sizeof(*loan) + Length + sizeof(WCHAR), "configuration value");
    if (loan == NULL)
        return NULL;
    loan->Next = Configuration->Loans;
    Configuration->Loans = loan;
    loan->Parameter.ParameterType = Type;
    if (Type == NdisParameterBinary)
        loan->Parameter.ParameterData.BinaryData = (BINARY_DATA){Length, memcpy(loan + 1, Data, Length)};
    else if (Data != NULL)
        loan->Parameter.ParameterData.StringData =
            (NDIS_STRING){Length, (USHORT)(Length + sizeof(WCHAR)), memcpy(loan + 1, Data, Length)};
    return &loan->Parameter;
}

static PNDIS_CONFIGURATION_PARAMETER LendNumber(CONFIGURATION *Configuration, ULONG Number)
{
    PNDIS_CONFIGURATION_PARAMETER parameter = Lend(Configuration, NdisParameterInteger, NULL, 0);
    if (parameter != NULL)
        parameter->ParameterData.IntegerData = Number;
    return parameter;
}

/* The stored type decides what comes back. What was asked for only says how to read a string. */
static PNDIS_CONFIGURATION_PARAMETER LendValue(CONFIGURATION *Configuration, const SIM_VALUE *Value,
                                               NDIS_PARAMETER_TYPE Asked)
{
    if (IsNumber(Value) || (IsText(Value) && (Asked == NdisParameterInteger || Asked == NdisParameterHexInteger)))
        return LendNumber(Configuration, ToNumber(Value, Asked == NdisParameterHexInteger ? 16 : 10));
    if (IsText(Value))
        return Lend(Configuration, NdisParameterString, Value->Data, SimValueText(Value).Length);
    return Lend(Configuration, Value->Type == REG_MULTI_SZ ? NdisParameterMultiString : NdisParameterBinary,
                Value->Data, (USHORT)min(Value->Length, MAXUSHORT - 3));
}

static BOOLEAN IsPredefined(const NDIS_STRING *Keyword, ULONG *Number)
{
    char name[SIM_MAX_NAME];
    SimNarrow(Keyword, name);
    BOOLEAN version = SimSameName(name, "NdisVersion");
    *Number = version ? SIM_NDIS_VERSION : NdisProcessorAmd64;
    return version || SimSameName(name, "ProcessorType");
}

NDIS_STATUS NdisOpenConfigurationEx(PNDIS_CONFIGURATION_OBJECT Object, PNDIS_HANDLE Configuration)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    SIM_CHECK_HEADER(Object, NDIS_OBJECT_TYPE_CONFIGURATION_OBJECT, NDIS_SIZEOF_CONFIGURATION_OBJECT_REVISION_1);
    const SIM_MINIPORT *driver = Object->NdisHandle;
    BOOLEAN ofDriver = driver != NULL && driver->Kind == SIM_MINIPORT_KIND;
    const SIM_ADAPTER *adapter = ofDriver ? NULL : SimAdapterFromHandle(Object->NdisHandle, __func__);
    SimLockRegistry();
    SIM_KEY *key = ofDriver ? SimServiceKey(driver->Service) : adapter->Key;
    if (ofDriver && key != NULL)
        key = SimCreateKey(key, &(UNICODE_STRING)RTL_CONSTANT_STRING(L"Parameters"));
    NDIS_STATUS status = Open(key, Configuration);
    SimUnlockRegistry();
    return status;
}

void NdisOpenConfigurationKeyByName(PNDIS_STATUS Status, NDIS_HANDLE Configuration, PNDIS_STRING Name,
                                    PNDIS_HANDLE SubKey)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    SIM_KEY *key = SimFindKey(Enter(Configuration, __func__)->Key, Name);
    *Status = Open(key, SubKey) == NDIS_STATUS_SUCCESS ? NDIS_STATUS_SUCCESS : NDIS_STATUS_FAILURE;
    SimUnlockRegistry();
}

void NdisOpenConfigurationKeyByIndex(PNDIS_STATUS Status, NDIS_HANDLE Configuration, ULONG Index, PNDIS_STRING Name,
                                     PNDIS_HANDLE SubKey)
{
    SIM_REQUIRE_IRQL(APC_LEVEL);
    SIM_KEY *key = SimKeyAt(Enter(Configuration, __func__)->Key, Index);
    /* The name lives as long as the handle, whose reference keeps it. */
    *Status = Open(key, SubKey) == NDIS_STATUS_SUCCESS ? NDIS_STATUS_SUCCESS : NDIS_STATUS_FAILURE;
    if (*Status == NDIS_STATUS_SUCCESS)
        *Name = key->Name;
    SimUnlockRegistry();
}

void NdisReadConfiguration(PNDIS_STATUS Status, PNDIS_CONFIGURATION_PARAMETER *Value, NDIS_HANDLE Configuration,
                           PNDIS_STRING Keyword, NDIS_PARAMETER_TYPE Type)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    CONFIGURATION *configuration = Enter(Configuration, __func__);
    const SIM_VALUE *value = SimFindValue(configuration->Key, Keyword);
    ULONG number;
    BOOLEAN predefined = IsPredefined(Keyword, &number);
    *Status = NDIS_STATUS_FAILURE;
    if (predefined || value != NULL) {
        PNDIS_CONFIGURATION_PARAMETER lent =
            predefined ? LendNumber(configuration, number) : LendValue(configuration, value, Type);
        *Status = lent != NULL ? NDIS_STATUS_SUCCESS : NDIS_STATUS_RESOURCES;
        if (lent != NULL)
            *Value = lent;
    }
    SimUnlockRegistry();
}

/* Two hexadecimal digits make a byte, and hyphens are dropped. Gives how many, or zero for other text. */
static UINT ParseAddress(const NDIS_STRING *Text, UCHAR *Bytes)
{
    UINT digits = 0;
    for (size_t i = 0; i < Text->Length / sizeof(WCHAR); i++) {
        if (Text->Buffer[i] == L'-')
            continue;
        ULONG digit = SimDigit(Text->Buffer[i]);
        if (digit >= 16)
            return 0;
        Bytes[digits / 2] = (UCHAR)(digits % 2 == 0 ? digit : (ULONG)Bytes[digits / 2] << 4 | digit);
        digits++;
    }
    return (digits + 1) / 2;
}

void NdisReadNetworkAddress(PNDIS_STATUS Status, PVOID *Address, PUINT Length, NDIS_HANDLE Configuration)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    NDIS_STRING keyword = NDIS_STRING_CONST("NetworkAddress");
    PNDIS_CONFIGURATION_PARAMETER value;
    NdisReadConfiguration(Status, &value, Configuration, &keyword, NdisParameterString);
    *Length = 0;
    if (*Status == NDIS_STATUS_SUCCESS && value->ParameterType == NdisParameterString) {
        /* In place: the bytes take a quarter of the room of their text. */
        *Address = value->ParameterData.StringData.Buffer;
        *Length = ParseAddress(&value->ParameterData.StringData, *Address);
    }
    *Status = *Length != 0 ? NDIS_STATUS_SUCCESS : NDIS_STATUS_FAILURE;
}

static BOOLEAN Write(CONFIGURATION *Configuration, PNDIS_STRING Keyword, const NDIS_CONFIGURATION_PARAMETER *Value)
{
    NDIS_PARAMETER_TYPE type = Value->ParameterType;
    const NDIS_STRING *text = &Value->ParameterData.StringData;
    const BINARY_DATA *binary = &Value->ParameterData.BinaryData;
    if (type == NdisParameterBinary)
        return !SimShouldFail() && SimSetValue(Configuration->Key, Keyword, REG_BINARY, binary->Buffer, binary->Length);
    if (type == NdisParameterInteger || type == NdisParameterHexInteger)
        return !SimShouldFail() &&
               SimSetValue(Configuration->Key, Keyword, REG_DWORD, &Value->ParameterData.IntegerData, sizeof(ULONG));
    PNDIS_CONFIGURATION_PARAMETER terminated =
        Lend(Configuration, type, text->Length ? text->Buffer : L"", text->Length);
    return terminated != NULL &&
           SimSetValue(Configuration->Key, Keyword, type == NdisParameterString ? REG_SZ : REG_MULTI_SZ,
                       terminated->ParameterData.StringData.Buffer,
                       text->Length + (type == NdisParameterString ? (ULONG)sizeof(WCHAR) : 0));
}

void NdisWriteConfiguration(PNDIS_STATUS Status, NDIS_HANDLE Configuration, PNDIS_STRING Keyword,
                            PNDIS_CONFIGURATION_PARAMETER Value)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    CONFIGURATION *configuration = Enter(Configuration, __func__);
    if ((ULONG)Value->ParameterType > NdisParameterBinary)
        *Status = NDIS_STATUS_NOT_SUPPORTED;
    else
        *Status = Write(configuration, Keyword, Value) ? NDIS_STATUS_SUCCESS : NDIS_STATUS_RESOURCES;
    SimUnlockRegistry();
}

void NdisCloseConfiguration(NDIS_HANDLE Configuration)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    CONFIGURATION *configuration = Enter(Configuration, __func__);
    SimDereferenceKey(configuration->Key);
    SimUnlockRegistry();
    for (LOAN *loan = configuration->Loans, *next; loan != NULL; loan = next) {
        next = loan->Next;
        SimFreeObject(loan);
    }
    SimFreeObject(configuration);
}
