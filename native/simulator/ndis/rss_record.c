/* The record from which NDIS answers the RSS queries, and the stand-in for TCP/IP that fills it first. */
#include "answers.h"

#define STACK_ENTRIES 128
#define STACK_HASH                                                                                                     \
    (NdisHashFunctionToeplitz | NDIS_HASH_IPV4 | NDIS_HASH_TCP_IPV4 | NDIS_HASH_IPV6 | NDIS_HASH_TCP_IPV6)

SIM_TOPOLOGY SimRssSet(const SIM_ADAPTER *Adapter)
{
    ULONG last = SimSetting(Adapter, "*RssMaxProcNumber", MAXULONG);
    /* INF files give it the highest number there is, to mean no limit. */
    if (last >= SIM_MAX_GROUP_SIZE - 1)
        return Adapter->Topology;
    return (SIM_TOPOLOGY){{(UCHAR)min(last + 1, Adapter->Topology.GroupSizes[0])}};
}

BOOLEAN SimHasRssV2(const SIM_ADAPTER *Adapter)
{
    return (Adapter->RssCapabilities.CapabilitiesFlags & NDIS_RSS_CAPS_SUPPORTS_INDEPENDENT_ENTRY_MOVE) != 0;
}

BOOLEAN SimIsForNativeRss(const SIM_ADAPTER *Adapter, const NDIS_OID_REQUEST *Request)
{
    return Adapter->General.RecvScaleCapabilities != NULL &&
           (Request->Header.Revision < NDIS_OID_REQUEST_REVISION_2 ||
            !(Request->Flags & NDIS_OID_REQUEST_FLAGS_VPORT_ID_VALID));
}

BOOLEAN SimReadRssRecord(SIM_ADAPTER *Adapter, const NDIS_OID_REQUEST *Query, SIM_ANSWER *Answer)
{
    static const SIM_RSS_STATE off = {0};
    const SIM_READING *reading = &Adapter->Reading;
    ULONG view = Query->RequestType == NdisRequestQueryStatistics ? reading->RssStatistics : reading->RssQuery;
    BOOLEAN v2 = Query->DATA.Oid == OID_GEN_RECEIVE_SCALE_PARAMETERS_V2;
    if (Adapter->General.RecvScaleCapabilities == NULL || (v2 && !SimHasRssV2(Adapter)))
        return !v2 || reading->Queries == SIM_QUERIES_DOCUMENTED;
    if (!SimIsForNativeRss(Adapter, Query) || (SimHasRssV2(Adapter) && view == SIM_RSS_VIEW_MINIPORT))
        return FALSE;

    SIM_RSS_BYTES *bytes = &Answer->Storage.Rss;
    UINT length = 0;
    SimLock(&Adapter->Lock);
    BOOLEAN exists = view == SIM_RSS_VIEW_BINDING ? Adapter->Rss.SetByBinding : Adapter->Rss.SetByAnyone;
    const SIM_RSS_STATE *state = exists ? &Adapter->Rss.Record : &off;
    if (exists || reading->RssUnset == SIM_RSS_UNSET_DISABLED)
        length = v2 ? SimWriteRssV2(state, 0, bytes) : SimWriteRssV1(state, bytes);
    SimUnlock(&Adapter->Lock);
    if (exists || reading->RssUnset != SIM_RSS_UNSET_UNSUPPORTED)
        SimAnswerWith(Answer, bytes, length);
    return TRUE;
}

void SimNoteRssMoves(SIM_ADAPTER *Adapter, const NDIS_OID_REQUEST *Request)
{
    const UCHAR *bytes = Request->DATA.METHOD_INFORMATION.InformationBuffer;
    UINT length = Request->DATA.METHOD_INFORMATION.InputBufferLength;
    SimLock(&Adapter->Lock);
    SimReadRssMoves(&Adapter->Rss.Steering, bytes, length);
    if (Adapter->Reading.RssMoves == SIM_RSS_MOVES_RECORDED)
        SimReadRssMoves(&Adapter->Rss.Record, bytes, length);
    SimUnlock(&Adapter->Lock);
}

/* The caller holds the adapter's lock. */
static void NoteV1Set(SIM_ADAPTER *Adapter, const UCHAR *Bytes, UINT Length)
{
    SIM_RSS *rss = &Adapter->Rss;
    (void)SimReadRssV1(&rss->Record, Bytes, Length, FALSE);
    /* The conversion has brought the steering up to date, and may have chosen the default processor itself. */
    if (SimHasRssV2(Adapter) && rss->Record.Enabled) {
        rss->Record.Default = rss->Steering.Default;
        rss->Record.Queues = rss->Steering.Queues;
    }
}

void SimNoteRssSet(SIM_ADAPTER *Adapter, const NDIS_OID_REQUEST *Request)
{
    const UCHAR *bytes = Request->DATA.SET_INFORMATION.InformationBuffer;
    UINT length = Request->DATA.SET_INFORMATION.InformationBufferLength;
    SIM_RSS *rss = &Adapter->Rss;
    if (!SimIsForNativeRss(Adapter, Request))
        return;
    SimLock(&Adapter->Lock);
    if (Request->DATA.Oid == OID_GEN_RECEIVE_SCALE_PARAMETERS) {
        NoteV1Set(Adapter, bytes, length);
    } else {
        SimReadRssV2(&rss->Steering, bytes, length);
        SimReadRssV2(&rss->Record, bytes, length);
    }
    rss->SetByAnyone = TRUE;
    rss->SetByBinding |= Request->RequestHandle == &Adapter->Binding;
    SimUnlock(&Adapter->Lock);
}

void SimForgetRssOfBinding(SIM_ADAPTER *Adapter)
{
    SimLock(&Adapter->Lock);
    Adapter->Rss.SetByBinding = FALSE;
    SimUnlock(&Adapter->Lock);
}

/* Takes the first processors in turn, one for each queue. Its key is its own, so that one that is lost shows. */
static void SetRssAsStack(SIM_ADAPTER *Adapter)
{
    SIM_TOPOLOGY set = SimRssSet(Adapter);
    const UCHAR *sizes = set.GroupSizes;
    SIM_RSS_STATE state = {
        .Enabled = TRUE, .HashInformation = STACK_HASH, .Entries = STACK_ENTRIES, .KeyLength = SIM_RSS_KEY_LENGTH};
    if (Adapter->RssCapabilities.NumberOfIndirectionTableEntries != 0)
        state.Entries = min(STACK_ENTRIES, Adapter->RssCapabilities.NumberOfIndirectionTableEntries);
    PROCESSOR_NUMBER next = {0};
    for (ULONG i = 0, used = 0; i < state.Entries; i++) {
        state.Table[i] = next;
        if (++next.Number == sizes[next.Group])
            next = (PROCESSOR_NUMBER){.Group = next.Group + 1};
        if (++used >= Adapter->RssCapabilities.NumberOfReceiveQueues || next.Group == SIM_MAX_GROUPS ||
            sizes[next.Group] == 0) {
            next = (PROCESSOR_NUMBER){0};
            used = 0;
        }
    }
    for (ULONG i = 0, seed = 1; i < state.KeyLength; i++) {
        seed = seed * 1664525 + 1013904223;
        state.Key[i] = (UCHAR)(seed >> 24);
    }
    SIM_RSS_BYTES bytes;
    UINT length = SimWriteRssV1(&state, &bytes);
    (void)SimRequest(Adapter, NdisRequestSetInformation, OID_GEN_RECEIVE_SCALE_PARAMETERS, &bytes, length);
}

void SimInitializeRss(SIM_ADAPTER *Adapter)
{
    SIM_RSS *rss = &Adapter->Rss;
    if (Adapter->General.RecvScaleCapabilities == NULL)
        return;
    /* RSSv2 begins with one entry, which like the default processor is the first of the RSS set. */
    rss->Steering.Entries = rss->Record.Entries = SimHasRssV2(Adapter) ? 1 : 0;
    rss->Steering.Queues = rss->Record.Queues = Adapter->RssCapabilities.NumberOfReceiveQueues;
    if (SimSetting(Adapter, "StackRss", FALSE))
        SetRssAsStack(Adapter);
}
