/*
 * The packet filter, lookahead and multicast list. The miniport is given the OR, the maximum and the union of what
 * the bindings set. The Stack settings describe a second binding, which stands for TCP/IP.
 */
#include "adapter.h"

static const NDIS_OID FilterOids[] = {OID_GEN_CURRENT_PACKET_FILTER, OID_GEN_CURRENT_LOOKAHEAD,
                                      OID_802_3_MULTICAST_LIST};

BOOLEAN SimIsFilterOid(NDIS_OID Oid)
{
    return Oid == FilterOids[0] || Oid == FilterOids[1] || Oid == FilterOids[2];
}

/* Returns FALSE when the list is full. */
static BOOLEAN AddAddress(const SIM_ADAPTER *Adapter, SIM_FILTER *Filter, const UCHAR *Address)
{
    for (ULONG i = 0; i < Filter->MulticastCount; i++) {
        if (RtlEqualMemory(Filter->Multicast[i], Address, ETH_LENGTH_OF_ADDRESS))
            return TRUE;
    }
    if (Filter->MulticastCount == min(Adapter->General.MaxMulticastListSize, SIM_MAX_MULTICAST))
        return FALSE;
    memcpy(Filter->Multicast[Filter->MulticastCount++], Address, ETH_LENGTH_OF_ADDRESS);
    return TRUE;
}

static BOOLEAN Merge(const SIM_ADAPTER *Adapter, const SIM_FILTER *Own, SIM_FILTER *Merged)
{
    *Merged = Adapter->StackFilter;
    Merged->Packets |= Own->Packets;
    Merged->Lookahead = max(Merged->Lookahead, Own->Lookahead);
    if (Merged->Lookahead == 0)
        Merged->Lookahead = Adapter->General.LookaheadSize;
    for (ULONG i = 0; i < Own->MulticastCount; i++) {
        if (!AddAddress(Adapter, Merged, Own->Multicast[i]))
            return FALSE;
    }
    return TRUE;
}

void *SimMergeFilters(const SIM_ADAPTER *Adapter, const SIM_FILTER *Own, NDIS_OID Oid, SIM_FILTER *Merged, UINT *Length)
{
    Merge(Adapter, Own, Merged);
    if (Oid == OID_802_3_MULTICAST_LIST) {
        *Length = Merged->MulticastCount * ETH_LENGTH_OF_ADDRESS;
        return Merged->Multicast;
    }
    *Length = sizeof(ULONG);
    return Oid == OID_GEN_CURRENT_PACKET_FILTER ? &Merged->Packets : &Merged->Lookahead;
}

static NDIS_STATUS ChangeMulticast(const SIM_ADAPTER *Adapter, const UCHAR *List, UINT Length, SIM_FILTER *Changed)
{
    if (Length % ETH_LENGTH_OF_ADDRESS != 0)
        return NDIS_STATUS_INVALID_LENGTH;
    Changed->MulticastCount = 0;
    for (UINT offset = 0; offset < Length; offset += ETH_LENGTH_OF_ADDRESS) {
        if (!AddAddress(Adapter, Changed, List + offset))
            return NDIS_STATUS_MULTICAST_FULL;
    }
    SIM_FILTER merged;
    return Merge(Adapter, Changed, &merged) ? NDIS_STATUS_SUCCESS : NDIS_STATUS_MULTICAST_FULL;
}

NDIS_STATUS SimChangeFilter(const SIM_ADAPTER *Adapter, PNDIS_OID_REQUEST Request, SIM_FILTER *Changed)
{
    const void *buffer = Request->DATA.SET_INFORMATION.InformationBuffer;
    UINT length = Request->DATA.SET_INFORMATION.InformationBufferLength;
    Request->DATA.SET_INFORMATION.BytesRead = 0;
    Request->DATA.SET_INFORMATION.BytesNeeded = 0;
    *Changed = Adapter->Binding.Filter;
    if (AtomicLoad(&Adapter->Removed))
        return NDIS_STATUS_NOT_ACCEPTED;
    if (Request->DATA.Oid == OID_802_3_MULTICAST_LIST)
        return ChangeMulticast(Adapter, buffer, length, Changed);
    if (length != sizeof(ULONG)) {
        Request->DATA.SET_INFORMATION.BytesNeeded = sizeof(ULONG);
        return NDIS_STATUS_INVALID_LENGTH;
    }
    memcpy(Request->DATA.Oid == OID_GEN_CURRENT_LOOKAHEAD ? &Changed->Lookahead : &Changed->Packets, buffer, length);
    return NDIS_STATUS_SUCCESS;
}

/* Sends the miniport each merged value that the bindings no longer agree with. */
static void UpdateMiniport(SIM_ADAPTER *Adapter, const SIM_FILTER *Before, const SIM_FILTER *After)
{
    for (size_t i = 0; i < ARRAYSIZE(FilterOids); i++) {
        SIM_FILTER before, after;
        UINT oldLength, newLength;
        const void *oldValue = SimMergeFilters(Adapter, Before, FilterOids[i], &before, &oldLength);
        void *newValue = SimMergeFilters(Adapter, After, FilterOids[i], &after, &newLength);
        if (oldLength != newLength || !RtlEqualMemory(oldValue, newValue, newLength))
            (void)SimRequest(Adapter, NdisRequestSetInformation, FilterOids[i], newValue, newLength);
    }
}

void SimClearFilter(SIM_ADAPTER *Adapter)
{
    static const SIM_FILTER none = {0};
    if (AtomicLoad(&Adapter->Asleep) || AtomicLoad(&Adapter->Removed))
        return;
    UpdateMiniport(Adapter, &Adapter->Binding.Filter, &none);
    Adapter->Binding.Filter = none;
}

void SimRestoreFilters(SIM_ADAPTER *Adapter)
{
    /* Through the queue, since the binding's filter belongs to the active request. */
    for (size_t i = 0; i < ARRAYSIZE(FilterOids); i++) {
        SIM_FILTER value;
        NDIS_OID_REQUEST query =
            SimOwnRequest(Adapter, NdisRequestQueryInformation, FilterOids[i], &value, sizeof(value));
        if (SimSendOwnRequest(Adapter, &query) == NDIS_STATUS_SUCCESS)
            (void)SimRequest(Adapter, NdisRequestSetInformation, FilterOids[i], &value,
                             query.DATA.QUERY_INFORMATION.BytesWritten);
    }
}

void SimInitializeFilters(SIM_ADAPTER *Adapter)
{
    SIM_FILTER stack = {
        .Packets = SimSetting(Adapter, "StackPacketFilter", 0),
        .Lookahead = SimSetting(Adapter, "StackLookahead", 0),
    };
    UCHAR address[ETH_LENGTH_OF_ADDRESS] = {0x01, 0x00, 0x5E, 0x00, 0x00, 0x01};
    for (ULONG left = SimSetting(Adapter, "StackMulticast", 0); left > 0 && AddAddress(Adapter, &stack, address);
         left--)
        address[ETH_LENGTH_OF_ADDRESS - 1]++;
    UpdateMiniport(Adapter, &Adapter->Binding.Filter, &stack);
    Adapter->StackFilter = stack;
}
