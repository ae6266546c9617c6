/* NDIS's control devices, configuration and timers. */
#pragma once

#include "kit_io.h"
#include "kit_ndis_object.h"

EXTERN_C_START

typedef NDIS_STATUS SET_OPTIONS(NDIS_HANDLE driver, NDIS_HANDLE context);

#define NDIS_DEVICE_OBJECT_ATTRIBUTES_REVISION_1 1
#define NDIS_SIZEOF_DEVICE_OBJECT_ATTRIBUTES_REVISION_1 56
typedef struct _NDIS_DEVICE_OBJECT_ATTRIBUTES {
    NDIS_OBJECT_HEADER Header;
    PNDIS_STRING DeviceName;
    PNDIS_STRING SymbolicName;
    PDRIVER_DISPATCH *MajorFunctions;
    ULONG ExtensionSize;
    PCUNICODE_STRING DefaultSDDLString;
    const GUID *DeviceClassGuid;
} NDIS_DEVICE_OBJECT_ATTRIBUTES, *PNDIS_DEVICE_OBJECT_ATTRIBUTES;

NDIS_STATUS NdisRegisterDeviceEx(NDIS_HANDLE driver, PNDIS_DEVICE_OBJECT_ATTRIBUTES attributes, PDEVICE_OBJECT *device,
                                 PNDIS_HANDLE handle);
VOID NdisDeregisterDeviceEx(NDIS_HANDLE handle);

#define NDIS_CONFIGURATION_OBJECT_REVISION_1 1
#define NDIS_SIZEOF_CONFIGURATION_OBJECT_REVISION_1 20
typedef struct _NDIS_CONFIGURATION_OBJECT {
    NDIS_OBJECT_HEADER Header;
    NDIS_HANDLE NdisHandle;
    ULONG Flags;
} NDIS_CONFIGURATION_OBJECT, *PNDIS_CONFIGURATION_OBJECT;

typedef enum _NDIS_PARAMETER_TYPE {
    NdisParameterInteger = 0,
    NdisParameterHexInteger = 1,
    NdisParameterString = 2,
    NdisParameterMultiString = 3,
    NdisParameterBinary = 4,
} NDIS_PARAMETER_TYPE,
    *PNDIS_PARAMETER_TYPE;

typedef enum _NDIS_PROCESSOR_TYPE { NdisProcessorAmd64 = 4 } NDIS_PROCESSOR_TYPE;

typedef struct _BINARY_DATA {
    USHORT Length;
    PVOID Buffer;
} BINARY_DATA;

typedef struct _NDIS_CONFIGURATION_PARAMETER {
    NDIS_PARAMETER_TYPE ParameterType;
    union {
        ULONG IntegerData;
        NDIS_STRING StringData;
        BINARY_DATA BinaryData;
    } ParameterData;
} NDIS_CONFIGURATION_PARAMETER, *PNDIS_CONFIGURATION_PARAMETER;

NDIS_STATUS NdisOpenConfigurationEx(PNDIS_CONFIGURATION_OBJECT object, PNDIS_HANDLE configuration);
VOID NdisReadConfiguration(PNDIS_STATUS status, PNDIS_CONFIGURATION_PARAMETER *value, NDIS_HANDLE configuration,
                           PNDIS_STRING keyword, NDIS_PARAMETER_TYPE type);
VOID NdisWriteConfiguration(PNDIS_STATUS status, NDIS_HANDLE configuration, PNDIS_STRING keyword,
                            PNDIS_CONFIGURATION_PARAMETER value);
VOID NdisReadNetworkAddress(PNDIS_STATUS status, PVOID *address, PUINT length, NDIS_HANDLE configuration);
VOID NdisOpenConfigurationKeyByName(PNDIS_STATUS status, NDIS_HANDLE configuration, PNDIS_STRING name,
                                    PNDIS_HANDLE subkey);
VOID NdisOpenConfigurationKeyByIndex(PNDIS_STATUS status, NDIS_HANDLE configuration, ULONG index, PNDIS_STRING name,
                                     PNDIS_HANDLE subkey);
VOID NdisCloseConfiguration(NDIS_HANDLE configuration);

typedef VOID NDIS_TIMER_FUNCTION(PVOID reserved1, PVOID context, PVOID reserved2, PVOID reserved3);

#define NDIS_TIMER_CHARACTERISTICS_REVISION_1 1
#define NDIS_SIZEOF_TIMER_CHARACTERISTICS_REVISION_1 24
typedef struct _NDIS_TIMER_CHARACTERISTICS {
    NDIS_OBJECT_HEADER Header;
    ULONG AllocationTag;
    NDIS_TIMER_FUNCTION *TimerFunction;
    PVOID FunctionContext;
} NDIS_TIMER_CHARACTERISTICS, *PNDIS_TIMER_CHARACTERISTICS;

NDIS_STATUS NdisAllocateTimerObject(NDIS_HANDLE owner, PNDIS_TIMER_CHARACTERISTICS characteristics, PNDIS_HANDLE timer);
BOOLEAN NdisSetTimerObject(NDIS_HANDLE timer, LARGE_INTEGER due, LONG periodMs, PVOID context);
BOOLEAN NdisCancelTimerObject(NDIS_HANDLE timer);
VOID NdisFreeTimerObject(NDIS_HANDLE timer);

EXTERN_C_END
