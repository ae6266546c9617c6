/* A driver binary gets each request's buffer as a copy that ends at a guard page, so that an overrun stops it at once.
 */
#include "request.h"

void SimGuardBuffer(PNDIS_OID_REQUEST Request, SIM_GUARD *Guard)
{
    *Guard = (SIM_GUARD){.Original = Request->DATA.SET_INFORMATION.InformationBuffer,
                         .Size = Request->DATA.SET_INFORMATION.InformationBufferLength};
    if (Request->RequestType == NdisRequestMethod)
        Guard->Size = max(Guard->Size, Request->DATA.METHOD_INFORMATION.OutputBufferLength);
    if (SimBinaryHost != NULL && Guard->Original != NULL)
        Guard->Copy = SimBinaryHost->AllocateGuarded(Guard->Size);
    if (Guard->Copy != NULL)
        Request->DATA.SET_INFORMATION.InformationBuffer = memcpy(Guard->Copy, Guard->Original, Guard->Size);
}

void SimUnguardBuffer(PNDIS_OID_REQUEST Request, SIM_GUARD *Guard)
{
    if (Guard->Copy == NULL)
        return;
    Request->DATA.SET_INFORMATION.InformationBuffer = memcpy(Guard->Original, Guard->Copy, Guard->Size);
    SimBinaryHost->FreeGuarded(Guard->Copy, Guard->Size);
    Guard->Copy = NULL;
}
