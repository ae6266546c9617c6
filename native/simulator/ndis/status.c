/* Status indications, and the link state that NDIS learns from them. */
#include "adapter.h"

NDIS_LINK_STATE SimLinkState(SIM_ADAPTER *Adapter)
{
    SimLock(&Adapter->Lock);
    NDIS_LINK_STATE state = Adapter->LinkState;
    SimUnlock(&Adapter->Lock);
    return state;
}

void SimIndicateStatus(SIM_ADAPTER *Adapter, PNDIS_STATUS_INDICATION Indication)
{
    SIM_BINDING *binding = &Adapter->Binding;
    if (Indication->DestinationHandle != NULL && Indication->DestinationHandle != binding)
        return;
    SimLock(&Adapter->Lock);
    BOOLEAN open = AtomicLoad(&binding->Open) != 0;
    if (open)
        AtomicAdd(&binding->Callbacks, 1);
    SimUnlock(&Adapter->Lock);
    if (!open)
        return;
    if (binding->Protocol->Handlers.StatusHandlerEx != NULL)
        SIM_CALL("ProtocolStatusEx", binding->Protocol->Handlers.StatusHandlerEx(binding->Context, Indication));
    AtomicAdd(&binding->Callbacks, -1);
}

static BOOLEAN IsSameLink(const NDIS_LINK_STATE *A, const NDIS_LINK_STATE *B)
{
    return A->MediaConnectState == B->MediaConnectState && A->MediaDuplexState == B->MediaDuplexState &&
           A->XmitLinkSpeed == B->XmitLinkSpeed && A->RcvLinkSpeed == B->RcvLinkSpeed &&
           A->PauseFunctions == B->PauseFunctions && A->AutoNegotiationFlags == B->AutoNegotiationFlags;
}

/* Returns whether the protocol is to hear of it. */
static BOOLEAN NoteLinkState(SIM_ADAPTER *Adapter, const NDIS_STATUS_INDICATION *Indication)
{
    NDIS_LINK_STATE state;
    if (Indication->StatusBufferSize < NDIS_SIZEOF_LINK_STATE_REVISION_1) {
        SimViolation("BadIndication", "a link state indication is too short");
        return FALSE;
    }
    memcpy(&state, Indication->StatusBuffer, sizeof(state));
    SIM_CHECK_HEADER(&state, NDIS_OBJECT_TYPE_DEFAULT, NDIS_SIZEOF_LINK_STATE_REVISION_1);
    state.Header = (NDIS_OBJECT_HEADER){NDIS_OBJECT_TYPE_DEFAULT, NDIS_LINK_STATE_REVISION_1, sizeof(state)};
    SimLock(&Adapter->Lock);
    BOOLEAN changed = !IsSameLink(&Adapter->LinkState, &state);
    Adapter->LinkState = state;
    SimUnlock(&Adapter->Lock);
    return changed || Adapter->Reading.LinkStates == SIM_LINK_STATES_ALL;
}

void NdisMIndicateStatusEx(NDIS_HANDLE Miniport, PNDIS_STATUS_INDICATION Indication)
{
    SIM_REQUIRE_UNLOCKED();
    SIM_ADAPTER *adapter = SimAdapterFromHandle(Miniport, __func__);
    SIM_CHECK_HEADER(Indication, NDIS_OBJECT_TYPE_STATUS_INDICATION, NDIS_SIZEOF_STATUS_INDICATION_REVISION_1);
    if (Indication->SourceHandle != Miniport)
        SimViolation("BadIndication", "an indication's SourceHandle is not its adapter");
    if (Indication->DestinationHandle != NULL && Indication->RequestId == NULL)
        SimViolation("BadIndication", "an indication has a destination, but not the id of the request that it answers");
    if (Indication->StatusBuffer == NULL && Indication->StatusBufferSize != 0) {
        SimViolation("BadIndication", "an indication has a size, but no buffer");
        return;
    }
    SimCountDpcWork();
    SimNoteIndication(adapter, Indication);
    if (Indication->StatusCode != NDIS_STATUS_LINK_STATE || NoteLinkState(adapter, Indication))
        SimIndicateStatus(adapter, Indication);
}
