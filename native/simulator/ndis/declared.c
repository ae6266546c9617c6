/*
 * The structures that NDIS keeps to answer queries with: what the miniport declared in its attributes or has indicated
 * since, and what a protocol last set.
 */
#include <stdlib.h>

#include "answers.h"

/* These are newer than the Windows that the kit declares. */
#define QOS_OFFLOAD_HARDWARE_CAPABILITIES_OID 0x00010601
#define QOS_OFFLOAD_CURRENT_CAPABILITIES_OID 0x00010602
#define TIMESTAMP_CAPABILITY_OID 0x00A00001
#define TIMESTAMP_CURRENT_CONFIG_OID 0x00A00002
#define QOS_OFFLOAD_CURRENT_CAPABILITIES_STATUS 0x40020400
#define QOS_OFFLOAD_HARDWARE_CAPABILITIES_STATUS 0x40020401
#define TIMESTAMP_CAPABILITY_STATUS 0x40051000
#define TIMESTAMP_CURRENT_CONFIG_STATUS 0x40051001

static const struct {
    NDIS_OID Oid;
    NDIS_STATUS Indication; /* that replaces it, if any does */
    BOOLEAN FollowsSets;
} Kept[] = {
    {.Oid = OID_GEN_HD_SPLIT_CURRENT_CONFIG, .Indication = NDIS_STATUS_HD_SPLIT_CURRENT_CONFIG},
    {.Oid = OID_NIC_SWITCH_CURRENT_CAPABILITIES, .Indication = NDIS_STATUS_NIC_SWITCH_CURRENT_CAPABILITIES},
    {.Oid = OID_NIC_SWITCH_HARDWARE_CAPABILITIES, .Indication = NDIS_STATUS_NIC_SWITCH_HARDWARE_CAPABILITIES},
    {.Oid = OID_PM_CURRENT_CAPABILITIES, .Indication = NDIS_STATUS_PM_CAPABILITIES_CHANGE},
    {.Oid = OID_PM_HARDWARE_CAPABILITIES, .Indication = NDIS_STATUS_PM_HARDWARE_CAPABILITIES},
    {.Oid = OID_QOS_OPERATIONAL_PARAMETERS, .Indication = NDIS_STATUS_QOS_OPERATIONAL_PARAMETERS_CHANGE},
    {.Oid = OID_QOS_REMOTE_PARAMETERS, .Indication = NDIS_STATUS_QOS_REMOTE_PARAMETERS_CHANGE},
    {.Oid = OID_RECEIVE_FILTER_CURRENT_CAPABILITIES, .Indication = NDIS_STATUS_RECEIVE_FILTER_CURRENT_CAPABILITIES},
    {.Oid = OID_RECEIVE_FILTER_HARDWARE_CAPABILITIES, .Indication = NDIS_STATUS_RECEIVE_FILTER_HARDWARE_CAPABILITIES},
    {.Oid = OID_TCP_CONNECTION_OFFLOAD_HARDWARE_CAPABILITIES,
     .Indication = NDIS_STATUS_TCP_CONNECTION_OFFLOAD_HARDWARE_CAPABILITIES},
    {.Oid = OID_TCP_OFFLOAD_CURRENT_CONFIG, .Indication = NDIS_STATUS_TASK_OFFLOAD_CURRENT_CONFIG},
    {.Oid = OID_TCP_OFFLOAD_HARDWARE_CAPABILITIES, .Indication = NDIS_STATUS_TASK_OFFLOAD_HARDWARE_CAPABILITIES},
    {.Oid = QOS_OFFLOAD_CURRENT_CAPABILITIES_OID, .Indication = QOS_OFFLOAD_CURRENT_CAPABILITIES_STATUS},
    {.Oid = QOS_OFFLOAD_HARDWARE_CAPABILITIES_OID, .Indication = QOS_OFFLOAD_HARDWARE_CAPABILITIES_STATUS},
    {.Oid = TIMESTAMP_CAPABILITY_OID, .Indication = TIMESTAMP_CAPABILITY_STATUS},
    {.Oid = TIMESTAMP_CURRENT_CONFIG_OID, .Indication = TIMESTAMP_CURRENT_CONFIG_STATUS},

    {.Oid = OID_GEN_RECEIVE_HASH, .FollowsSets = TRUE},
    {.Oid = OID_OFFLOAD_ENCAPSULATION, .FollowsSets = TRUE},
    {.Oid = OID_PM_PARAMETERS, .FollowsSets = TRUE},
    {.Oid = OID_PNP_ENABLE_WAKE_UP, .FollowsSets = TRUE},

    {.Oid = OID_QOS_CURRENT_CAPABILITIES},
    {.Oid = OID_QOS_HARDWARE_CAPABILITIES},
    {.Oid = OID_RECEIVE_FILTER_GLOBAL_PARAMETERS},
    {.Oid = OID_SRIOV_CURRENT_CAPABILITIES},
    {.Oid = OID_SRIOV_HARDWARE_CAPABILITIES},
    {.Oid = OID_TCP_CONNECTION_OFFLOAD_CURRENT_CONFIG},
    /* The protocol driver never sends what would add to these lists, so they stay empty. */
    {.Oid = OID_NIC_SWITCH_ENUM_SWITCHES},
    {.Oid = OID_PM_PROTOCOL_OFFLOAD_LIST},
    {.Oid = OID_PM_WOL_PATTERN_LIST},
    {.Oid = OID_RECEIVE_FILTER_ENUM_QUEUES},
};

C_ASSERT(ARRAYSIZE(Kept) == SIM_DECLARED_COUNT);

static size_t IndexOf(NDIS_OID Oid)
{
    size_t index = 0;
    while (index < ARRAYSIZE(Kept) && Kept[index].Oid != Oid)
        index++;
    return index;
}

void SimDeclareBytes(SIM_ADAPTER *Adapter, NDIS_OID Oid, const void *Data, UINT Length)
{
    UINT length = min(Length, SIM_MAX_DECLARED);
    SIM_DECLARED *declared = calloc(1, sizeof(*declared) + length), **slot = &Adapter->Declared[IndexOf(Oid)];
    if (declared != NULL) {
        declared->Length = length;
        if (length != 0)
            memcpy(declared + 1, Data, length);
    }
    SimLock(&Adapter->Lock);
    SIM_DECLARED *before = *slot;
    *slot = declared;
    SimUnlock(&Adapter->Lock);
    free(before);
}

void SimDeclare(SIM_ADAPTER *Adapter, NDIS_OID Oid, const void *Object)
{
    if (Object != NULL)
        SimDeclareBytes(Adapter, Oid, Object, ((const NDIS_OBJECT_HEADER *)Object)->Size);
}

void SimDeclareBlank(SIM_ADAPTER *Adapter, NDIS_OID Oid, NDIS_OBJECT_HEADER Header)
{
    NDIS_OBJECT_HEADER blank[16] = {Header};
    SimDeclareBytes(Adapter, Oid, blank, min(Header.Size, sizeof(blank)));
}

void SimNoteIndication(SIM_ADAPTER *Adapter, const NDIS_STATUS_INDICATION *Indication)
{
    for (size_t i = 0; i < ARRAYSIZE(Kept) && Indication->StatusBufferSize != 0; i++) {
        if (Kept[i].Indication == Indication->StatusCode && Kept[i].Indication != NDIS_STATUS_SUCCESS)
            SimDeclareBytes(Adapter, Kept[i].Oid, Indication->StatusBuffer, Indication->StatusBufferSize);
    }
}

void SimNoteSet(SIM_ADAPTER *Adapter, const NDIS_OID_REQUEST *Request)
{
    NDIS_OID oid = Request->DATA.Oid;
    size_t index = IndexOf(oid);
    if (oid == OID_GEN_RECEIVE_SCALE_PARAMETERS || oid == OID_GEN_RECEIVE_SCALE_PARAMETERS_V2)
        SimNoteRssSet(Adapter, Request);
    else if (index < ARRAYSIZE(Kept) && Kept[index].FollowsSets)
        SimDeclareBytes(Adapter, oid, Request->DATA.SET_INFORMATION.InformationBuffer,
                        Request->DATA.SET_INFORMATION.InformationBufferLength);
}

BOOLEAN SimReadDeclared(SIM_ADAPTER *Adapter, NDIS_OID Oid, SIM_ANSWER *Answer)
{
    size_t index = IndexOf(Oid);
    if (index == ARRAYSIZE(Kept))
        return FALSE;
    SimLock(&Adapter->Lock);
    const SIM_DECLARED *declared = Adapter->Declared[index];
    if (declared != NULL)
        SimAnswerWith(Answer, memcpy(Answer->Storage.Bytes, declared + 1, declared->Length), declared->Length);
    SimUnlock(&Adapter->Lock);
    return TRUE;
}

void SimForgetDeclared(SIM_ADAPTER *Adapter)
{
    for (size_t i = 0; i < ARRAYSIZE(Kept); i++)
        free(Adapter->Declared[i]);
}
