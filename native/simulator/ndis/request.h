/* A regular or direct OID request on its way through NDIS. */
#pragma once

#include "adapter.h"

/* One lasts until the miniport's handler returns, and one until the request completes, in either order. */
#define SIM_REQUEST_HOLDS 2

typedef struct SIM_GUARD {
    void *Original, *Copy;
    size_t Size;
} SIM_GUARD;

/* These do nothing unless the miniport is a binary. The second undoes the first, and may be repeated. */
void SimGuardBuffer(PNDIS_OID_REQUEST Request, SIM_GUARD *Guard);
void SimUnguardBuffer(PNDIS_OID_REQUEST Request, SIM_GUARD *Guard);

typedef struct SIM_REQUEST {
    NDIS_OID_REQUEST Clone; /* what the miniport sees */
    PNDIS_OID_REQUEST Original;
    SIM_ADAPTER *Adapter;
    BOOLEAN SentDirect; /* as the protocol sees it */
    BOOLEAN Serialized; /* as the miniport does */
    BOOLEAN ChangesFilter;
    BOOLEAN ConvertsRss;
    SIM_OPERATION Step; /* of a conversion */
    SIM_OPERATION *Own; /* set for a request of NDIS's own */
    SIM_WORK Work;
    SIM_GUARD Guard;

    /* Under the adapter's lock. */
    LIST_ENTRY Link;
    BOOLEAN Completed;
    int Holds;

    /* Only when ChangesFilter: the binding's filter as it would be, then the merged one. */
    SIM_FILTER *Filters;
    /* Set for the query of a single counter: what the miniport is asked for in its place. */
    NDIS_STATISTICS_INFO *Statistics;
} SIM_REQUEST;

/*
 * Takes a request that has been filled in down to the miniport, or into the queue. Returns NDIS_STATUS_PENDING if
 * the issuer will be told later.
 */
NDIS_STATUS SimSubmit(SIM_REQUEST *Request);
/* For a conversion: a regular request that takes the turn of the one being converted. Waits for it. */
NDIS_STATUS SimAskMiniport(SIM_REQUEST *Request, NDIS_REQUEST_TYPE Type, NDIS_OID Oid, void *Buffer, UINT Length);
NDIS_STATUS SimConvertRssSet(SIM_REQUEST *Request);
/* Aborts the matching requests that are still queued, and tells the miniport of those that it holds. */
void SimCancel(SIM_ADAPTER *Adapter, PVOID RequestId, BOOLEAN Direct);
